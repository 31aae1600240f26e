// Two float64 lanes. Angles are degrees.
import { atanSeries64, cosSeries64, sinSeries64 } from "./polynomials";

@inline export function all(value: f64): v128 { return f64x2.splat(value); }
@inline export function add(a: v128, b: v128): v128 { return f64x2.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f64x2.mul(a, b); }
@inline export function div(a: v128, b: v128): v128 { return f64x2.div(a, b); }
@inline export function sqrt(a: v128): v128 { return f64x2.sqrt(a); }
@inline export function abs(a: v128): v128 { return f64x2.abs(a); }
@inline export function neg(a: v128): v128 { return f64x2.neg(a); }
@inline export function square(a: v128): v128 { return f64x2.mul(a, a); }
@inline export function scale(a: v128, factor: f64): v128 { return f64x2.mul(a, f64x2.splat(factor)); }
@inline export function mulAdd(a: v128, b: v128, c: v128): v128 { return add(mul(a, b), c); }
@inline export function dot2(a: v128, b: v128, c: v128, d: v128): v128 { return add(mul(a, b), mul(c, d)); }
@inline export function mulSub2(a: v128, b: v128, c: v128, d: v128): v128 { return sub(mul(a, b), mul(c, d)); }
@inline export function hypot(a: v128, b: v128): v128 { return sqrt(dot2(a, a, b, b)); }
@inline export function less(a: v128, b: v128): v128 { return f64x2.lt(a, b); }
@inline export function atMost(a: v128, b: v128): v128 { return f64x2.le(a, b); }
@inline export function min(a: v128, b: v128): v128 { return f64x2.pmin(a, b); }
@inline export function max(a: v128, b: v128): v128 { return f64x2.pmax(a, b); }

/** Exact. An odd multiple of 180 may come out with either sign. */
@inline export function wrap180(angleDeg: v128): v128 {
  return sub(angleDeg, scale(f64x2.nearest(scale(angleDeg, 1.0 / 360)), 360));
}

/** Adding 1.5·2⁵² rounds to a whole number and leaves it in the low bits. */
const ROUNDING_BIAS: f64 = 6755399441055744;

/** Stores the sine and cosine of any angle; both are exact at multiples of 90. */
@inline export function storeSinCos(angleDeg: v128, sinAt: usize, cosAt: usize): void {
  const quadrant = mulAdd(angleDeg, all(1.0 / 90), all(ROUNDING_BIAS));
  const restDeg = sub(angleDeg, scale(sub(quadrant, all(ROUNDING_BIAS)), 90));
  const restSquared = square(restDeg);
  const sine = mul(restDeg, sinSeries64(restSquared));
  const cosine = mulAdd(restSquared, cosSeries64(restSquared), all(1));
  const oddSign = i64x2.shl(quadrant, 63);
  const halfTurnSign = i64x2.shl(i64x2.shr_u(quadrant, 1), 63);
  const swap = v128.and(v128.xor(sine, cosine), i64x2.neg(i64x2.shr_u(oddSign, 63)));
  v128.store(sinAt, v128.xor(v128.xor(sine, swap), halfTurnSign));
  v128.store(cosAt, v128.xor(v128.xor(cosine, swap), v128.xor(halfTurnSign, oddSign)));
}

/** Sines and cosines of a column of angles, which `sines` or `cosines` may overwrite. */
export function sinCosColumn(rows: i32, anglesDeg: usize, sines: usize, cosines: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) storeSinCos(v128.load(anglesDeg + at), sines + at, cosines + at);
}

/** −180 to 180, and 0 for a null vector. */
@inline export function atan2(y: v128, x: v128): v128 {
  const height = abs(y), width = abs(x);
  const low = min(height, width), high = max(max(height, width), all(1e-300));
  const upperHalf = less(scale(high, Math.SQRT2 - 1), low);
  const tangent = div(sub(low, v128.and(upperHalf, high)), add(high, v128.and(upperHalf, low)));
  const octantDeg = mulAdd(tangent, atanSeries64(square(tangent)), v128.and(upperHalf, all(45)));
  const quadrantDeg = abs(sub(v128.and(less(width, height), all(90)), octantDeg));
  const sizeDeg = abs(sub(v128.and(less(x, all(0)), all(180)), quadrantDeg));
  return v128.xor(sizeDeg, v128.and(less(y, all(0)), i64x2.splat(0x8000000000000000)));
}
