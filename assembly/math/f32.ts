// Four float32 lanes. Angles are degrees. A mask has all bits set in the lanes where it holds.
import { atanSeries32, exp2Series32, halfSinSeries32, log2Series32, sinSeries32 } from "./polynomials";

/** 10·log10(2): decibels of power per unit of log2. */
export const DB_PER_OCTAVE: f32 = 3.01029996;

@inline export function all(value: f32): v128 { return f32x4.splat(value); }
@inline export function add(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline export function div(a: v128, b: v128): v128 { return f32x4.div(a, b); }
@inline export function sqrt(a: v128): v128 { return f32x4.sqrt(a); }
@inline export function abs(a: v128): v128 { return f32x4.abs(a); }
@inline export function neg(a: v128): v128 { return f32x4.neg(a); }
@inline export function square(a: v128): v128 { return f32x4.mul(a, a); }
@inline export function scale(a: v128, factor: f32): v128 { return f32x4.mul(a, f32x4.splat(factor)); }
@inline export function mulAdd(a: v128, b: v128, c: v128): v128 { return add(mul(a, b), c); }
@inline export function dot2(a: v128, b: v128, c: v128, d: v128): v128 { return add(mul(a, b), mul(c, d)); }
@inline export function mulSub2(a: v128, b: v128, c: v128, d: v128): v128 { return sub(mul(a, b), mul(c, d)); }
@inline export function hypot(a: v128, b: v128): v128 { return sqrt(dot2(a, a, b, b)); }
@inline export function less(a: v128, b: v128): v128 { return f32x4.lt(a, b); }
@inline export function atMost(a: v128, b: v128): v128 { return f32x4.le(a, b); }

// One instruction each on x86, unlike f32x4.min and max. A NaN in `a` is kept.
@inline export function min(a: v128, b: v128): v128 { return f32x4.pmin(a, b); }
@inline export function max(a: v128, b: v128): v128 { return f32x4.pmax(a, b); }

@inline export function near(a: v128, b: v128, margin: f32): v128 { return less(abs(sub(a, b)), all(margin)); }

/** `value`, negated where `source` has its sign bit set. */
@inline export function flipSign(value: v128, source: v128): v128 {
  return v128.xor(value, v128.and(source, i32x4.splat(0x80000000)));
}

/** For |angle| ≤ 90. */
@inline export function sinQuadrant(angleDeg: v128): v128 { return mul(angleDeg, sinSeries32(square(angleDeg))); }

/** For |angle| ≤ 180. */
@inline export function sinOfHalf(angleDeg: v128): v128 { return mul(angleDeg, halfSinSeries32(square(angleDeg))); }

/** For |angle| ≤ 180. */
@inline export function sin(angleDeg: v128): v128 {
  const size = abs(angleDeg);
  return flipSign(sinQuadrant(min(size, sub(all(180), size))), angleDeg);
}

/** For |angle| ≤ 180. */
@inline export function cos(angleDeg: v128): v128 { return sinQuadrant(sub(all(90), abs(angleDeg))); }

@inline export function wrap180(angleDeg: v128): v128 {
  return sub(angleDeg, scale(f32x4.nearest(scale(angleDeg, 1.0 / 360)), 360));
}

/** atan2 for y ≥ 0: 0 to 180, and 0 for a null vector. */
@inline export function atan2Upper(y: v128, x: v128): v128 {
  const width = abs(x);
  const tangent = div(min(y, width), max(max(y, width), all(1e-37)));
  const octantDeg = mul(tangent, atanSeries32(square(tangent)));
  const quadrantDeg = abs(sub(v128.and(less(width, y), all(90)), octantDeg));
  return abs(sub(v128.and(less(x, all(0)), all(180)), quadrantDeg));
}

@inline export function atan2(y: v128, x: v128): v128 { return flipSign(atan2Upper(abs(y), x), y); }

/** For x ≥ 0; 0 gives −127. A NaN does not survive. */
@inline export function log2(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, i32x4.splat(0x3f3504f3)), 23);
  const offset = sub(i32x4.sub(x, i32x4.shl(exponent, 23)), all(1));
  return mulAdd(offset, log2Series32(offset), f32x4.convert_i32x4_s(exponent));
}

/** Adding 1.5·2²³ rounds to a whole number and leaves it in the low bits. */
export const ROUNDING_BIAS: f32 = 12582912;

/** For x < 127; never less than 2^−120. */
@inline export function exp2(x: v128): v128 {
  const bounded = max(x, all(-120));
  const biased = add(bounded, all(ROUNDING_BIAS));
  return i32x4.add(exp2Series32(sub(bounded, sub(biased, all(ROUNDING_BIAS)))), i32x4.shl(biased, 23));
}
