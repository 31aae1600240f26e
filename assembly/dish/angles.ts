// Each geometry form ends in these two float32 columns, which the pattern reads.
import { add, all, atan2Upper, div, fromHaversine, hypot, max, mul, mulAdd, mulSub2, scale, sin, sinQuadrant, sqrt, square, sub } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, get, getNarrow, narrow, put } from "../math/lanes";

export const PHI_DEG = memory.data(F32_COLUMN, 16);
export const SIN_THETA = memory.data(F32_COLUMN, 16);

const GSO_COS_ELEVATION = memory.data(F32_COLUMN, 16);
const SAT_COS_ELEVATION = memory.data(F32_COLUMN, 16);
const AZIMUTH_HAVERSINE = memory.data(F32_COLUMN, 16);
const HAVERSINE = memory.data(F32_COLUMN, 16);

export function dishFromAngles(rows: i32, phiDeg: usize, thetaDeg: usize, withTheta: bool): void {
  const end = <usize>rows << 2;
  for (let at: usize = 0; at < end; at += 16) put(PHI_DEG + at, getNarrow(phiDeg + (at << 1)));
  if (!withTheta) return;
  for (let at: usize = 0; at < end; at += 16) {
    const source = thetaDeg + (at << 1);
    put(SIN_THETA + at, sin(narrow(wide.wrap180(get(source)), wide.wrap180(get(source + 16)))));
  }
}

@inline function difference(a: usize, b: usize): v128 { return wide.sub(get(a), get(b)); }
@inline function fromPole(elevationDeg: usize): v128 { return wide.sub(wide.all(90), wide.abs(get(elevationDeg))); }

/**
 * Differences are taken in float64 and φ comes from the haversine, so φ keeps its relative
 * accuracy however narrow the main lobe is, at the zenith too.
 */
export function dishFromLookAngles(
  rows: i32, gsoAzimuthDeg: usize, gsoElevationDeg: usize, satAzimuthDeg: usize, satElevationDeg: usize, withTheta: bool,
): void {
  const end = <usize>rows << 2;
  for (let at: usize = 0; at < end; at += 16) {
    const gso = gsoElevationDeg + (at << 1), sat = satElevationDeg + (at << 1);
    put(GSO_COS_ELEVATION + at, sinQuadrant(narrow(fromPole(gso), fromPole(gso + 16))));
    put(SAT_COS_ELEVATION + at, sinQuadrant(narrow(fromPole(sat), fromPole(sat + 16))));
    put(HAVERSINE + at, square(sinQuadrant(scale(narrow(difference(sat, gso), difference(sat + 16, gso + 16)), 0.5))));
  }
  for (let at: usize = 0; at < end; at += 16) {
    const gso = gsoAzimuthDeg + (at << 1), sat = satAzimuthDeg + (at << 1);
    const apartDeg = narrow(wide.wrap180(difference(sat, gso)), wide.wrap180(difference(sat + 16, gso + 16)));
    const haversine = square(sinQuadrant(scale(apartDeg, 0.5)));
    put(AZIMUTH_HAVERSINE + at, haversine);
    put(HAVERSINE + at, mulAdd(mul(get(GSO_COS_ELEVATION + at), get(SAT_COS_ELEVATION + at)), haversine, get(HAVERSINE + at)));
  }
  for (let at: usize = 0; at < end; at += 16) put(PHI_DEG + at, fromHaversine(get(HAVERSINE + at)));
  if (!withTheta) return;
  for (let at: usize = 0; at < end; at += 16) {
    const gsoSin = sinQuadrant(getNarrow(gsoElevationDeg + (at << 1))), satSin = sinQuadrant(getNarrow(satElevationDeg + (at << 1)));
    const cosApart = sub(all(1), scale(get(AZIMUTH_HAVERSINE + at), 2));
    const up = mulSub2(satSin, get(GSO_COS_ELEVATION + at), mul(get(SAT_COS_ELEVATION + at), gsoSin), cosApart);
    const haversine = get(HAVERSINE + at);
    const halfSinPhi = sqrt(max(mul(haversine, sub(all(1), haversine)), all(1e-30)));
    put(SIN_THETA + at, div(up, add(halfSinPhi, halfSinPhi)));
  }
}

/** The satellite as the dish sees it, in any unit: to the right, upwards, and along the boresight. */
export const RIGHT = memory.data(F32_COLUMN, 16);
export const UP = memory.data(F32_COLUMN, 16);
export const FORWARD = memory.data(F32_COLUMN, 16);

export function dishFromComponents(rows: i32): void {
  for (let at: usize = 0; at < <usize>rows << 2; at += 16) {
    const up = get(UP + at), across = hypot(get(RIGHT + at), up);
    put(SIN_THETA + at, div(up, max(across, all(1e-30))));
    put(PHI_DEG + at, atan2Upper(across, get(FORWARD + at)));
  }
}
