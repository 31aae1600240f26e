// The angle α to the GSO arc, and the other coordinates of a pfd mask (ITU-R S.1503-4, D6.4.4 and D6.4.5).
import { FORWARD, RIGHT, UP } from "../dish/angles";
import { abs, add, all, atan2, atan2Upper, div, dot2, flipSign, hypot, less, max, min, mul, mulAdd, mulSub2, neg, scale, sqrt, square, sub } from "../math/f32";
import { F32_COLUMN, both, get, put } from "../math/lanes";
import { ARC_END_TAN, STATION, STATION_X, STATION_Z, TO_MERIDIAN, station } from "./view";

/** From the station to the satellite, in GSO radii, with x in the station's meridian. */
const X = memory.data(F32_COLUMN, 16), Y = memory.data(F32_COLUMN, 16), Z = memory.data(F32_COLUMN, 16);
/** tan(λ/2), where λ is the longitude of the nearest point of the arc, from the station's meridian. */
const ARC_TAN = memory.data(F32_COLUMN, 16);
const LINEAR = memory.data(F32_COLUMN, 16), CUBIC = memory.data(F32_COLUMN, 16);

export const ALPHA_DEG = memory.data(F32_COLUMN, 16);
export const SIN_LATITUDE = memory.data(F32_COLUMN, 16);
/** Azimuth, for a mask of that type; and ΔLong or elevation. */
export const AZIMUTH_DEG = memory.data(F32_COLUMN, 16), MASK_C_DEG = memory.data(F32_COLUMN, 16);

@inline function turned(row: i32, at: usize): v128 {
  const first = TO_MERIDIAN + 3 * row;
  return mulAdd(get(RIGHT + at), station(first), dot2(get(UP + at), station(first + 1), get(FORWARD + at), station(first + 2)));
}

export function turnToMeridian(end: usize): void {
  for (let at: usize = 0; at < end; at += 16) {
    put(X + at, turned(0, at));
    put(Y + at, turned(1, at));
    put(Z + at, turned(2, at));
  }
}

@inline function sideways(at: usize): v128 { return max(abs(get(Y + at)), all(1e-12)); }

/**
 * On the satellite's side of the meridian, the angle is least where t = tan(λ/2) solves
 * near·|y| + a₁·t + a₃·t³ − far·|y|·t⁴ = 0. Above the horizon that has one positive root, and is concave
 * if the root is on the visible arc. It nearly factors into two quadratics, which gives Newton's method its start.
 */
function findNearestArcPoint(end: usize): void {
  const stationX = load<f32>(STATION, STATION_X * 4), stationZ = load<f32>(STATION, STATION_Z * 4);
  const mean = stationX * stationX + stationZ * stationZ + 1, near = mean - stationX * 2, far = mean + stationX * 2;
  const spread = all(4 * near * Mathf.sqrt(near * far)), arcEnd = station(ARC_END_TAN);
  for (let at: usize = 0; at < end; at += 16) {
    const x = get(X + at), y = sideways(at);
    const lift = scale(dot2(x, station(STATION_X), get(Z + at), station(STATION_Z)), 2 * stationX);
    const linear = sub(lift, scale(x, 2 * (mean - stationX)));
    put(LINEAR + at, linear);
    put(CUBIC + at, sub(lift, scale(x, 2 * (mean + stationX))));
    const divisor = max(sub(sqrt(mulAdd(spread, square(y), square(linear))), linear), all(1e-30));
    put(ARC_TAN + at, min(div(scale(y, 2 * near), divisor), arcEnd));
  }
  for (let round = 0; round < 3; round++) {
    for (let at: usize = 0; at < end; at += 16) {
      const t = get(ARC_TAN + at), y = sideways(at), linear = get(LINEAR + at), cubic = get(CUBIC + at);
      const quartic = mul(scale(y, far), t), tSquared = square(t);
      const value = mulAdd(mulAdd(sub(cubic, quartic), tSquared, linear), t, scale(y, near));
      const fall = max(sub(mul(sub(scale(quartic, 4), scale(cubic, 3)), tSquared), linear), all(1e-30));
      put(ARC_TAN + at, min(max(add(t, div(value, fall)), all(0)), arcEnd));
    }
  }
}

/** α is positive south of the arc. */
export function findAlpha(end: usize): void {
  findNearestArcPoint(end);
  const isSouthern = i32x4.splat(load<f32>(STATION, STATION_Z * 4) < 0 ? -1 : 0);
  for (let at: usize = 0; at < end; at += 16) {
    const x = get(X + at), y = abs(get(Y + at)), z = get(Z + at), t = get(ARC_TAN + at);
    const weight = add(all(1), square(t));
    const arcX = sub(sub(all(2), weight), mul(weight, station(STATION_X))), arcY = add(t, t), arcZ = neg(mul(weight, station(STATION_Z)));
    const crossX = mulSub2(y, arcZ, z, arcY), crossY = mulSub2(z, arcX, x, arcZ), crossZ = mulSub2(x, arcY, y, arcX);
    put(LINEAR + at, sqrt(add(square(crossX), dot2(crossY, crossY, crossZ, crossZ))));
    put(CUBIC + at, mulAdd(x, arcX, dot2(y, arcY, z, arcZ)));
  }
  for (let at: usize = 0; at < end; at += 16) {
    // Where the line of sight meets the equator's plane, times z.
    const z = get(Z + at), meetX = mulSub2(station(STATION_X), z, station(STATION_Z), get(X + at)), meetY = mul(station(STATION_Z), get(Y + at));
    const meetsInside = both(less(flipSign(z, isSouthern), all(0)), less(dot2(meetX, meetX, meetY, meetY), square(z)));
    put(ALPHA_DEG + at, flipSign(atan2Upper(get(LINEAR + at), get(CUBIC + at)), v128.not(v128.xor(meetsInside, isSouthern))));
  }
}

export function findMaskCoordinates(end: usize, isByAlpha: bool): void {
  for (let at: usize = 0; at < end; at += 16) {
    const x = add(get(X + at), station(STATION_X)), y = get(Y + at), z = add(get(Z + at), station(STATION_Z));
    const axialSquared = dot2(x, x, y, y), radius = sqrt(mulAdd(z, z, axialSquared));
    put(SIN_LATITUDE + at, div(z, radius));
    if (isByAlpha) {
      const t = flipSign(get(ARC_TAN + at), less(y, all(0))), arcCos = sub(all(1), square(t)), arcSin = add(t, t);
      put(MASK_C_DEG + at, atan2(mulSub2(arcSin, x, arcCos, y), dot2(arcCos, x, arcSin, y)));
    } else {
      // The station as the satellite sees it, each times the satellite's radius and its distance from the axis.
      const east = neg(mul(mul(y, station(STATION_X)), radius));
      const north = mulSub2(station(STATION_Z), axialSquared, mul(z, x), station(STATION_X));
      const down = mul(mulAdd(get(X + at), x, dot2(y, y, get(Z + at), z)), sqrt(axialSquared));
      put(AZIMUTH_DEG + at, atan2(east, down));
      put(MASK_C_DEG + at, atan2(north, hypot(east, down)));
    }
  }
}
