// HCM Annex 8B: the tda method of the Fixed Service.
import { widenColumn } from "../columns";
import { abs, add, all, atan2Upper, cos, div, dot2, flipSign, less, min, mul, sin, sqrt, square } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, F64_COLUMN, doubt, get, isDoubted, narrow, pick, put, unless } from "../math/lanes";
import { ANGLE_DEG, COSINE, SINE, attenuationOf, lookUpCuts } from "./cuts";

/** The address of each lane's horizontal and vertical cut. */
export const H_CUTS = memory.data(F32_COLUMN, 16), V_CUTS = memory.data(F32_COLUMN, 16);
export const HDA_DEG = memory.data(F32_COLUMN, 16), VDA_DEG = memory.data(F32_COLUMN, 16);
export const H_FIELD = memory.data(F32_COLUMN, 16), V_FIELD = memory.data(F32_COLUMN, 16);
export const RESULT_DB = memory.data(F32_COLUMN, 16);
const SCRATCH = memory.data(4 * F64_COLUMN, 16);

const DEG_PER_RAD: f64 = 180 / Math.PI;

@inline function addresses(column: usize): v128 {
  return v128.shuffle<u64>(i32x4.trunc_sat_f64x2_s_zero(get(column)), i32x4.trunc_sat_f64x2_s_zero(get(column + 16)), 0, 2);
}

/** Takes the cuts' addresses from float64 columns. */
export function hcmUseCuts(rows: i32, horizontal: usize, vertical: usize): void {
  for (let at: usize = 0; at < <usize>rows << 2; at += 16) {
    put(H_CUTS + at, addresses(horizontal + (at << 1)));
    put(V_CUTS + at, addresses(vertical + (at << 1)));
  }
}

/** A row with a horizon angle uses that. The mobile service takes the plain slope; the fixed one, its small angle less the Earth's curvature. */
export function hcmLinkElevation(
  rows: i32, distanceKm: usize, heightM: usize, farHeightM: usize, horizonMrad: usize, radiusKm: usize, isMobile: bool, elevationDeg: usize,
): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const distance = get(distanceKm + at), horizon = get(horizonMrad + at);
    const slope = wide.div(wide.sub(get(farHeightM + at), get(heightM + at)), wide.scale(distance, 1000));
    const directDeg = isMobile ? doubt(wide.atan2(slope, wide.all(1)), f64x2.ne(slope, slope))
      : wide.scale(wide.sub(slope, wide.div(distance, wide.scale(get(radiusKm + at), 2))), DEG_PER_RAD);
    put(elevationDeg + at, pick(f64x2.eq(horizon, horizon), wide.scale(horizon, DEG_PER_RAD / 1000), directDeg));
  }
}

/** To ±180, with 0 and +180 for whatever is within 1e-9° of them. */
@inline function reduce(angleDeg: v128): v128 {
  const signedDeg = wide.wrap180(angleDeg), sizeDeg = wide.abs(signedDeg);
  return pick(wide.atMost(wide.all(180 - 1e-9), sizeDeg), wide.all(180), unless(signedDeg, wide.atMost(sizeDeg, wide.all(1e-9))));
}

/** Reduces `from` − `to` into a float64 column, and into HDA_DEG or VDA_DEG. */
export function hcmDifferences(rows: i32, fromDeg: usize, toDeg: usize, differenceDeg: usize, isVertical: bool): void {
  const narrowed = isVertical ? VDA_DEG : HDA_DEG;
  for (let at: usize = 0; at < <usize>rows << 3; at += 32) {
    const low = reduce(wide.sub(get(fromDeg + at), get(toDeg + at))), high = reduce(wide.sub(get(fromDeg + at + 16), get(toDeg + at + 16)));
    put(differenceDeg + at, low);
    put(differenceDeg + at + 16, high);
    put(narrowed + (at >> 1), narrow(low, high));
  }
}

/** From HDA_DEG and VDA_DEG to `resultDb`. */
export function combineByTda(end: usize, horizontalCuts: usize, verticalCuts: usize, resultDb: usize): void {
  for (let at: usize = 0; at < end; at += 16) {
    const hdaDeg = get(HDA_DEG + at), vdaDeg = get(VDA_DEG + at), cosH = cos(hdaDeg);
    put(COSINE + at, mul(cosH, cos(vdaDeg)));
    put(SINE + at, sqrt(add(square(sin(abs(hdaDeg))), square(mul(cosH, sin(abs(vdaDeg)))))));
  }
  for (let at: usize = 0; at < end; at += 16) {
    const sine = get(SINE + at), hdaDeg = get(HDA_DEG + at);
    put(ANGLE_DEG + at, flipSign(atan2Upper(sine, get(COSINE + at)), hdaDeg));
    put(SINE + at, flipSign(sine, hdaDeg));
  }
  lookUpCuts(end, horizontalCuts, H_FIELD);
  for (let at: usize = 0; at < end; at += 16) {
    const turn = v128.xor(get(HDA_DEG + at), get(VDA_DEG + at));
    put(ANGLE_DEG + at, flipSign(get(ANGLE_DEG + at), turn));
    put(SINE + at, flipSign(get(SINE + at), turn));
  }
  lookUpCuts(end, verticalCuts, V_FIELD);
  for (let at: usize = 0; at < end; at += 16) {
    const horizontalDb = attenuationOf(get(H_FIELD + at)), verticalDb = attenuationOf(get(V_FIELD + at));
    const h = abs(get(HDA_DEG + at)), v = abs(get(VDA_DEG + at)), total = add(h, v);
    const meanDb = pick(less(all(0), total), div(dot2(h, horizontalDb, v, verticalDb), total), min(horizontalDb, verticalDb));
    put(resultDb + at, doubt(meanDb, isDoubted(add(total, add(horizontalDb, verticalDb)))));
  }
}

export function hcmCombine8b(rows: i32, attenuationDb: usize): void {
  combineByTda(<usize>rows << 2, H_CUTS, V_CUTS, RESULT_DB);
  widenColumn(rows, RESULT_DB, attenuationDb);
}

export function hcmReportAttenuations(rows: i32, horizontalDb: usize, verticalDb: usize): void {
  for (let at: usize = 0; at < <usize>rows << 2; at += 16) {
    put(H_FIELD + at, attenuationOf(get(H_FIELD + at)));
    put(V_FIELD + at, attenuationOf(get(V_FIELD + at)));
  }
  widenColumn(rows, H_FIELD, horizontalDb);
  widenColumn(rows, V_FIELD, verticalDb);
}

export function hcmReportTda(rows: i32, hdaDeg: usize, vdaDeg: usize, tdaDeg: usize): void {
  const sinH = SCRATCH, cosH = sinH + F64_COLUMN, sinV = cosH + F64_COLUMN, cosV = sinV + F64_COLUMN;
  wide.sinCosColumn(rows, hdaDeg, sinH, cosH);
  wide.sinCosColumn(rows, vdaDeg, sinV, cosV);
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    put(tdaDeg + at, wide.atan2(wide.hypot(get(sinH + at), wide.mul(get(cosH + at), get(sinV + at))), wide.mul(get(cosH + at), get(cosV + at))));
  }
}
