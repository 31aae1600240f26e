// Feeds columns through a model's kernel, block by block: check the ranges, run, and redo doubted rows in float64.
import { InputError, at, type Notify } from "../../common/errors.js";
import { flagOf } from "../../common/words.js";
import { describeBadCell } from "../../formats/table/columns.js";
import type { ColumnValues, Labels, Rows } from "../../formats/table/types.js";
import { BLOCK_ROWS, type Address, type KernelInstance } from "../../kernels/instance.js";
import { checkValue, type Input, type Inputs, type NumberInput } from "../../models/inputs.js";
import type { Evaluator, GainPlan, Row } from "./model.js";
import { gainModel } from "./models.js";

/** Why a row has no result: a message, or the value that one of the plan's columns cannot take. */
export type Fault = string | { column: number; value: number };

export class Calculator {
  /** Rows that the float64 model has had to redo. */
  redoneRows = 0;
  private readonly instance: KernelInstance;
  /** Indexes into the instance's float64 memory. */
  private readonly slots: Record<string, number> = {};
  private readonly identities = new Map<string, Map<string, number | string>>();
  private readonly tables: { address: Address; room: number }[] = [];

  private constructor(private readonly plan: GainPlan, private readonly inputs: Inputs, private readonly evaluator: Evaluator) {
    this.instance = evaluator.kernel.instance;
    for (const name of [...plan.inputs, ...plan.results.map((result) => result.name)]) this.slots[name] = this.instance.column(name) / 8;
    for (const name of plan.inputs.filter((input) => !plan.columns.some((column) => column.name === input))) {
      const given = plan.constants[name] ?? (inputs[name].kind === "text" ? "" : NaN);
      const value = typeof given === "string" ? at(flagOf(name), () => evaluator.identify!(name, given, true)) : given;
      this.instance.f64.fill(value, this.slots[name], this.slots[name] + BLOCK_ROWS);
    }
  }

  static async create(plan: GainPlan, notify: Notify): Promise<Calculator> {
    const model = gainModel(plan.model);
    return new Calculator(plan, model.inputs, await model.evaluator(plan, notify));
  }

  /** Fills `results`, with NaN on bad rows. Unless the plan keeps going, it stops after the first block that has one. */
  calculate(count: number, columns: ColumnValues[], results: Float64Array[]): Map<number, Fault> {
    const { plan, instance, slots } = this;
    const faults = new Map<number, Fault>();
    columns.forEach((values, column) => "codes" in values && this.clearTable(column, values.texts.length + 1));
    for (let start = 0; start < count && (plan.keepGoing || faults.size === 0); start += BLOCK_ROWS) {
      const rows = Math.min(BLOCK_ROWS, count - start);
      columns.forEach((values, column) => {
        if ("codes" in values) this.loadLabels(column, values, start, rows, faults);
        else this.loadNumbers(column, values, start, rows, faults);
      });
      this.evaluator.kernel.run(rows);
      plan.results.forEach(({ name }, index) => results[index].set(instance.f64.subarray(slots[name], slots[name] + rows), start));
      const nextDoubted = (row: number): number => instance.calls.findOutside(8 * slots[plan.results[0].name], row, rows, -Number.MAX_VALUE, Number.MAX_VALUE);
      for (let row = nextDoubted(0); row < rows; row = nextDoubted(row + 1)) {
        if (!faults.has(start + row)) this.redo(row, start, results, faults);
      }
    }
    for (const row of faults.keys()) for (const result of results) result[row] = NaN;
    return faults;
  }

  private loadNumbers(column: number, values: Float64Array, start: number, rows: number, faults: Map<number, Fault>): void {
    const { name } = this.plan.columns[column];
    const { min, max } = this.inputs[name] as NumberInput;
    const { f64, calls } = this.instance;
    const slot = this.slots[name];
    const mayBeEmpty = this.plan.optional.includes(name);
    f64.set(values.subarray(start, start + rows), slot);
    for (let row = 0; (row = calls.findOutside(8 * slot, row, rows, min, max)) < rows; row++) {
      const value = f64[slot + row];
      if (mayBeEmpty && Number.isNaN(value)) continue;
      if (!faults.has(start + row)) faults.set(start + row, { column, value });
      // Kernels are only ever shown values in range.
      f64[slot + row] = max;
    }
  }

  /** Makes room for each text's number, which is negative until the text's first use. The first entry is for null. */
  private clearTable(column: number, entries: number): void {
    if (entries > (this.tables[column]?.room ?? 0)) this.tables[column] = { address: this.instance.allocate(16 * entries), room: 2 * entries };
    const first = this.tables[column].address / 8;
    this.instance.f64.fill(-1, first, first + entries);
  }

  private loadLabels(column: number, { codes, texts }: Labels, start: number, rows: number, faults: Map<number, Fault>): void {
    const { instance } = this;
    const { name, header } = this.plan.columns[column];
    const [slot, table, blockCodes] = [this.slots[name], this.tables[column].address, instance.column("codes")];
    instance.i32.set(codes.subarray(start, start + rows), blockCodes / 4);
    for (let row = 0; (row = instance.calls.translateCodes(blockCodes, row, rows, table, texts.length + 1, 8 * slot)) < rows; row++) {
      const code = codes[start + row];
      const identity = code >= texts.length || code < -1 ? "its key is not in the column's dictionary" : this.identify(name, code < 0 ? "" : texts[code]);
      if (typeof identity === "number") instance.f64[table / 8 + code + 1] = identity;
      else if (!faults.has(start + row)) faults.set(start + row, `column ${header}: ${identity}`);
      instance.f64[slot + row] = typeof identity === "number" ? identity : 0;
    }
  }

  /** A text's number, or the reason that it has none. */
  private identify(name: string, text: string): number | string {
    const known = this.identities.get(name) ?? new Map<string, number | string>();
    this.identities.set(name, known);
    let identity = known.get(text);
    if (identity === undefined) {
      const input: Input = this.inputs[name];
      identity = attempt(() => this.evaluator.identify!(name, text.trim() === "" ? "" : checkValue(name, input, text), false));
      if (typeof identity === "number" || known.size < 100_000) known.set(text, identity);
    }
    return identity;
  }

  private redo(row: number, start: number, results: Float64Array[], faults: Map<number, Fault>): void {
    const values: Row = {};
    for (const name of this.plan.inputs) values[name] = this.instance.f64[this.slots[name] + row];
    const exact = attempt(() => this.evaluator.exact(values));
    if (typeof exact === "string") faults.set(start + row, exact);
    else this.plan.results.forEach(({ name }, index) => (results[index][start + row] = exact[name]));
    this.redoneRows++;
  }
}

function attempt<T>(action: () => T): T | string {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

export function readInputs(plan: GainPlan, rows: Rows): ColumnValues[] {
  const { inputs } = gainModel(plan.model);
  return plan.columns.map(({ name, position }) => (inputs[name].kind === "number" ? rows.numbers(position, inputs[name]) : rows.labels(position)));
}

/** Each bad row and its message, in order. Unless the plan keeps going, the first alone. */
export function describeFaults(plan: GainPlan, rows: Rows, faults: ReadonlyMap<number, Fault>): [row: number, message: string][] {
  const bad = Int32Array.from(new Set([...faults.keys(), ...rows.malformed.keys()])).sort();
  return Array.from(plan.keepGoing ? bad : bad.subarray(0, 1), (row) => {
    const fault = rows.malformed.get(row) ?? faults.get(row)!;
    if (typeof fault === "string") return [row, fault];
    const { name, position, header } = plan.columns[fault.column];
    return [row, describeBadCell(rows, position, row, fault.value, header, gainModel(plan.model).inputs[name] as NumberInput)];
  });
}
