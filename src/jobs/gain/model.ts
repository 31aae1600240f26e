// What a model gives the gain job. A new pattern implements this and joins the list in models.ts.
import { InputError, type Notify } from "../../common/errors.js";
import { flagOf, listOf } from "../../common/words.js";
import type { ResultColumn } from "../../formats/table/types.js";
import type { BlockKernel } from "../../kernels/instance.js";
import type { Inputs, Value } from "../../models/inputs.js";

/** One row's inputs or results. A text input is the number that `identify` gave it. */
export type Row = Record<string, number>;

/** A resolved request. Plain JSON, so that every thread can build the same evaluator from it. */
export interface GainPlan extends Selection {
  model: string;
  /** The inputs that are columns, with their positions and headers. */
  columns: { name: string; position: number; header: string }[];
  constants: Record<string, number | string>;
  settings: Record<string, Value>;
  details: boolean;
  keepGoing: boolean;
  /** Where the paths in a column start from. */
  folder: string;
}

/** What a model makes of the names that are present. */
export interface Selection {
  form: string;
  inputs: string[];
  /** Inputs that may be absent, or empty on a row. They are then NaN or empty text. */
  optional: string[];
  /** The first is the main result. */
  results: ResultColumn[];
}

export interface Request {
  has(name: string): boolean;
  constants: Record<string, number | string>;
  settings: Record<string, Value>;
  details: boolean;
}

export interface Evaluator {
  kernel: BlockKernel;
  /** The float64 model, for rows that the kernel doubts. Throws an InputError for a row that has no result. */
  exact(row: Row): Row;
  /** Gives a text its number, or throws an InputError. */
  identify?(name: string, text: string, isConstant: boolean): number;
}

export interface GainModel {
  summary: string;
  inputs: Inputs;
  /** Flags that cannot be columns. */
  settings: Inputs;
  /** Lines of help on which inputs go together, and an example's arguments. */
  guide: string[];
  example: string;
  select(request: Request): Selection;
  evaluator(plan: GainPlan, notify: Notify): Evaluator | Promise<Evaluator>;
}

export const decibels = (name: string): ResultColumn => ({ name, type: "float", decimals: 5 });
export const degrees = (name: string): ResultColumn => ({ name, type: "float", decimals: 7 });

export class MissingInputs extends InputError {
  constructor(readonly names: string[], purpose: string) {
    const [they, flags] = [names.length > 1 ? "them as columns" : "it as a column", names.map(flagOf).join(", ")];
    super(`missing ${listOf(names)} ${purpose}: give ${they} or as ${flags}, or name another header with --column ${names[0]}=HEADER`);
  }
}

export function requireInputs(request: Pick<Request, "has">, names: readonly string[], purpose: string): void {
  const missing = names.filter((name) => !request.has(name));
  if (missing.length > 0) throw new MissingInputs(missing, purpose);
}

/** The one form whose names are all present. Two could disagree, so the user must then choose. */
export function selectForm<Form extends string>(request: Request, forms: Record<Form, readonly string[]>): Form {
  const names = Object.keys(forms) as Form[];
  const presentIn = (form: Form): number => forms[form].filter((name) => request.has(name)).length;
  const complete = request.settings.form ? [request.settings.form as Form] : names.filter((form) => presentIn(form) === forms[form].length);
  if (complete.length > 1) throw new InputError(`the geometry is given in more than one form (${listOf(complete)}); choose one with --form`);
  const form = complete[0] ?? names.reduce((best, next) => (presentIn(next) > presentIn(best) ? next : best));
  if (presentIn(form) === 0 && complete.length === 0) {
    throw new InputError(`found no geometry; expected ${names.map((each) => `${forms[each].join(", ")} (${each})`).join("; or ")}; --column NAME=HEADER names other headers`);
  }
  requireInputs(request, forms[form], `for the ${form} form`);
  return form;
}
