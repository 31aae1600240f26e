// Finding a job's inputs among a table's columns, and saying what is wrong with a cell.
import { InputError } from "../../common/errors.js";
import { didYouMean, listOf, quote } from "../../common/words.js";
import { describeExpected, type Inputs, type NumberInput } from "../../models/inputs.js";
import { canonicalName } from "../text/names.js";
import type { ExpectedColumns, Rows } from "./types.js";

/** From an input's name to the header that stands for it, as `--column name=header` gives. */
export type ColumnMap = Readonly<Record<string, string | undefined>>;

export function expectedColumns(inputs: Inputs, renamed: ColumnMap = {}): ExpectedColumns {
  return new Map(Object.entries(inputs).map(([name, input]) => [canonicalName(renamed[name] ?? name), input.kind === "number" ? input : undefined]));
}

export const describeHeaders = (headers: readonly string[]): string => `the columns are ${listOf(headers.map(quote))}`;

/** The position of each input that has a column. */
export function matchColumns(headers: readonly string[], inputs: Inputs, renamed: ColumnMap = {}): Map<string, number> {
  const canonical = headers.map(canonicalName);
  const found = new Map<string, number>();
  const take = (name: string, positions: number[]): void => {
    if (positions.length > 1) {
      const which = listOf(positions.map((position) => `${position + 1} (${quote(headers[position])})`));
      throw new InputError(`columns ${which} all stand for ${name}; rename one, or choose with --column ${name}=HEADER`);
    }
    if (positions.length === 1) found.set(name, positions[0]);
  };
  const positionsOf = (names: readonly string[], wanted: string): number[] => names.flatMap((name, position) => (name === wanted ? [position] : []));
  for (const [name, header] of Object.entries(renamed)) {
    if (header === undefined) continue;
    if (!Object.hasOwn(inputs, name)) throw new InputError(`--column ${name}=…: there is no such input; ${didYouMean(name, Object.keys(inputs))}`);
    take(name, headers.includes(header) ? positionsOf(headers, header) : positionsOf(canonical, canonicalName(header)));
    if (!found.has(name)) throw new InputError(`--column ${name}=${header}: there is no such column; ${describeHeaders(headers)}`);
  }
  const claimed = new Set(found.values());
  for (const name of Object.keys(inputs)) {
    if (!found.has(name)) take(name, positionsOf(canonical, canonicalName(name)).filter((position) => !claimed.has(position)));
  }
  return found;
}

/** The headers that `matchColumns` gave to no input. */
export function unusedHeaders(headers: readonly string[], found: ReadonlyMap<string, number>): string[] {
  const used = new Set(found.values());
  return headers.filter((_, position) => !used.has(position));
}

/** A header that has this input's words, whatever its unit: `station_alt_m` for `station_alt_km`, or `Horizon angle` for `horizon_mrad`. */
export function lookAlike(headers: readonly string[], name: string): string | undefined {
  const words = canonicalName(name).replace(/_[a-z]+$/, "").split("_");
  return headers.find((header) => words.every((word) => new RegExp(`(^|_)${word}(e?s)?(_|$)`).test(canonicalName(header))));
}

/** Why a cell that was read as `value` cannot be used. */
export function describeBadCell(rows: Rows, column: number, row: number, value: number, header: string, input: NumberInput): string {
  const text = rows.text(column, row);
  const fault = text.trim() === "" ? "the cell is empty (null)"
    : `${quote(text)} ${Number.isFinite(value) ? "is out of range" : rows.whyUnreadable(column, row, input)}`;
  return `column ${header}: ${fault}; expected ${describeExpected(input)}`;
}
