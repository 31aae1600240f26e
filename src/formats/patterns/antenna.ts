// What every pattern format is read into, and the helpers that their readers share.
import { InputError } from "../../common/errors.js";
import { quote } from "../../common/words.js";
import type { PatternTable, TablePoint } from "../../models/hcm/cut.js";
import { numberOrNaN } from "../text/numbers.js";

export const DIPOLE_DBI = 2.15;

/** A measured antenna. Horizontal angles run clockwise from its 0°; vertical ones run downwards from the front horizon. */
export interface MeasuredAntenna {
  format: "MSI" | "NSMA" | "Radio Mobile" | "table";
  name?: string;
  gainDbi?: number;
  frequencyMhz?: number;
  horizontal: PatternTable;
  vertical?: PatternTable;
  /** Where the file contradicts itself, or how a doubtful part was read. */
  warnings: string[];
}

/** A line that is not blank, trimmed. */
export interface Line {
  text: string;
  number: number;
}

export function refuseLine(line: Line, expected: string): never {
  throw new InputError(`line ${line.number}: found ${quote(line.text)}; expected ${expected}`);
}

/** A comma separates cells only where nothing else does; otherwise it is a decimal mark. */
export function cellsOf(text: string): string[] {
  const bare = text.replaceAll(/ ?°/g, "").replace(/[,;\s]+$/, "");
  if (bare.includes('"')) return [...bare.matchAll(/"([^"]*)"|[^,;\t"]+/g)].map(([cell, quoted]) => quoted ?? cell).filter((cell) => cell.trim() !== "");
  return bare.split(/[;\t]/.test(bare) ? /\s*[;\t]\s*/ : /, | ,/.test(bare) || !bare.includes(" ") ? / *, */ : / +/);
}

export function pointOf(line: Line): TablePoint {
  const [angleDeg, value, ...rest] = cellsOf(line.text).map(numberOrNaN);
  return Math.abs(angleDeg) <= 360 && Number.isFinite(value) && rest.length === 0 ? [angleDeg, value] : refuseLine(line, "an angle from -360 to 360 and a value");
}

export const extremeOf = (pick: (a: number, b: number) => number, points: readonly TablePoint[]): number => points.reduce((best, [, value]) => pick(best, value), points[0]?.[1] ?? 0);

/** The widest stretch of the circle with no point. */
export function widestGapDeg(points: readonly TablePoint[]): number {
  const sorted = points.map(([angleDeg]) => (angleDeg + 720) % 360).sort((a, b) => a - b);
  return sorted.reduce((widest, angleDeg, index) => Math.max(widest, (sorted[index + 1] ?? sorted[0] + 360) - angleDeg), 0);
}
