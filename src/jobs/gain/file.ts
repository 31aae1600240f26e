import { dirname, resolve } from "node:path";
import { InputError } from "../../common/errors.js";
import type { Pool } from "../../engine/pool.js";
import { SpareBuffers } from "../../engine/buffers.js";
import { expectedColumns } from "../../formats/table/columns.js";
import { inFile, openTable, placeOfRow, type OpenTable } from "../../formats/table/open.js";
import type { OutputLayout, ReadOptions } from "../../formats/table/types.js";
import { outputFormatOf, writeTable, type EncodedPiece } from "../../formats/table/write.js";
import type { GainPlan } from "./model.js";
import { gainModel } from "./models.js";
import { addedColumns, passedHeaders, planGain, type CommonGainOptions } from "./plan.js";
import { onceEach, type FileResult, type FileSetup, type FileTask } from "./tasks.js";

/** From this size on, the workers start at once. */
const LONG_INPUT_BYTES = 2 ** 25;

export type FileOptions = Pick<ReadOptions, "encoding" | "decimal" | "sheet">;

export interface GainSummary {
  rows: number;
  /** Rows left without a result, under `keep_going`. */
  badRows: number;
}

async function* calculatePieces(pool: Pool, table: OpenTable, setup: FileSetup, options: CommonGainOptions, summary: GainSummary): AsyncGenerator<EncodedPiece> {
  const spare = new SpareBuffers();
  async function* tasks(): AsyncGenerator<FileTask> {
    for await (const piece of table.pieces()) {
      const buffer = spare.take();
      yield { piece, spare: buffer, transfer: [buffer, ...(piece.transfer ?? [])] };
    }
  }
  const work = { runner: "gain-file", setup, isLong: (table.sizeBytes ?? 0) > LONG_INPUT_BYTES, signal: options.signal };
  let lines = 0;
  try {
    for await (const result of pool.run<FileTask, FileResult>(work, tasks())) {
      const { stop } = result;
      if (stop) throw new InputError(`${placeOfRow(table, summary.rows + stop.row, lines + stop.line)}: ${stop.message}`);
      result.notices.forEach((notice) => options.onNotice?.(notice));
      yield result;
      table.release?.();
      spare.give(result.bytes.buffer);
      lines += result.lines;
      summary.rows += result.rows;
      summary.badRows += result.badRows;
      options.onProgress?.({ done: summary.rows, fraction: result.fraction });
    }
  } catch (error) {
    throw inFile(table.label, error);
  }
}

/** `-` is standard input, and with no output CSV goes to standard output. */
export async function gainFile(pool: Pool, model: string, input: string, output: string | undefined, given: CommonGainOptions & FileOptions): Promise<GainSummary> {
  const { encoding, decimal, sheet, ...rest } = given;
  const options = { ...rest, onNotice: onceEach(given.onNotice) };
  const format = outputFormatOf(output);
  const { inputs } = gainModel(model);
  const table = await openTable(input, expectedColumns(inputs, options.column), { encoding, decimal, sheet, notify: options.onNotice, signal: options.signal });
  try {
    let plan: GainPlan;
    try {
      plan = planGain(model, table.layout.names, options, input === "-" ? resolve() : dirname(resolve(input)));
    } catch (error) {
      throw inFile(table.label, error);
    }
    const numeric = plan.columns.flatMap(({ name, position }) => (inputs[name].kind === "number" ? [[position, inputs[name]] as const] : []));
    const layout: OutputLayout = {
      format, numeric: Object.fromEntries(numeric), results: addedColumns(plan),
      input: { ...table.layout, names: passedHeaders(table.layout.names, plan, options.onNotice) },
    };
    const summary = { rows: 0, badRows: 0 };
    await writeTable(output, layout, calculatePieces(pool, table, { plan, input: table.layout, output: layout }, options, summary));
    return summary;
  } finally {
    table.close();
  }
}
