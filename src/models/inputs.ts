// How a model declares an input. Flags, column checks, option types and help all come from these.
import { InputError } from "../common/errors.js";
import { didYouMean, grouped, listOf, quote } from "../common/words.js";

export interface NumberInput {
  readonly kind: "number";
  readonly help: string;
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  readonly default?: number;
  /** The letters that may mark a coordinate, positive side first. */
  readonly hemispheres?: "NS" | "EW";
}

export interface TextInput {
  readonly kind: "text";
  readonly help: string;
  readonly default?: string;
  readonly choices?: readonly string[];
}

export interface SwitchInput {
  readonly kind: "switch";
  readonly help: string;
}

export type Input = NumberInput | TextInput | SwitchInput;
export type Inputs = Readonly<Record<string, Input>>;
export type Value = number | string | boolean;

/** The options object that a set of declarations accepts. */
export type ValuesOf<Declared extends Inputs> = {
  -readonly [Name in keyof Declared]?: Declared[Name] extends NumberInput ? number
    : Declared[Name] extends SwitchInput ? boolean
    : Declared[Name] extends { choices: readonly (infer Choice)[] } ? Choice
    : string;
};

/** Beyond this, float64 no longer holds an angle to a ten-millionth of a degree. */
const ANY_ANGLE_DEG = 1e9;

export const quantity = (help: string, unit: string, min: number, max: number, fallback?: number): NumberInput =>
  ({ kind: "number", help, unit, min, max, default: fallback });
export const anyAngle = (help: string): NumberInput => quantity(help, "deg", -ANY_ANGLE_DEG, ANY_ANGLE_DEG);
export const elevation = (help: string): NumberInput => quantity(help, "deg", -90, 90);
export const latitude = (help: string, fallback?: number): NumberInput => ({ ...quantity(help, "deg", -90, 90, fallback), hemispheres: "NS" });
export const longitude = (help: string): NumberInput => ({ ...anyAngle(help), hemispheres: "EW" });

export function describeRange(input: NumberInput): string {
  if (input.min === -ANY_ANGLE_DEG) return "any angle in deg";
  return `${grouped(input.min)} to ${grouped(input.max)} ${input.unit}`.trim();
}

export function describeExpected(input: Input): string {
  if (input.kind === "switch") return "true or false";
  if (input.kind === "text") return input.choices ? listOf(input.choices, "or") : "text";
  return input.min === -ANY_ANGLE_DEG ? "an angle in degrees" : `a number from ${describeRange(input)}`;
}

/** Returns the value, in lower case if it is one of a list of choices. */
export function checkValue<T>(name: string, input: Input, value: T): T {
  const refuse = (cause: string): never => {
    throw new InputError(`${name}: ${typeof value === "string" ? quote(value) : String(value)} ${cause}; expected ${describeExpected(input)}`);
  };
  if (input.kind === "switch") return typeof value === "boolean" ? value : refuse("is not a switch");
  if (input.kind === "number") {
    if (typeof value !== "number" || Number.isNaN(value)) return refuse("is not a number");
    return value >= input.min && value <= input.max ? value : refuse("is out of range");
  }
  if (typeof value !== "string") return refuse("is not text");
  if (!input.choices) return value;
  return (input.choices.find((choice) => choice === value.trim().toLowerCase()) as T | undefined) ?? refuse("is not known");
}

/** A misspelt option would otherwise be passed over, and its default used. */
export function checkKeys(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new InputError(`${quote(unknown)} is not an option here; ${didYouMean(unknown, known)}`);
}

export function checkValues(inputs: Inputs, values: Record<string, unknown>): void {
  for (const name in values) checkValue(name, inputs[name], values[name]);
}
