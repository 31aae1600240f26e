// Columns, masks, and moves between float64 and float32 lanes.

/** Rows that a kernel takes in one call. Columns are this long, so a last, partly filled vector is safe to touch. */
export const BLOCK_ROWS: i32 = 2048;
export const F32_COLUMN: i32 = BLOCK_ROWS * 4;
export const F64_COLUMN: i32 = BLOCK_ROWS * 8;

@inline export function get(address: usize): v128 { return v128.load(address); }
@inline export function put(address: usize, value: v128): void { v128.store(address, value); }

@inline export function pick(mask: v128, then: v128, otherwise: v128): v128 { return v128.bitselect(then, otherwise, mask); }
@inline export function both(a: v128, b: v128): v128 { return v128.and(a, b); }
@inline export function either(a: v128, b: v128): v128 { return v128.or(a, b); }
@inline export function unless(a: v128, mask: v128): v128 { return v128.andnot(a, mask); }

/** Turns the masked lanes to NaN, which asks the caller to redo those rows with the float64 model. */
@inline export function doubt(value: v128, mask: v128): v128 { return v128.or(value, mask); }
@inline export function isDoubted(value: v128): v128 { return f32x4.ne(value, value); }

@inline export function narrow(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}
@inline export function narrowMask(low: v128, high: v128): v128 { return v128.shuffle<f32>(low, high, 0, 2, 4, 6); }
@inline export function getNarrow(address: usize): v128 { return narrow(v128.load(address), v128.load(address, 16)); }

@inline export function widenLow(value: v128): v128 { return f64x2.promote_low_f32x4(value); }
@inline export function widenHigh(value: v128): v128 { return f64x2.promote_low_f32x4(v128.shuffle<f64>(value, value, 1, 1)); }
@inline export function putWide(address: usize, value: v128): void {
  v128.store(address, widenLow(value));
  v128.store(address, widenHigh(value), 16);
}

/** Element `index` of a record of float32 or float64 constants, in every lane. */
@inline export function field32(record: usize, index: i32): v128 { return v128.load32_splat(record + (<usize>index << 2)); }
@inline export function field64(record: usize, index: i32): v128 { return v128.load64_splat(record + (<usize>index << 3)); }
