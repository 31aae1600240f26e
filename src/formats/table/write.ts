import { extname } from "node:path";
import { InputError } from "../../common/errors.js";
import { csvFormat } from "../csv/format.js";
import { fileOutput, isDevice, standardOutput, type Output } from "../../common/files/output.js";
import type { OutputFormat, OutputLayout, PieceNote, TableFormat } from "./types.js";

const FORMAT_BY_EXTENSION: Record<string, OutputFormat> = {
  ".csv": "csv", ".txt": "csv", ".tsv": "tsv",
  ".arrow": "arrow", ".feather": "arrow", ".ipc": "arrow", ".arrows": "arrows",
  ".parquet": "parquet", ".pq": "parquet",
};

const isStandardOutput = (path: string | undefined): path is undefined | "-" => path === undefined || path === "-";

export function outputFormatOf(path: string | undefined): OutputFormat {
  if (isStandardOutput(path)) return "csv";
  const format = FORMAT_BY_EXTENSION[extname(path).toLowerCase()] ?? (isDevice(path) ? "csv" : undefined);
  if (format) return format;
  throw new InputError(`cannot tell the output's format from the name ${path}; expected .csv, .tsv, .arrow, .arrows, .feather or .parquet`);
}

export async function loadFormat(layout: OutputLayout): Promise<TableFormat> {
  if (layout.format === "csv" || layout.format === "tsv") return csvFormat(layout);
  if (layout.format === "parquet") return (await import("../parquet/format.js")).parquetFormat(layout);
  return (await import("../arrow/format.js")).ipcFormat(layout);
}

export interface EncodedPiece {
  bytes: Uint8Array;
  note?: PieceNote;
}

const openOutput = (path: string | undefined): Output => (isStandardOutput(path) ? standardOutput() : fileOutput(path));

/**
 * Writes pieces between the format's header and footer. Nothing is written until the first piece has succeeded.
 * `finish` can make other files before it commits this one.
 */
export async function writeTable<Result = void>(
  path: string | undefined, layout: OutputLayout, pieces: AsyncIterable<EncodedPiece> | Iterable<EncodedPiece>,
  finish = (commit: () => Promise<void>): Promise<Result> => commit() as Promise<Result>,
): Promise<Result> {
  const output = openOutput(path);
  try {
    const format = await loadFormat(layout);
    const notes: { offset: number; note: PieceNote }[] = [];
    let header: Uint8Array | undefined = format.header();
    let offset = header.length;
    const write = async (bytes: Uint8Array): Promise<void> => {
      if (header) await output.write(header);
      header = undefined;
      await output.write(bytes);
      offset += bytes.length;
    };
    for await (const { bytes, note } of pieces) {
      if (note !== undefined) notes.push({ offset, note });
      await write(bytes);
    }
    await write(format.footer(notes));
    return await finish(() => Promise.resolve(output.commit()));
  } catch (error) {
    output.discard();
    throw error;
  }
}
