// The gain job's two kinds of task: a piece of a file to a piece of the output, and columns to columns.
import type { Runner, Transferring } from "../../engine/tasks.js";
import { UNREADABLE_REST } from "../../formats/csv/rows.js";
import { Arena, ByteSink } from "../../common/files/bytes.js";
import { sparseLabels } from "../../formats/table/labels.js";
import { loadDecoder } from "../../formats/table/open.js";
import type { ColumnValues, Layout, OutputLayout, OutputPart, Piece } from "../../formats/table/types.js";
import { loadFormat, type EncodedPiece } from "../../formats/table/write.js";
import { Calculator, describeFaults, readInputs, type Fault } from "./calculator.js";
import type { GainPlan } from "./model.js";

export interface FileSetup {
  plan: GainPlan;
  input: Layout;
  output: OutputLayout;
}

export interface FileTask extends Transferring {
  piece: Piece;
  /** Memory for the encoded result. */
  spare: ArrayBuffer;
}

export interface FileResult extends EncodedPiece, Transferring {
  rows: number;
  lines: number;
  badRows: number;
  /** The row that stops the run, counted within the piece. */
  stop?: { row: number; line: number; message: string };
  notices: string[];
  fraction?: number;
}

export async function fileRunner({ plan, input, output }: FileSetup): Promise<Runner<FileTask, FileResult>> {
  const notices: string[] = [];
  const [decode, format, calculator] = await Promise.all([loadDecoder(input), loadFormat(output), Calculator.create(plan, (notice) => notices.push(notice))]);
  const arena = new Arena();
  return ({ piece, spare }) => {
    arena.reset();
    const sink = new ByteSink(spare);
    const result: FileResult = { bytes: sink.view(), rows: 0, lines: 0, badRows: 0, notices: [], fraction: piece.fraction };
    const parts: OutputPart[] = [];
    for (const rows of decode(piece, arena)) {
      const results = plan.results.map(() => arena.float64(rows.count));
      const faults = describeFaults(plan, rows, calculator.calculate(rows.count, readInputs(plan, rows), results));
      const stop = faults.find(([, message]) => !plan.keepGoing || message.endsWith(UNREADABLE_REST));
      if (stop) return { ...result, stop: { row: result.rows + stop[0], line: result.lines + rows.lineOf(stop[0]), message: stop[1] } };
      for (const row of rows.malformed.keys()) for (const values of results) values[row] = NaN;
      parts.push({ count: rows.count, rows, results: plan.keepGoing ? [...results, sparseLabels(rows.count, faults)] : results });
      result.rows += rows.count;
      result.lines += rows.lineCount;
      result.badRows += faults.length;
    }
    const note = format.encode(parts, sink);
    return { ...result, note, bytes: sink.view(), notices: notices.splice(0), transfer: [sink.bytes.buffer as ArrayBuffer] };
  };
}

export interface ColumnsTask extends Transferring {
  count: number;
  columns: ColumnValues[];
  /** To be filled. */
  results: Float64Array[];
}

export interface ColumnsResult extends Transferring {
  results: Float64Array[];
  faults: Map<number, Fault>;
  notices: string[];
}

export async function columnsRunner(plan: GainPlan): Promise<Runner<ColumnsTask, ColumnsResult>> {
  const notices: string[] = [];
  const calculator = await Calculator.create(plan, (notice) => notices.push(notice));
  return ({ count, columns, results, transfer }) => ({ results, faults: calculator.calculate(count, columns, results), notices: notices.splice(0), transfer });
}

/** Passes each notice on once, though every thread may raise it. */
export function onceEach(notify: ((notice: string) => void) | undefined): (notice: string) => void {
  const seen = new Set<string>();
  return (notice) => {
    if (!seen.has(notice)) notify?.(notice);
    seen.add(notice);
  };
}
