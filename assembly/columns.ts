// Work on whole float64 columns that every model shares.
import { all, atMost } from "./math/f64";
import { both, get, putWide } from "./math/lanes";

export function heapStart(): usize {
  return __heap_base;
}

@inline function inside(address: usize, low: v128, high: v128): v128 {
  const values = get(address);
  return both(atMost(low, values), atMost(values, high));
}

/** The first row from `row` on that is NaN or outside the range, or `rows` if there is none. */
export function findOutside(column: usize, row: i32, rows: i32, min: f64, max: f64): i32 {
  const low = all(min), high = all(max);
  for (; row + 8 <= rows; row += 8) {
    const at = column + (<usize>row << 3);
    const first = both(inside(at, low, high), inside(at + 16, low, high));
    if (i64x2.bitmask(both(first, both(inside(at + 32, low, high), inside(at + 48, low, high)))) != 3) break;
  }
  for (; row < rows; row++) {
    const value = load<f64>(column + (<usize>row << 3));
    if (!(value >= min && value <= max)) break;
  }
  return row;
}

export function widenColumn(rows: i32, source: usize, target: usize): void {
  for (let at: usize = 0; at < <usize>rows << 2; at += 16) putWide(target + (at << 1), get(source + at));
}

/** Looks int32 codes up in a float64 table of `entries`, whose first is for code −1. Stops at a negative value, and returns its row. */
export function translateCodes(codes: usize, row: i32, rows: i32, table: usize, entries: u32, target: usize): i32 {
  for (; row < rows; row++) {
    const entry = load<u32>(codes + (<usize>row << 2)) + 1;
    if (entry >= entries) break;
    const value = load<f64>(table + (<usize>entry << 3));
    if (value < 0) break;
    store<f64>(target + (<usize>row << 3), value);
  }
  return row;
}
