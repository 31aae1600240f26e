import { InputError } from "../../common/errors.js";
import { LIMITS } from "../../common/limits.js";
import { counted } from "../../common/words.js";
import type { ByteInput } from "../../common/files/input.js";
import type { ExpectedColumns, Layout, Piece, ReadOptions, TableSource } from "../table/types.js";
import { Utf8Transcoder } from "../text/decode.js";
import type { DecimalStyle } from "../text/numbers.js";
import { findDecimalStyle, findHeader } from "./header.js";
import { endOfLastRecord } from "./scanner.js";

export interface CsvLayout extends Layout {
  delimiter: number;
  decimals: DecimalStyle;
  /** The text was made from a workbook: unquoted numbers are exact, and a row counts as one line. */
  isSheet: boolean;
}

export interface CsvPiece extends Piece {
  bytes: Uint8Array;
  /** The piece is the start of a record that has outgrown the limit. */
  isEndless?: boolean;
}

export interface TextChunk {
  bytes: Uint8Array;
  isLast: boolean;
  fraction?: number;
}

interface TextInput extends Pick<ByteInput, "label" | "size"> {
  chunks(): AsyncIterable<TextChunk> | Iterable<TextChunk>;
}

async function* utf8Chunks(input: TextInput, options: ReadOptions): AsyncGenerator<TextChunk> {
  const transcoder = new Utf8Transcoder(input.label, options);
  let readBytes = 0;
  for await (const { bytes, isLast, fraction } of input.chunks()) {
    readBytes += bytes.length;
    const text = transcoder.convert(bytes, isLast);
    // DOS programs end a file with Ctrl-Z.
    yield { bytes: isLast && text.at(-1) === 0x1a ? text.subarray(0, -1) : text, isLast, fraction: fraction ?? (input.size && readBytes / input.size) };
  }
}

/** Joins two runs of bytes in memory of their own, which can then move to a worker. */
function joined(first: Uint8Array, second: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafeSlow(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}

export async function openCsv(input: TextInput, expected: ExpectedColumns, options: ReadOptions, isSheet = false): Promise<TableSource> {
  const chunks = utf8Chunks(input, options);
  let first = (await chunks.next()).value as TextChunk | undefined;
  if (!first) throw new InputError("the file is empty");
  // The header's line may be as long as the limit, and must be seen whole.
  if (!first.isLast) {
    const second = (await chunks.next()).value as TextChunk;
    first = { ...second, bytes: joined(first.bytes, second.bytes) };
  }
  const header = findHeader(first.bytes, expected);
  const { names, delimiter, dataStart, firstLine, titleRows } = header;
  if (titleRows > 0) options.notify?.(`${input.label}: the header is on line ${firstLine - 1}; ${counted(titleRows, "row")} above it skipped`);
  const decimals: DecimalStyle = options.decimal
    ? { mark: options.decimal === "comma" ? "," : ".", isStated: true }
    : isSheet ? { mark: "." } : findDecimalStyle(first.bytes, header, expected);
  if (names.length === 1 && decimals.mark === "," && !options.decimal) options.notify?.(`${input.label} has one column, so its commas were read as decimal marks`);
  const layout: CsvLayout = { format: "csv", names, delimiter: isSheet ? 44 : delimiter, decimals, isSheet };
  const start = { ...first, bytes: first.bytes.subarray(dataStart) };

  async function* pieces(): AsyncGenerator<CsvPiece> {
    let rest: Uint8Array = new Uint8Array(0);
    for (let chunk: TextChunk | undefined = start; chunk; chunk = (await chunks.next()).value as TextChunk | undefined) {
      const bytes = joined(rest, chunk.bytes);
      const end = chunk.isLast ? bytes.length : endOfLastRecord(bytes, layout.delimiter);
      rest = Buffer.from(bytes.subarray(end));
      if (end > 0) yield { bytes: bytes.subarray(0, end), fraction: chunk.fraction, transfer: [bytes.buffer as ArrayBuffer] };
      if (rest.length > LIMITS.lineBytes) return void (yield { bytes: rest, isEndless: true });
    }
  }
  return { layout, firstLine, pieces };
}
