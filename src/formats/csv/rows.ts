import { LIMITS } from "../../common/limits.js";
import { counted, quote } from "../../common/words.js";
import type { NumberInput } from "../../models/inputs.js";
import type { Arena } from "../../common/files/bytes.js";
import { LabelGatherer } from "../table/labels.js";
import type { CellWriter, Decoder, Labels, Rows } from "../table/types.js";
import { admitsThousands, parseNumber } from "../text/numbers.js";
import { writeTextCell } from "./cells.js";
import { parsePlain, writeExact } from "./decimal.js";
import { QUOTE, RecordScanner, SPACE } from "./scanner.js";
import type { CsvLayout, CsvPiece } from "./source.js";

const [COMMA, POINT] = [44, 46];

/** A fault after which the rest of the file cannot be told apart into rows, so `--keep-going` does not apply. */
export const UNREADABLE_REST = "; the rest of the file cannot be read";

function grown(array: Int32Array, leastLength: number): Int32Array {
  const larger = new Int32Array(2 * leastLength);
  larger.set(array);
  return larger;
}

/** Index arrays that each piece leaves for the next. */
interface Indexes {
  bounds: Int32Array;
  lines: Int32Array;
}

export class CsvRows implements Rows {
  readonly format = "csv";
  readonly count: number;
  readonly lineCount: number;
  readonly malformed = new Map<number, string>();
  readonly bytes: Uint8Array;
  /** The start and end of every cell, row by row. */
  readonly bounds: Int32Array;
  readonly stride: number;
  private readonly lines: Int32Array;
  private readonly parsed = new Map<number, { values: Float64Array; isPlain: Uint8Array }>();

  constructor(piece: CsvPiece, private readonly layout: CsvLayout, private readonly arena: Arena, indexes: Indexes) {
    const columns = layout.names.length;
    const stride = (this.stride = 2 * columns);
    // A plain Uint8Array whichever thread made it, so that the hot loops see one type.
    this.bytes = new Uint8Array(piece.bytes.buffer, piece.bytes.byteOffset, piece.bytes.length);
    const scanner = new RecordScanner(this.bytes, layout.delimiter);
    let { bounds, lines } = indexes;
    let [row, line] = [0, 0];
    for (let start = 0; scanner.next(); line = layout.isSheet ? line + 1 : scanner.lines, start = scanner.position) {
      const filled = scanner.filledCount();
      const isTooLong = piece.isEndless || scanner.position - start > LIMITS.lineBytes + 2;
      // In a single column, "" is how pandas writes a missing value.
      if (filled === 0 && !isTooLong && !scanner.fault && !(columns === 1 && this.bytes[start] === QUOTE)) continue;
      if ((row + 1) * stride > bounds.length) bounds = grown(bounds, (row + 1) * stride);
      if (row === lines.length) lines = grown(lines, row + 1);
      const slots = 2 * scanner.cellCount;
      for (let slot = 0; slot < stride; slot++) bounds[row * stride + slot] = slot < slots ? scanner.bounds[slot] : 0;
      if (isTooLong || scanner.fault || filled > columns || slots < stride) this.malformed.set(row, this.describeShape(scanner, isTooLong));
      lines[row++] = line;
      // Millions of short rows under a wide header would fill memory with cells that are not there.
      if (row * stride > 16 * (this.bytes.length + stride)) {
        this.malformed.set(row - 1, `most rows have far fewer cells than the header's ${columns}${UNREADABLE_REST}`);
        break;
      }
    }
    [this.bounds, this.lines, this.count, this.lineCount] = [(indexes.bounds = bounds), (indexes.lines = lines), row, line];
  }

  private describeShape(scanner: RecordScanner, isTooLong: boolean): string {
    if (isTooLong) return `the row's length is over the limit of 1 MiB${scanner.fault ? `, as ${scanner.fault}` : ""}${UNREADABLE_REST}`;
    if (scanner.fault) return scanner.fault.includes("never") ? scanner.fault + UNREADABLE_REST : scanner.fault;
    const columns = this.layout.names.length;
    const shape = `the row has ${counted(scanner.cellCount, "cell")}, but the header has ${columns}`;
    if (scanner.cellCount < columns) return `${shape}, so column ${this.layout.names[scanner.cellCount]} is missing`;
    const extra = scanner.texts(columns + 20).slice(columns).map(quote).join(", ");
    return `${shape}; the extra ones are ${extra}${this.layout.delimiter === COMMA ? " (decimal commas need quotes, or semicolons between cells)" : ""}`;
  }

  numbers(column: number, input: NumberInput): Float64Array {
    const known = this.parsed.get(column);
    if (known) return known.values;
    const { bytes, bounds, stride, count } = this;
    const { decimals } = this.layout;
    const mark = decimals.mark?.charCodeAt(0) ?? (admitsThousands(input) ? -1 : POINT);
    const isStoredNumber = (start: number): boolean => this.layout.isSheet && bytes[start - 1] !== QUOTE;
    const values = this.arena.float64(count);
    const isPlain = this.arena.bytes(count).fill(1);
    for (let row = 0, slot = 2 * column; row < count; row++, slot += stride) {
      let value = parsePlain(bytes, bounds[slot], bounds[slot + 1], mark);
      if (Number.isNaN(value) && bounds[slot] < bounds[slot + 1]) {
        const read = parseNumber(this.text(column, row), input, isStoredNumber(bounds[slot]) ? { mark: "." } : decimals);
        value = typeof read === "number" ? read : Infinity;
        isPlain[row] = 0;
      }
      values[row] = value;
    }
    this.parsed.set(column, { values, isPlain });
    return values;
  }

  labels(column: number): Labels {
    const { bytes, bounds, stride, count } = this;
    const labels = new LabelGatherer(count);
    for (let row = 0, slot = 2 * column; row < count; row++, slot += stride) labels.set(row, bytes, bounds[slot], bounds[slot + 1]);
    return labels;
  }

  text(column: number, row: number): string {
    const slot = row * this.stride + 2 * column;
    return Buffer.from(this.bytes.buffer, this.bytes.byteOffset + this.bounds[slot], this.bounds[slot + 1] - this.bounds[slot]).toString();
  }

  whyUnreadable(column: number, row: number, input: NumberInput): string {
    const read = parseNumber(this.text(column, row), input, this.layout.decimals);
    return typeof read === "number" ? "is out of range" : read.cause;
  }

  lineOf(row: number): number {
    return this.lines[row];
  }

  /** A column that was read as numbers is written with decimal points; any other keeps its text. */
  cellWriter(column: number): CellWriter {
    const { bytes, bounds, stride } = this;
    const asText: CellWriter = (sink, row) => writeTextCell(sink, bytes, bounds[row * stride + 2 * column], bounds[row * stride + 2 * column + 1]);
    const parsed = this.parsed.get(column);
    if (!parsed) return asText;
    const { values, isPlain } = parsed;
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const lastVerbatimEnd = this.layout.decimals.mark === "," ? -1 : bytes.length - 16;
    return (sink, row) => {
      if (isPlain[row] === 0) return Number.isFinite(values[row]) ? writeExact(sink, values[row]) : asText(sink, row);
      const start = bounds[row * stride + 2 * column], end = bounds[row * stride + 2 * column + 1];
      if (end <= lastVerbatimEnd && bytes[start] !== SPACE) return sink.appendShort(words, start, end);
      const target = sink.reserve(end - start);
      let at = sink.length;
      for (let from = start; from < end; from++) {
        const byte = bytes[from];
        if (byte !== SPACE) target[at++] = byte === COMMA ? POINT : byte;
      }
      sink.length = at;
    };
  }
}

export function csvDecoder(layout: CsvLayout): Decoder {
  const indexes: Indexes = { bounds: new Int32Array(0), lines: new Int32Array(0) };
  return (piece, arena) => [new CsvRows(piece as CsvPiece, layout, arena, indexes)];
}
