// HF curtain antennas, in float64 lanes: phases reach tens of radians, and float32 would blur the slopes into each null.
// src/models/hf/curtain.ts has the formulas in their plain form.
import * as single from "../math/f32";
import { abs, add, all, atMost, div, dot2, hypot, less, min, mul, mulAdd, mulSub2, scale, sinCosColumn, sqrt, square, storeSinCos, sub } from "../math/f64";
import { F64_COLUMN, both, get, narrow, pick, put, unless, widenLow } from "../math/lanes";

// The float64 record of an antenna, as src/kernels/hf.ts writes it.
const RATIO = 0, LENGTH = 1, ELEMENTS = 2, ROWS = 3, MEAN_HEIGHT = 4, SIN_SLEW = 5, COS_END = 6, PERMITTIVITY = 7, LOSS = 8, REFLECTOR = 9;
const IS_OMNI = 10, PEAK_POWER = 11, PEAK_DBI = 12, FLOOR_FROM_DEG = 13, FLOOR_TO_DEG = 14;
const SCREEN: f64 = 1, TUNED: f64 = 2;

const SINES = memory.data(F64_COLUMN, 16), COSINES = memory.data(F64_COLUMN, 16), SPARE = memory.data(F64_COLUMN, 16), PHASE_DEG = memory.data(F64_COLUMN, 16);

/** One field of the two lanes' records. `antennas` is a column of 32-bit addresses. */
@inline function field(antennas: usize, at: usize, index: i32): v128 {
  const pair = antennas + (at >> 1), offset = <usize>index << 3;
  return v128.load64_lane(load<usize>(pair, 4) + offset, v128.load64_zero(load<usize>(pair) + offset), 1);
}

/** Fills four successive columns at `direction`: the azimuth's sine and cosine, then the elevation's. Type 25 is always seen from the front. */
export function curtainResolve(rows: i32, antennas: usize, azimuthDeg: usize, elevationDeg: usize, direction: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    storeSinCos(unless(get(azimuthDeg + at), less(all(0), field(antennas, at, IS_OMNI))), direction + at, direction + F64_COLUMN + at);
  }
  sinCosColumn(rows, elevationDeg, direction + 2 * F64_COLUMN, direction + 3 * F64_COLUMN);
}

/** Multiplies by sin²(N·x)/sin²(x), for x in PHASE_DEG and N in the record. */
function applyArray(rows: i32, antennas: usize, countField: i32, power: usize): void {
  const end = <usize>rows << 3;
  sinCosColumn(rows, PHASE_DEG, SINES, COSINES);
  for (let at: usize = 0; at < end; at += 16) storeSinCos(mul(get(PHASE_DEG + at), field(antennas, at, countField)), SPARE + at, COSINES + at);
  for (let at: usize = 0; at < end; at += 16) {
    const sine = get(SINES + at);
    put(power + at, mul(get(power + at), square(pick(less(abs(sine), all(1e-7)), field(antennas, at, countField), div(get(SPARE + at), sine)))));
  }
}

/** |a + w + (a − w)·e|² / |a + w|², where e is in COSINES and SINES. */
@inline function withImage(at: usize, aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  const sumRe = add(aRe, wRe), sumIm = add(aIm, wIm), restRe = sub(aRe, wRe), restIm = sub(aIm, wIm), eRe = get(COSINES + at), eIm = get(SINES + at);
  const re = add(sumRe, mulSub2(restRe, eRe, restIm, eIm)), im = add(sumIm, dot2(restRe, eIm, restIm, eRe));
  return div(dot2(re, re, im, im), dot2(sumRe, sumRe, sumIm, sumIm));
}

function applyGround(rows: i32, antennas: usize, direction: usize, isPerfect: bool, power: usize): void {
  const end = <usize>rows << 3, sinEl = direction + 2 * F64_COLUMN;
  for (let at: usize = 0; at < end; at += 16) storeSinCos(scale(mul(get(PHASE_DEG + at), field(antennas, at, MEAN_HEIGHT)), -8), SINES + at, COSINES + at);
  for (let at: usize = 0; at < end; at += 16) {
    const z = get(sinEl + at), permittivity = field(antennas, at, PERMITTIVITY), loss = field(antennas, at, LOSS);
    let horizontal = scale(sub(all(1), get(COSINES + at)), 2), vertical = horizontal;
    if (!isPerfect) {
      const under = add(sub(permittivity, all(1)), square(z));
      const wRe = sqrt(scale(add(hypot(under, loss), under), 0.5)), wIm = div(loss, add(wRe, wRe));
      horizontal = withImage(at, z, all(0), wRe, wIm);
      // The vertical part has 1 − Rv·e, which is the same form with its terms exchanged.
      vertical = withImage(at, wRe, wIm, mul(permittivity, z), mul(loss, z));
    }
    put(power + at, mul(get(power + at), dot2(square(mul(get(direction + at), z)), vertical, square(get(direction + F64_COLUMN + at)), horizontal)));
  }
}

function applyReflector(rows: i32, antennas: usize, direction: usize, power: usize): void {
  const end = <usize>rows << 3, cosAz = direction + F64_COLUMN, cosEl = direction + 3 * F64_COLUMN;
  for (let at: usize = 0; at < end; at += 16) {
    const forward = mul(get(cosAz + at), get(cosEl + at)), isTuned = f64x2.eq(field(antennas, at, REFLECTOR), all(TUNED));
    storeSinCos(mul(field(antennas, at, RATIO), pick(isTuned, scale(sub(all(1), forward), 90), scale(forward, 180))), SINES + at, COSINES + at);
  }
  for (let at: usize = 0; at < end; at += 16) {
    const reflector = field(antennas, at, REFLECTOR), cosine = get(COSINES + at), x = scale(mul(field(antennas, at, RATIO), get(cosEl + at)), 0.16695);
    const through = div(x, sqrt(mulAdd(x, x, all(1)))), back = sub(all(1), through);
    const screen = pick(less(all(0), mul(get(cosAz + at), get(cosEl + at))), mulAdd(back, sub(back, add(cosine, cosine)), all(1)), square(through));
    const factor = pick(f64x2.eq(reflector, all(SCREEN)), screen, pick(f64x2.eq(reflector, all(TUNED)), mulAdd(cosine, all(1.4), all(1.49)), all(1)));
    put(power + at, mul(get(power + at), factor));
  }
}

/** The unnormalised power pattern P, in the directions that `curtainResolve` gave. */
export function curtainPower(rows: i32, antennas: usize, direction: usize, isGroundPerfect: bool, power: usize): void {
  const end = <usize>rows << 3, sinEl = direction + 2 * F64_COLUMN, cosEl = direction + 3 * F64_COLUMN;
  for (let at: usize = 0; at < end; at += 16) {
    const endDeg = scale(mul(field(antennas, at, RATIO), field(antennas, at, LENGTH)), 90), along = mul(get(direction + at), get(cosEl + at));
    storeSinCos(mul(endDeg, along), SINES + at, COSINES + at);
    const across = sub(all(1), square(along));
    put(power + at, unless(square(div(sub(get(COSINES + at), field(antennas, at, COS_END)), across)), less(across, all(1e-12))));
    put(PHASE_DEG + at, mul(endDeg, sub(along, mul(get(cosEl + at), field(antennas, at, SIN_SLEW)))));
  }
  applyArray(rows, antennas, ELEMENTS, power);
  for (let at: usize = 0; at < end; at += 16) put(PHASE_DEG + at, scale(mul(field(antennas, at, RATIO), get(sinEl + at)), 90));
  applyArray(rows, antennas, ROWS, power);
  applyGround(rows, antennas, direction, isGroundPerfect, power);
  applyReflector(rows, antennas, direction, power);
}

/** An antenna that the model refuses has NaN for its peak, which doubts its rows. */
export function curtainGain(rows: i32, antennas: usize, elevationDeg: usize, power: usize, floorDbi: f64, gainDbi: usize, attenuationDb: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const share = div(get(power + at), field(antennas, at, PEAK_POWER)), peakDbi = field(antennas, at, PEAK_DBI), elevation = get(elevationDeg + at);
    const patternDb = min(scale(widenLow(single.log2(narrow(share, share))), -10 * Math.LN2 / Math.LN10), all(30));
    const inMainLobe = both(atMost(field(antennas, at, FLOOR_FROM_DEG), elevation), atMost(elevation, field(antennas, at, FLOOR_TO_DEG)));
    const belowPeakDb = pick(inMainLobe, min(patternDb, sub(peakDbi, all(floorDbi))), patternDb);
    put(gainDbi + at, sub(peakDbi, belowPeakDb));
    put(attenuationDb + at, add(belowPeakDb, all(0)));
  }
}
