// One task of a long job, and the encoding of its rows.
import { ByteSink } from "../../common/files/bytes.js";
import { encodeFrame } from "../../engine/frames.js";
import type { Runner, Transferring } from "../../engine/tasks.js";
import type { ColumnValues, OutputFormat, OutputLayout, PieceNote } from "../../formats/table/types.js";
import { loadFormat, type EncodedPiece } from "../../formats/table/write.js";
import type { JobKind, RowColumn } from "./job.js";
import { KINDS } from "./kinds.js";

/** `raw` is each column as float64, one after another. Shards keep that, so that a merge can write any format. */
export type RowFormat = OutputFormat | "raw";

export interface TaskSetup {
  kind: JobKind;
  spec: unknown;
  /** Absent when no rows are wanted. */
  rowFormat?: RowFormat;
}

/** Its one buffer, if it has one, is memory for the encoded rows. */
export interface LongTask extends Transferring {
  task: number;
}

export interface TaskOutput extends EncodedPiece, Transferring {
  part: unknown;
}

/** The JSON of a task's frame. */
export interface TaskRecord {
  task: number;
  part: unknown;
  note?: PieceNote;
}

/** A part's Float64Arrays are stored in base64, which is far quicker than JSON numbers. */
export function taskFrame({ task, part, note }: TaskRecord, bytes: Uint8Array): Buffer {
  const stored = Object.entries(part as Record<string, unknown>).map(([key, value]) =>
    [key, value instanceof Float64Array ? Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64") : value] as const);
  return encodeFrame({ task, part: Object.fromEntries(stored), note } satisfies TaskRecord, bytes);
}

export const rowLayout = (columns: readonly RowColumn[], format: OutputFormat): OutputLayout =>
  ({ format, results: columns.map(({ name, type, decimals }) => ({ name, type, decimals })) });

export const withTexts = (columns: readonly RowColumn[], rows: Float64Array[]): ColumnValues[] =>
  columns.map(({ texts }, column) => (texts ? { texts, codes: new Int32Array(rows[column]) } : rows[column]));

export async function rowEncoder(columns: readonly RowColumn[], rowFormat: RowFormat | undefined): Promise<(rows: Float64Array[], spare?: ArrayBuffer) => EncodedPiece> {
  const format = rowFormat && rowFormat !== "raw" ? await loadFormat(rowLayout(columns, rowFormat)) : undefined;
  return (rows, spare) => {
    const sink = new ByteSink(spare);
    const count = rows[0]?.length ?? 0;
    sink.reserve(8 * count * rows.length);
    if (!format) {
      for (const values of rows) sink.append(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
      return { bytes: sink.view() };
    }
    return { note: format.encode([{ count, results: withTexts(columns, rows) }], sink), bytes: sink.view() };
  };
}

export function rawRows(bytes: Uint8Array, columnCount: number): Float64Array[] {
  const values = new Float64Array(new Uint8Array(bytes).buffer);
  const count = values.length / columnCount;
  return Array.from({ length: columnCount }, (_, column) => values.subarray(column * count, (column + 1) * count));
}

export async function longRunner({ kind, spec, rowFormat }: TaskSetup): Promise<Runner<LongTask, TaskOutput>> {
  const tasks = await KINDS[kind].tasks(spec as never);
  const encode = await rowEncoder(tasks.columns, rowFormat);
  return ({ task, transfer }) => {
    const { part, rows } = tasks.compute(task, rowFormat !== undefined);
    const piece = encode(rows, transfer?.[0]);
    return { part, ...piece, transfer: [piece.bytes.buffer as ArrayBuffer] };
  };
}
