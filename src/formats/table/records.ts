// Small tables, such as station lists, read row by row on the calling thread.
import { InputError, at } from "../../common/errors.js";
import { listOf, quote } from "../../common/words.js";
import type { Inputs } from "../../models/inputs.js";
import { Arena } from "../../common/files/bytes.js";
import { describeBadCell, describeHeaders, expectedColumns, matchColumns, unusedHeaders, type ColumnMap } from "./columns.js";
import { inFile, loadDecoder, openTable, placeOfRow } from "./open.js";
import type { ReadOptions, Rows } from "./types.js";

export interface RecordShape {
  inputs: Inputs;
  /** Columns that must be there. A required number must also be filled. */
  required: readonly string[];
  /** Columns whose absence changes the result. */
  optional?: readonly string[];
  column?: ColumnMap;
}

/** Empty cells and absent columns are undefined. */
export type TableRecord = Record<string, number | string | undefined>;

/** An InputError that `take` throws is given the row's place. */
export function recordsOf(rows: Rows, headers: readonly string[], shape: RecordShape, placeOf: (row: number) => string, take: (record: TableRecord, place: string) => void): void {
  const cells = [...findColumns(headers, shape)].map(([name, column]): [string, (row: number) => TableRecord[string]] => {
    const input = shape.inputs[name];
    if (input.kind !== "number") {
      const { codes, texts } = rows.labels(column);
      return [name, (row) => texts[codes[row]]?.trim() || undefined];
    }
    const values = rows.numbers(column, input);
    return [name, (row) => {
      const value = values[row];
      if (value >= input.min && value <= input.max) return value;
      if (Number.isNaN(value) && !shape.required.includes(name)) return undefined;
      throw new InputError(describeBadCell(rows, column, row, value, headers[column], input));
    }];
  });
  for (let row = 0; row < rows.count; row++) {
    at(placeOf(row), () => {
      if (rows.malformed.has(row)) throw new InputError(rows.malformed.get(row));
      take(Object.fromEntries(cells.map(([name, read]) => [name, read(row)])), placeOf(row));
    });
  }
}

function findColumns(headers: readonly string[], { inputs, required, column }: RecordShape): Map<string, number> {
  const found = matchColumns(headers, inputs, column);
  const missing = required.filter((name) => !found.has(name));
  if (missing.length > 0) throw new InputError(`missing the column ${listOf(missing)}; ${describeHeaders(headers)}`);
  return found;
}

/** An optional column under another name would be lost in silence, so while one is absent, the unused ones are named. */
export function describeUnused(headers: readonly string[], shape: RecordShape): string | undefined {
  const found = findColumns(headers, shape);
  const unused = unusedHeaders(headers, found).filter((header) => header !== "");
  const absent = (shape.optional ?? []).filter((name) => !found.has(name));
  if (unused.length === 0 || absent.length === 0) return undefined;
  return `the column ${listOf(unused.map(quote))} is not used, and there is no ${listOf(absent, "or")}; if one stands for the other, give --column ${absent[0]}=HEADER`;
}

export async function readRecords(path: string, shape: RecordShape, options: ReadOptions, take: (record: TableRecord, place: string) => void): Promise<void> {
  const table = await openTable(path, expectedColumns(shape.inputs, shape.column), options);
  try {
    const { names } = table.layout;
    const remark = describeUnused(names, shape);
    if (remark) options.notify?.(`${table.label}: ${remark}`);
    const decode = await loadDecoder(table.layout);
    let [done, lines] = [0, 0];
    for await (const piece of table.pieces()) {
      for (const rows of decode(piece, new Arena())) {
        recordsOf(rows, names, shape, (row) => placeOfRow(table, done + row, lines + rows.lineOf(row)), take);
        done += rows.count;
        lines += rows.lineCount;
      }
      table.release?.();
    }
  } catch (error) {
    throw inFile(table.label, error);
  } finally {
    table.close();
  }
}
