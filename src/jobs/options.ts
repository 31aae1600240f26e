import { InputError } from "../common/errors.js";
import { didYouMean, flagOf, quote } from "../common/words.js";
import { checkValue, type Inputs, type Value } from "../models/inputs.js";

const CONTROLS = ["column", "signal", "onProgress", "onNotice"];

/** Checks each option against its declaration, and refuses any that is neither declared nor among `others`. Names may be in camel case too. */
export function checkOptions(declared: Inputs, options: object, others: readonly string[] = []): Record<string, Value> {
  const values: Record<string, Value> = {};
  for (const [key, value] of Object.entries(options) as [string, Value | undefined][]) {
    if (value === undefined || CONTROLS.includes(key) || others.includes(key)) continue;
    const name = key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    if (!Object.hasOwn(declared, name)) throw new InputError(`${quote(key)} is not an option here; ${didYouMean(name, [...Object.keys(declared), ...others])}`);
    // A reference antenna's number is text too.
    values[name] = checkValue(`${flagOf(name)} (${name})`, declared[name], declared[name].kind === "text" && typeof value === "number" ? String(value) : value);
  }
  return values;
}

/** The declared values, with their defaults. */
export function settingsFrom(declared: Inputs, values: Record<string, Value>): Record<string, Value> {
  const entries = Object.entries(declared).map(([name, input]) => [name, values[name] ?? (input.kind === "switch" ? false : input.default)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Record<string, Value>;
}
