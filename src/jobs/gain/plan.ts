// Turns flags and a table's headers into a plan, or into the message that says what is missing.
import { InputError, type Notify } from "../../common/errors.js";
import { flagOf, quote } from "../../common/words.js";
import type { RunControls } from "../../engine/tasks.js";
import { describeHeaders, lookAlike, matchColumns, unusedHeaders, type ColumnMap } from "../../formats/table/columns.js";
import type { ResultColumn } from "../../formats/table/types.js";
import type { Inputs, ValuesOf } from "../../models/inputs.js";
import { checkOptions, settingsFrom } from "../options.js";
import { MissingInputs, type GainPlan } from "./model.js";
import { gainModel } from "./models.js";

export const GAIN_SWITCHES = {
  details: { kind: "switch", help: "add the intermediate values" },
  keep_going: { kind: "switch", help: "leave a bad row's results empty and say why in an error column, rather than stop" },
} as const satisfies Inputs;

export interface CommonGainOptions extends ValuesOf<typeof GAIN_SWITCHES>, RunControls {
  /** From an input's name to the header that stands for it. */
  column?: ColumnMap;
}

const ERROR_COLUMN: ResultColumn = { name: "error", type: "text" };

export function planGain(modelName: string, headers: readonly string[], options: CommonGainOptions, folder: string): GainPlan {
  const model = gainModel(modelName);
  const values = checkOptions({ ...model.inputs, ...model.settings, ...GAIN_SWITCHES }, options);
  const positions = matchColumns(headers, model.inputs, options.column);
  const constants = Object.fromEntries(Object.entries(values).filter(([name]) => name in model.inputs)) as GainPlan["constants"];
  const twice = Object.keys(constants).find((name) => positions.has(name));
  if (twice) throw new InputError(`${twice} is given both as a column and as ${flagOf(twice)}; keep one`);
  const request = { has: (name: string) => name in constants || positions.has(name), constants, settings: settingsFrom(model.settings, values), details: values.details === true };
  let selection;
  try {
    selection = model.select(request);
  } catch (error) {
    const isAboutColumns = error instanceof MissingInputs || (error instanceof InputError && error.message.startsWith("found no"));
    throw isAboutColumns ? new InputError(`${error.message}; ${describeHeaders(headers)}`) : error;
  }
  const { inputs, form } = selection;
  const unused = Object.keys(constants).find((name) => !inputs.includes(name));
  if (unused) throw new InputError(`${flagOf(unused)} would be ignored: the ${form} form here uses ${inputs.join(", ")}`);
  const spareHeaders = unusedHeaders(headers, positions);
  for (const name of inputs.filter((input) => !request.has(input))) {
    const input = model.inputs[name];
    const fallback = input.kind === "switch" ? undefined : input.default;
    if (fallback !== undefined) constants[name] = fallback;
    const similar = lookAlike(spareHeaders, name);
    if (similar) options.onNotice?.(`column ${quote(similar)} is only passed through: ${name} is absent${fallback === undefined ? "" : ` and taken as ${fallback}`}`);
  }
  const columns = inputs.filter((name) => positions.has(name)).map((name) => ({ name, position: positions.get(name)!, header: headers[positions.get(name)!] }));
  return { ...selection, model: modelName, columns, constants, settings: request.settings, details: request.details, keepGoing: values.keep_going === true, folder };
}

export const addedColumns = (plan: GainPlan): ResultColumn[] => (plan.keepGoing ? [...plan.results, ERROR_COLUMN] : plan.results);

/** The input's headers in the output. One that has a result's name is kept under another, so that nothing is lost. */
export function passedHeaders(headers: readonly string[], plan: GainPlan, notify?: Notify): string[] {
  const added = addedColumns(plan).map(({ name }) => name);
  const taken = new Set([...headers, ...added]);
  return headers.map((header) => {
    if (!added.includes(header)) return header;
    let renamed = `${header}_input`;
    for (let count = 2; taken.has(renamed); count++) renamed = `${header}_input${count}`;
    taken.add(renamed);
    notify?.(`the input has a column ${header} of its own; it is kept as ${renamed}`);
    return renamed;
  });
}
