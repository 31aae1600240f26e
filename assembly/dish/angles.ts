// Each geometry form ends in these two float32 columns, which the pattern reads. The pattern is straight lines in log φ.
import { abs, add, all, div, dot2, less, log2, max, mul, mulAdd, sin, sinOfHalf, sqrt, square, sub } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, both, doubt, get, getNarrow, isDoubted, narrow, put } from "../math/lanes";
import { atanSeries32, logAngleSeries32 } from "../math/polynomials";

export const LOG2_PHI = memory.data(F32_COLUMN, 16);
export const SIN_THETA = memory.data(F32_COLUMN, 16);

/** sin²(φ/2). */
const HAVERSINE = memory.data(F32_COLUMN, 16);
// With d half the elevations' difference and m their mean: sin²d, sin d·cos d, cos²m and sin m·cos m.
const APART_SQUARE = memory.data(F32_COLUMN, 16), APART_PRODUCT = memory.data(F32_COLUMN, 16);
const MEAN_SQUARE = memory.data(F32_COLUMN, 16), MEAN_PRODUCT = memory.data(F32_COLUMN, 16);

export function dishFromAngles(rows: i32, phiDeg: usize, thetaDeg: usize, withTheta: bool): void {
  const end = <usize>rows << 2;
  for (let at: usize = 0; at < end; at += 16) put(LOG2_PHI + at, log2(abs(getNarrow(phiDeg + (at << 1)))));
  if (!withTheta) return;
  for (let at: usize = 0; at < end; at += 16) {
    const source = thetaDeg + (at << 1);
    put(SIN_THETA + at, sin(narrow(wide.wrap180(get(source)), wide.wrap180(get(source + 16)))));
  }
}

@inline function difference(a: usize, b: usize): v128 { return wide.sub(get(a), get(b)); }
@inline function fromPole(sumDeg: v128): v128 { return wide.sub(wide.all(180), wide.abs(sumDeg)); }

/**
 * With a = sin²(Δazimuth/2): sin²(φ/2) = (1 − a)·sin²d + a·cos²m, and sin φ·sin θ = (1 − a)·sin 2d + a·sin 2m.
 * Differences are taken in float64 and nothing cancels, so φ keeps its relative accuracy however narrow the main lobe is, at the zenith too.
 */
export function dishFromLookAngles(rows: i32, gsoAzimuthDeg: usize, gsoElevationDeg: usize, satAzimuthDeg: usize, satElevationDeg: usize): void {
  const end = <usize>rows << 2;
  for (let at: usize = 0; at < end; at += 16) {
    const gso = gsoElevationDeg + (at << 1), sat = satElevationDeg + (at << 1);
    const gsoLow = get(gso), gsoHigh = get(gso + 16), satLow = get(sat), satHigh = get(sat + 16);
    const sumLow = wide.add(satLow, gsoLow), sumHigh = wide.add(satHigh, gsoHigh);
    const sinApart = sinOfHalf(narrow(wide.sub(satLow, gsoLow), wide.sub(satHigh, gsoHigh))), apartSquare = square(sinApart);
    const cosMean = sinOfHalf(narrow(fromPole(sumLow), fromPole(sumHigh)));
    put(APART_SQUARE + at, apartSquare);
    put(APART_PRODUCT + at, mul(sinApart, sqrt(max(all(0), sub(all(1), apartSquare)))));
    put(MEAN_SQUARE + at, square(cosMean));
    put(MEAN_PRODUCT + at, mul(cosMean, sinOfHalf(narrow(sumLow, sumHigh))));
  }
  for (let at: usize = 0; at < end; at += 16) {
    const gso = gsoAzimuthDeg + (at << 1), sat = satAzimuthDeg + (at << 1);
    const a = square(sinOfHalf(narrow(wide.wrap180(difference(sat, gso)), wide.wrap180(difference(sat + 16, gso + 16))))), rest = sub(all(1), a);
    put(HAVERSINE + at, dot2(rest, get(APART_SQUARE + at), a, get(MEAN_SQUARE + at)));
    put(SIN_THETA + at, dot2(rest, get(APART_PRODUCT + at), a, get(MEAN_PRODUCT + at)));
  }
  for (let at: usize = 0; at < end; at += 16) {
    const haversine = max(get(HAVERSINE + at), all(1e-20)), cosHalf = sqrt(max(sub(all(1), haversine), all(1e-20)));
    put(SIN_THETA + at, div(get(SIN_THETA + at), mul(sqrt(haversine), cosHalf)));
    // φ / sin(φ/2) is smooth in cos(φ/2) all the way from 0 to 180°, so one series serves.
    put(LOG2_PHI + at, mulAdd(log2(haversine), all(0.5), logAngleSeries32(cosHalf)));
  }
}

/** The satellite as the dish sees it, in any unit: to the right, upwards, and along the boresight. */
export const RIGHT = memory.data(F32_COLUMN, 16);
export const UP = memory.data(F32_COLUMN, 16);
export const FORWARD = memory.data(F32_COLUMN, 16);
/** What `dishFromComponents` finds on its way. */
export const RANGE_SQUARED = memory.data(F32_COLUMN, 16);

export function dishFromComponents(rows: i32): void {
  const end = <usize>rows << 2;
  for (let at: usize = 0; at < end; at += 16) {
    const up = get(UP + at), forward = get(FORWARD + at), acrossSquared = add(square(get(RIGHT + at)), square(up));
    const rangeSquared = mulAdd(forward, forward, acrossSquared), across = sqrt(max(acrossSquared, all(1e-30)));
    put(RANGE_SQUARED + at, rangeSquared);
    put(SIN_THETA + at, div(up, across));
    // The tangent of half the angle to the nearer end of the axis, with no difference to cancel.
    const tangent = div(across, add(sqrt(rangeSquared), abs(forward)));
    put(LOG2_PHI + at, abs(sub(both(less(forward, all(0)), all(90)), mul(tangent, atanSeries32(square(tangent))))));
  }
  for (let at: usize = 0; at < end; at += 16) {
    const halfDeg = get(LOG2_PHI + at);
    put(LOG2_PHI + at, doubt(log2(add(halfDeg, halfDeg)), isDoubted(halfDeg)));
  }
}
