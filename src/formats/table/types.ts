// A table is cut into pieces on the calling thread. Any thread can decode a piece into rows, and encode rows for output.
import type { NumberInput } from "../../models/inputs.js";
import type { Arena, ByteSink } from "../../common/files/bytes.js";
import type { TextOptions } from "../text/decode.js";

/** A column of text, as an index into `texts` for each row. −1 is null. */
export interface Labels {
  codes: Int32Array;
  texts: readonly string[];
}

/** NaN is an empty cell. Text that is no number is read as Infinity, which no input's range holds. */
export type ColumnValues = Float64Array | Labels;

/** Writes one cell of a column as CSV. */
export type CellWriter = (sink: ByteSink, row: number) => void;

export interface Rows {
  readonly format: "csv" | "arrow";
  readonly count: number;
  /** Lines of text that these rows span, blank ones included; 0 for formats with no lines. */
  readonly lineCount: number;
  /** Rows with too few or too many cells, and what is wrong with each. */
  readonly malformed: ReadonlyMap<number, string>;
  numbers(column: number, input: NumberInput): Float64Array;
  labels(column: number): Labels;
  /** A cell as text; empty for null. */
  text(column: number, row: number): string;
  /** Why a cell was read as Infinity. */
  whyUnreadable(column: number, row: number, input: NumberInput): string;
  /** From 0, within these rows. */
  lineOf(row: number): number;
  cellWriter(column: number): CellWriter;
}

/** What any thread needs to know to decode a table's pieces. Plain JSON. */
export interface Layout {
  format: "csv" | "ipc" | "parquet";
  names: string[];
  /** The columns' Arrow types as an IPC schema message in base64. Text formats have none. */
  schema?: string;
}

export interface Piece {
  /** How far through the input this piece ends, from 0 to 1. */
  fraction?: number;
  transfer?: ArrayBuffer[];
}

/** What it returns lives in the arena, until that is reset. */
export type Decoder = (piece: Piece, arena: Arena) => Rows[];

export interface TableSource {
  layout: Layout;
  /** The line of the first row of data, for formats that have lines or sheet rows. */
  firstLine?: number;
  lineWord?: string;
  pieces(): AsyncIterable<Piece> | Iterable<Piece>;
  /** Called, in order, as each piece is finished with. */
  release?(): void;
  close?(): void;
}

export interface ReadOptions extends TextOptions {
  /** The decimal mark, where a file leaves it in doubt. */
  decimal?: "point" | "comma";
  /** A workbook's sheet, by name or by number from 1. */
  sheet?: string | number;
  signal?: AbortSignal;
}

/** The headers that the caller looks for, by canonical name. They show which row is the header. */
export type ExpectedColumns = ReadonlyMap<string, NumberInput | undefined>;

/** A column that a job adds. `decimals` applies to CSV; without it a number is written in full. */
export interface ResultColumn {
  name: string;
  type: "float" | "integer" | "boolean" | "text";
  decimals?: number;
}

export type OutputFormat = "csv" | "tsv" | "arrow" | "arrows" | "parquet";

/** The columns of an output: those of the input, if there is one, then the results. Plain JSON. */
export interface OutputLayout {
  format: OutputFormat;
  input?: Layout;
  /** For text inputs, the columns that were read as numbers and are written as such. */
  numeric?: Record<number, NumberInput>;
  results: ResultColumn[];
}

export interface OutputPart {
  count: number;
  rows?: Rows;
  results: ColumnValues[];
}

/** What a file's footer must know about one encoded piece. Plain JSON. */
export type PieceNote = number[] | string;

export interface TableFormat {
  header(): Uint8Array;
  /** Appends one piece, whose bytes do not depend on where in the file they will lie. */
  encode(parts: OutputPart[], sink: ByteSink): PieceNote | undefined;
  footer(pieces: { offset: number; note: PieceNote }[]): Uint8Array;
}
