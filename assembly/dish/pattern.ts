// BO.1443 Annex 1 and S.1428 in float32. Rows beside a step are doubted when `doubtSteps` is set.
import { DB_PER_OCTAVE, abs, add, all, atMost, less, log2, max, min, mul, mulAdd, near, scale, square, sub } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, both, doubt, either, field32, get, getNarrow, isDoubted, narrowMask, pick, put, unless } from "../math/lanes";
import { widenColumn } from "../columns";
import { PHI_DEG, SIN_THETA } from "./angles";

export const GAIN_DBI = memory.data(F32_COLUMN, 16);
const LOG2_PHI = memory.data(F32_COLUMN, 16);

// The float32 record of one dish, as src/kernels/dish.ts writes it.
const D_OVER_LAMBDA = 0, PEAK_DBI = 1, PLATEAU_DBI = 2, SIDE_LOBE_START_DEG = 3, SIDE_LOBE_END_DEG = 4;
const OUTER_LINE_DBI = 5, FRONT_DBI = 6, SPILLOVER_DBI = 7, BACK_DBI = 8, HAS_REAR_LOBES = 9;

/** About five times the largest error of φ. */
const STEP_MARGIN_DEG: f32 = 3e-4;
const LOG2_50: f32 = 5.64385619, LOG2_90: f32 = 6.4918531, LOG2_120: f32 = 6.9068906, LOG2_180: f32 = 7.4918531;
/** sin 56.25°: above it, θ lies in the sector whose lobe peaks at φ = 90°. */
export const SIN_SECTOR_EDGE: f32 = 0.83146961;

@inline function mainLobe(phiDeg: v128, dOverLambda: v128, peakDbi: v128): v128 {
  return sub(peakDbi, scale(square(mul(phiDeg, dOverLambda)), 0.0025));
}

@inline function sideLobe(log2Phi: v128): v128 { return sub(all(29), scale(log2Phi, 2.5 * DB_PER_OCTAVE)); }

/** 34 − 30·log φ takes over where it is lower, from 10°. Dishes without it pass a level that never is. */
@inline function outerSideLobe(log2Phi: v128, levelDbi: v128): v128 { return sub(levelDbi, scale(log2Phi, 3 * DB_PER_OCTAVE)); }

@inline function steppedTail(phiDeg: v128, frontDbi: v128, spilloverDbi: v128, backDbi: v128): v128 {
  return pick(less(phiDeg, all(80)), frontDbi, pick(less(phiDeg, all(120)), spilloverDbi, backDbi));
}

@inline function nearTailStep(phiDeg: v128): v128 { return near(abs(sub(phiDeg, all(100))), all(20), STEP_MARGIN_DEG); }

/** The lines M1 to M6: up from −10 dBi at 50° to the lobe's top, then down to −17 dBi at 180°. */
@inline function rearLobes(log2Phi: v128, sinTheta: v128): v128 {
  const lift = scale(max(sinTheta, all(0)), 8);
  const inSector = atMost(all(SIN_SECTOR_EDGE), sinTheta);
  const perRise = add(all(1 / (LOG2_120 - LOG2_50)), both(inSector, all(1 / (LOG2_90 - LOG2_50) - 1 / (LOG2_120 - LOG2_50))));
  const perFall = add(all(1 / (LOG2_180 - LOG2_120)), both(inSector, all(1 / (LOG2_180 - LOG2_90) - 1 / (LOG2_180 - LOG2_120))));
  const rising = mulAdd(mul(add(lift, all(2)), perRise), max(sub(log2Phi, all(LOG2_50)), all(0)), all(-10));
  return min(rising, mulAdd(mul(add(lift, all(9)), perFall), sub(all(LOG2_180), log2Phi), all(-17)));
}

/** θ loses its meaning towards φ = 180°, so the margin round the sector's edge grows there. */
@inline function nearRearStep(phiDeg: v128, sinTheta: v128): v128 {
  const fromBackSquared = square(sub(all(180), phiDeg));
  return less(mul(abs(sub(sinTheta, all(SIN_SECTOR_EDGE))), sub(fromBackSquared, all(1))), all(0.04));
}

function takeLogarithms(end: usize): void {
  for (let at: usize = 0; at < end; at += 16) put(LOG2_PHI + at, log2(get(PHI_DEG + at)));
}

/** Fills GAIN_DBI from PHI_DEG and SIN_THETA. */
@inline export function gainOfOneDish(rows: i32, dish: usize, doubtSteps: bool): void {
  const end = <usize>rows << 2;
  takeLogarithms(end);
  if (load<f32>(dish, HAS_REAR_LOBES * 4) != 0) {
    for (let at: usize = 0; at < end; at += 16) {
      const sinTheta = get(SIN_THETA + at), tailDbi = rearLobes(get(LOG2_PHI + at), sinTheta);
      put(GAIN_DBI + at, doubtSteps ? doubt(tailDbi, nearRearStep(get(PHI_DEG + at), sinTheta)) : tailDbi);
    }
  } else {
    const frontDbi = field32(dish, FRONT_DBI), spilloverDbi = field32(dish, SPILLOVER_DBI), backDbi = field32(dish, BACK_DBI);
    for (let at: usize = 0; at < end; at += 16) {
      const phiDeg = get(PHI_DEG + at), tailDbi = steppedTail(phiDeg, frontDbi, spilloverDbi, backDbi);
      put(GAIN_DBI + at, doubtSteps ? doubt(tailDbi, nearTailStep(phiDeg)) : tailDbi);
    }
  }
  const dOverLambda = field32(dish, D_OVER_LAMBDA), peakDbi = field32(dish, PEAK_DBI), plateauDbi = field32(dish, PLATEAU_DBI);
  const startDeg = field32(dish, SIDE_LOBE_START_DEG), endDeg = field32(dish, SIDE_LOBE_END_DEG), outerDbi = field32(dish, OUTER_LINE_DBI);
  const startMarginDeg = scale(startDeg, 1e-5);
  for (let at: usize = 0; at < end; at += 16) {
    const phiDeg = get(PHI_DEG + at), log2Phi = get(LOG2_PHI + at);
    const coreDbi = max(mainLobe(phiDeg, dOverLambda, peakDbi), plateauDbi);
    const sideDbi = min(sideLobe(log2Phi), outerSideLobe(log2Phi, outerDbi));
    // The comparisons are written so that a NaN in φ picks the main lobe, which keeps it.
    let gainDbi = pick(atMost(endDeg, phiDeg), get(GAIN_DBI + at), pick(atMost(startDeg, phiDeg), sideDbi, coreDbi));
    if (doubtSteps) gainDbi = doubt(gainDbi, either(near(phiDeg, endDeg, STEP_MARGIN_DEG), less(abs(sub(phiDeg, startDeg)), startMarginDeg)));
    put(GAIN_DBI + at, gainDbi);
  }
}

export function dishGain(rows: i32, dish: usize, gainDbi: usize): void {
  gainOfOneDish(rows, dish, true);
  widenColumn(rows, GAIN_DBI, gainDbi);
}

@inline function above(column: usize, limit: f64): v128 {
  return narrowMask(wide.less(wide.all(limit), get(column)), wide.less(wide.all(limit), get(column + 16)));
}

/** A different dish on each row. The size range is decided in float64. */
export function dishGainByRow(rows: i32, dOverLambda: usize, isS1428: bool, gainDbi: usize): void {
  const end = <usize>rows << 2;
  takeLogarithms(end);
  for (let at: usize = 0; at < end; at += 16) {
    const phiDeg = get(PHI_DEG + at), log2Phi = get(LOG2_PHI + at);
    const large = above(dOverLambda + (at << 1), 100), beyondSmall = above(dOverLambda + (at << 1), isS1428 ? 25 : 25.5);
    const frontDbi = pick(large, all(-12), all(-9));
    let tailDbi = doubt(steppedTail(phiDeg, frontDbi, pick(large, all(-7), all(-4)), frontDbi), nearTailStep(phiDeg));
    let endDeg = pick(large, all(34.1), all(33.1)), lacksTheta = all(0);
    if (isS1428) {
      tailDbi = pick(beyondSmall, tailDbi, doubt(steppedTail(phiDeg, all(-9), all(-5), all(-5)), nearTailStep(phiDeg)));
    } else {
      const sinTheta = get(SIN_THETA + at);
      tailDbi = pick(beyondSmall, tailDbi, doubt(rearLobes(log2Phi, sinTheta), nearRearStep(phiDeg, sinTheta)));
      lacksTheta = unless(isDoubted(sinTheta), beyondSmall);
      endDeg = pick(beyondSmall, endDeg, all(36.3));
    }
    const sideDbi = min(sideLobe(log2Phi), outerSideLobe(log2Phi, pick(large, all(34), all(1000))));
    put(GAIN_DBI + at, doubt(pick(less(phiDeg, endDeg), sideDbi, tailDbi), either(near(phiDeg, endDeg, STEP_MARGIN_DEG), either(isDoubted(phiDeg), lacksTheta))));
  }
  const smallPeakDb = all(isS1428 ? 7.7 : 8.1), largePeakDb = all(isS1428 ? 8.4 : 8.1);
  for (let at: usize = 0; at < end; at += 16) {
    const size = getNarrow(dOverLambda + (at << 1)), log2Size = log2(size), large = above(dOverLambda + (at << 1), 100);
    // log2 of 15.85·x^−0.6, or of 95/x.
    const log2PlateauEnd = pick(large, sub(all(3.98641094), scale(log2Size, 0.6)), sub(all(6.56985561), log2Size));
    const plateauDbi = pick(large, mulAdd(log2Size, all(1.5 * DB_PER_OCTAVE), all(-1)), sideLobe(log2PlateauEnd));
    const lobeDbi = mainLobe(get(PHI_DEG + at), size, mulAdd(log2Size, all(2 * DB_PER_OCTAVE), pick(large, largePeakDb, smallPeakDb)));
    const log2Phi = get(LOG2_PHI + at);
    const inCore = either(less(plateauDbi, lobeDbi), less(log2Phi, log2PlateauEnd));
    const atEdge = either(near(lobeDbi, plateauDbi, 2e-4), near(log2Phi, log2PlateauEnd, 2e-5));
    const outerDbi = get(GAIN_DBI + at);
    put(GAIN_DBI + at, doubt(pick(inCore, max(lobeDbi, plateauDbi), outerDbi), either(atEdge, either(isDoubted(size), isDoubted(outerDbi)))));
  }
  widenColumn(rows, GAIN_DBI, gainDbi);
}

/** A dish below the pattern's range is doubted, so that the model refuses it. */
export function dishSizeInWavelengths(rows: i32, diameterM: usize, frequencyGhz: usize, smallest: f64, dOverLambda: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const size = wide.div(wide.mul(get(diameterM + at), get(frequencyGhz + at)), wide.all(0.299792458));
    put(dOverLambda + at, doubt(size, wide.less(size, wide.all(smallest))));
  }
}
