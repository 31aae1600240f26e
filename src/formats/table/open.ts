import { InputError } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { csvDecoder } from "../csv/rows.js";
import { openCsv, type CsvLayout } from "../csv/source.js";
import { damaged } from "../../common/files/bytes.js";
import { openInput, type ByteInput } from "../../common/files/input.js";
import type { Decoder, ExpectedColumns, Layout, ReadOptions, TableSource } from "./types.js";

export interface OpenTable extends TableSource {
  label: string;
  sizeBytes?: number;
  close(): void;
}

/** Names the file in an InputError that does not yet. */
export function inFile(label: string, error: unknown): unknown {
  return error instanceof InputError && !error.message.includes(label) ? new InputError(`${label}: ${error.message}`) : error;
}

/** Formats are recognised by content. The libraries of the binary ones load only when they are needed. */
async function openSource(input: ByteInput, expected: ExpectedColumns, options: ReadOptions): Promise<TableSource> {
  if (input.head.length === 0) throw new InputError("the file is empty");
  const magic = Buffer.from(input.head.subarray(0, 8)).toString("latin1");
  if (magic.startsWith("PK\x03\x04")) return (await import("../xlsx/source.js")).openWorkbook(input.label, await input.seekable(), expected, options);
  if (magic.startsWith("PAR1")) return (await import("../parquet/source.js")).openParquet(await input.seekable());
  if (magic.startsWith("ARROW1") || magic.startsWith("\xff\xff\xff\xff")) return (await import("../arrow/source.js")).openIpc(await input.seekable());
  if (magic.startsWith("FEA1")) throw new InputError("it is Feather version 1; save it as version 2, which is Arrow IPC");
  if (magic.startsWith("\x1f\x8b")) throw new InputError("it is compressed with gzip; unpack it, or pipe it in: gzip -dc FILE | offaxis … -");
  if (magic.startsWith("\xd0\xcf\x11\xe0")) throw new InputError("it is an .xls or password-protected workbook; save it as plain .xlsx or CSV");
  if (/\.(arrows?|feather|ipc|parquet|xlsx)$/i.test(input.label) && (input.head.length < 8 || input.head.includes(0))) {
    throw damaged("it does not start as a file of its type must");
  }
  return openCsv(input, expected, options);
}

export async function openTable(path: string, expected: ExpectedColumns, options: ReadOptions): Promise<OpenTable> {
  const input = await openInput(path, options.signal);
  try {
    const source = await openSource(input, expected, options);
    checkLimit("the number of columns", source.layout.names.length, "columns");
    const close = (): void => {
      source.close?.();
      input.close();
    };
    return { ...source, label: input.label, sizeBytes: input.size, close };
  } catch (error) {
    input.close();
    throw inFile(input.label, error);
  }
}

export async function loadDecoder(layout: Layout): Promise<Decoder> {
  if (layout.format === "csv") return csvDecoder(layout as CsvLayout);
  if (layout.format === "ipc") return (await import("../arrow/decoder.js")).ipcDecoder(layout);
  return (await import("../parquet/decoder.js")).parquetDecoder(layout);
}

/** Where a row is, as a user would look for it. `row` and `line` count from 0 within the table's data. */
export function placeOfRow(table: Pick<OpenTable, "label" | "firstLine" | "lineWord">, row: number, line: number): string {
  if (table.firstLine === undefined) return `${table.label}, row ${row + 1}`;
  return `${table.label}, ${table.lineWord ?? "line"} ${table.firstLine + line} (data row ${row + 1})`;
}
