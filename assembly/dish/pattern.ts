// BO.1443 Annex 1 and S.1428 in float32, from log2 φ. Rows beside a step are doubted when `doubtSteps` is set.
import { DB_PER_OCTAVE, abs, add, all, atMost, exp2, less, log2, max, min, mul, mulAdd, near, scale, square, sub } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, both, doubt, either, field32, get, getNarrow, isDoubted, narrowMask, pick, put, unless } from "../math/lanes";
import { widenColumn } from "../columns";
import { LOG2_PHI, SIN_THETA } from "./angles";

export const GAIN_DBI = memory.data(F32_COLUMN, 16);

// The float32 record of one dish, as src/kernels/dish.ts writes it.
const LOG2_SIZE = 0, PEAK_DBI = 1, PLATEAU_DBI = 2, LOG2_SIDE_LOBE_START = 3, LOG2_SIDE_LOBE_END = 4;
const OUTER_LINE_DBI = 5, FRONT_DBI = 6, SPILLOVER_DBI = 7, BACK_DBI = 8, HAS_REAR_LOBES = 9;

/** In octaves; about five times the largest error of log2 φ. */
const STEP_MARGIN: f32 = 1.5e-5;
const LOG2_33_1: f32 = 5.04875931, LOG2_34_1: f32 = 5.09169983, LOG2_36_3: f32 = 5.18189764, LOG2_50: f32 = 5.64385619, LOG2_80: f32 = 6.32192809;
const LOG2_90: f32 = 6.4918531, LOG2_120: f32 = 6.9068906, LOG2_180: f32 = 7.4918531;
/** sin 56.25°: above it, θ lies in the sector whose lobe peaks at φ = 90°. */
export const SIN_SECTOR_EDGE: f32 = 0.83146961;

/** Far from the axis it is only low, and never overflows. */
@inline function mainLobe(log2Phi: v128, log2Size: v128, peakDbi: v128): v128 {
  return sub(peakDbi, scale(square(exp2(min(add(log2Phi, log2Size), all(20)))), 0.0025));
}

@inline function sideLobe(log2Phi: v128): v128 { return sub(all(29), scale(log2Phi, 2.5 * DB_PER_OCTAVE)); }

/** 34 − 30·log φ takes over where it is lower, from 10°. Dishes without it pass a level that never is. */
@inline function sideLobes(log2Phi: v128, outerDbi: v128): v128 { return min(sideLobe(log2Phi), sub(outerDbi, scale(log2Phi, 3 * DB_PER_OCTAVE))); }

@inline function steppedTail(log2Phi: v128, frontDbi: v128, spilloverDbi: v128, backDbi: v128): v128 {
  return pick(less(log2Phi, all(LOG2_80)), frontDbi, pick(less(log2Phi, all(LOG2_120)), spilloverDbi, backDbi));
}

@inline function nearTailStep(log2Phi: v128): v128 {
  return near(abs(sub(log2Phi, all((LOG2_120 + LOG2_80) / 2))), all((LOG2_120 - LOG2_80) / 2), STEP_MARGIN);
}

/** The lines M1 to M6: up from −10 dBi at 50° to the lobe's top, then down to −17 dBi at 180°. */
@inline function rearLobes(log2Phi: v128, sinTheta: v128): v128 {
  const lift = max(all(0), sinTheta), inSector = atMost(all(SIN_SECTOR_EDGE), sinTheta);
  const perRise = add(all(8 / (LOG2_120 - LOG2_50)), both(inSector, all(8 / (LOG2_90 - LOG2_50) - 8 / (LOG2_120 - LOG2_50))));
  const perFall = add(all(8 / (LOG2_180 - LOG2_120)), both(inSector, all(8 / (LOG2_180 - LOG2_90) - 8 / (LOG2_180 - LOG2_120))));
  const rising = mulAdd(mul(add(lift, all(2.0 / 8)), perRise), max(sub(log2Phi, all(LOG2_50)), all(0)), all(-10));
  return min(rising, mulAdd(mul(add(lift, all(9.0 / 8)), perFall), sub(all(LOG2_180), log2Phi), all(-17)));
}

/** θ loses its meaning towards φ = 180°, so the margin round the sector's edge grows there, and takes in all of the last degree. */
@inline function nearRearStep(log2Phi: v128, sinTheta: v128): v128 {
  return less(mul(abs(sub(sinTheta, all(SIN_SECTOR_EDGE))), sub(square(sub(all(LOG2_180), log2Phi)), all(6.5e-5))), all(1e-5));
}

/** The gain from the side lobes outwards, and whether φ is beside their end. A NaN in φ picks the side lobe, which keeps it. */
@inline function putOuterGain(at: usize, log2Phi: v128, log2End: v128, sideDbi: v128, tailDbi: v128, nearStep: v128, doubtSteps: bool): void {
  const gainDbi = pick(atMost(log2End, log2Phi), tailDbi, sideDbi);
  put(GAIN_DBI + at, doubtSteps ? doubt(gainDbi, either(nearStep, near(log2Phi, log2End, STEP_MARGIN))) : gainDbi);
}

/** Fills GAIN_DBI from LOG2_PHI and SIN_THETA. */
@inline export function gainOfOneDish(rows: i32, dish: usize, doubtSteps: bool): void {
  const end = <usize>rows << 2, log2End = field32(dish, LOG2_SIDE_LOBE_END);
  if (load<f32>(dish, HAS_REAR_LOBES * 4) != 0) {
    for (let at: usize = 0; at < end; at += 16) {
      const log2Phi = get(LOG2_PHI + at), sinTheta = get(SIN_THETA + at);
      putOuterGain(at, log2Phi, log2End, sideLobe(log2Phi), rearLobes(log2Phi, sinTheta), nearRearStep(log2Phi, sinTheta), doubtSteps);
    }
  } else {
    const frontDbi = field32(dish, FRONT_DBI), spilloverDbi = field32(dish, SPILLOVER_DBI), backDbi = field32(dish, BACK_DBI), outerDbi = field32(dish, OUTER_LINE_DBI);
    for (let at: usize = 0; at < end; at += 16) {
      const log2Phi = get(LOG2_PHI + at);
      putOuterGain(at, log2Phi, log2End, sideLobes(log2Phi, outerDbi), steppedTail(log2Phi, frontDbi, spilloverDbi, backDbi), nearTailStep(log2Phi), doubtSteps);
    }
  }
  // Few rows fall in the main lobe, so only their quads pay for it.
  const log2Start = field32(dish, LOG2_SIDE_LOBE_START), log2Reach = add(log2Start, all(STEP_MARGIN));
  for (let at: usize = 0; at < end; at += 16) {
    const log2Phi = get(LOG2_PHI + at);
    if (i32x4.bitmask(less(log2Phi, log2Reach)) == 0) continue;
    const coreDbi = max(mainLobe(log2Phi, field32(dish, LOG2_SIZE), field32(dish, PEAK_DBI)), field32(dish, PLATEAU_DBI));
    const gainDbi = pick(less(log2Phi, log2Start), coreDbi, get(GAIN_DBI + at));
    put(GAIN_DBI + at, doubtSteps ? doubt(gainDbi, near(log2Phi, log2Start, STEP_MARGIN)) : gainDbi);
  }
}

export function dishGain(rows: i32, dish: usize, gainDbi: usize): void {
  gainOfOneDish(rows, dish, true);
  widenColumn(rows, GAIN_DBI, gainDbi);
}

@inline function above(column: usize, limit: f64): v128 {
  return narrowMask(wide.less(wide.all(limit), get(column)), wide.less(wide.all(limit), get(column + 16)));
}

/** A different dish on each row. The size range is decided in float64. A dish below the pattern's range is doubted, so that the model refuses it. */
export function dishGainByRow(rows: i32, dOverLambda: usize, isS1428: bool, smallest: f64, gainDbi: usize): void {
  const end = <usize>rows << 2;
  for (let at: usize = 0; at < end; at += 16) {
    const log2Phi = get(LOG2_PHI + at);
    const large = above(dOverLambda + (at << 1), 100), beyondSmall = above(dOverLambda + (at << 1), isS1428 ? 25 : 25.5);
    const frontDbi = pick(large, all(-12), all(-9));
    let tailDbi = steppedTail(log2Phi, frontDbi, pick(large, all(-7), all(-4)), frontDbi), unsure = nearTailStep(log2Phi);
    let log2End = pick(large, all(LOG2_34_1), all(LOG2_33_1));
    if (isS1428) {
      tailDbi = pick(beyondSmall, tailDbi, steppedTail(log2Phi, all(-9), all(-5), all(-5)));
    } else {
      const sinTheta = get(SIN_THETA + at);
      tailDbi = pick(beyondSmall, tailDbi, rearLobes(log2Phi, sinTheta));
      unsure = either(unsure, unless(either(isDoubted(sinTheta), nearRearStep(log2Phi, sinTheta)), beyondSmall));
      log2End = pick(beyondSmall, log2End, all(LOG2_36_3));
    }
    putOuterGain(at, log2Phi, log2End, sideLobes(log2Phi, pick(large, all(34), all(1000))), tailDbi, unsure, true);
  }
  const smallPeakDb = all(isS1428 ? 7.7 : 8.1), largePeakDb = all(isS1428 ? 8.4 : 8.1);
  for (let at: usize = 0; at < end; at += 16) {
    const size = getNarrow(dOverLambda + (at << 1)), log2Size = log2(size), large = above(dOverLambda + (at << 1), 100), log2Phi = get(LOG2_PHI + at);
    // log2 of 15.85·x^−0.6, or of 95/x.
    const log2PlateauEnd = pick(large, sub(all(3.98641094), scale(log2Size, 0.6)), sub(all(6.56985561), log2Size));
    const plateauDbi = pick(large, mulAdd(log2Size, all(1.5 * DB_PER_OCTAVE), all(-1)), sideLobe(log2PlateauEnd));
    const lobeDbi = mainLobe(log2Phi, log2Size, mulAdd(log2Size, all(2 * DB_PER_OCTAVE), pick(large, largePeakDb, smallPeakDb)));
    const inCore = either(less(plateauDbi, lobeDbi), less(log2Phi, log2PlateauEnd));
    const atEdge = either(near(lobeDbi, plateauDbi, 5e-4), near(log2Phi, log2PlateauEnd, 2e-5));
    const outerDbi = get(GAIN_DBI + at), tooSmall = v128.not(above(dOverLambda + (at << 1), smallest * (1 - f64.EPSILON / 2)));
    put(GAIN_DBI + at, doubt(pick(inCore, max(lobeDbi, plateauDbi), outerDbi), either(either(atEdge, tooSmall), isDoubted(outerDbi))));
  }
  widenColumn(rows, GAIN_DBI, gainDbi);
}

export function dishSizeInWavelengths(rows: i32, diameterM: usize, frequencyGhz: usize, dOverLambda: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    put(dOverLambda + at, wide.div(wide.mul(get(diameterM + at), get(frequencyGhz + at)), wide.all(0.299792458)));
  }
}
