// Gain, emission, selection and the power sum over the waiting quads (ITU-R S.1503-4, D5.1.4.1).
import { FORWARD, RANGE_SQUARED, RIGHT, SIN_THETA, UP, dishFromComponents } from "../dish/angles";
import { GAIN_DBI, SIN_SECTOR_EDGE, gainOfOneDish } from "../dish/pattern";
import { DB_PER_OCTAVE, ROUNDING_BIAS, abs, add, all, atMost, div, exp2, less, log2, max, min, mul, mulAdd, neg, scale, square, sub } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, both, either, get, pick, put, putWide, unless, widenHigh, widenLow } from "../math/lanes";
import { exp2Series32 } from "../math/polynomials";
import { ALPHA_DEG, AZIMUTH_DEG, findAlpha, findMaskCoordinates, turnToMeridian } from "./arc";
import { lookUpMask } from "./mask";
import {
  BLOCK_STEPS, EXCLUSION_DEG, EXCLUSION_GAIN_DBI, IDLE_DB, LIFT_DB, MOST_QUADS, PEAK_DBI, QUAD_STEP_AT, SECTOR_GAIN_DBI, SECTOR_LIFT_DB,
  SIN_MIN_ELEVATION, STATION, isVisible, putQuad, station, zenithKm,
} from "./view";

const FLAT = 0, SPREADING = 1, ALPHA_MASK = 2;

const PLAIN_SUM = memory.data(BLOCK_STEPS * 4, 16);
/** Float64, because a mask may hold −1000 dB. */
const SUM = memory.data(BLOCK_STEPS * 8, 16);
// Masks: the satellite operates; its gain makes it count regardless; either.
const OPERATES = memory.data(F32_COLUMN, 16), IN_BEAM = memory.data(F32_COLUMN, 16), WANTED = memory.data(F32_COLUMN, 16);
const PFD_DB = memory.data(F32_COLUMN, 16);

const NOBODY_DB: f32 = -1e30;

let dish: usize = 0, maskTables: usize = 0;
let emission = FLAT;
let hasRules = false;
/** Negative for no limit. */
let coFrequency = -1;
/** The strongest operating satellites at each step, in dB, best first. The lowest bit marks one that is already in the sum. */
let ranking: usize = 0;
let rankedDepth = 0;
let waitingQuads = 0;

export function simulationSetUp(dishRecord: usize, emissionKind: i32, mask: usize, withRules: bool, mostCoFrequency: i32, rankingRoom: usize): void {
  dish = dishRecord;
  emission = emissionKind;
  maskTables = mask;
  hasRules = withRules;
  coFrequency = mostCoFrequency;
  ranking = rankingRoom;
}

/** Makes sure that one satellite's quads fit, and returns where they go. */
@inline export function makeRoom(): i32 {
  if (waitingQuads > MOST_QUADS - BLOCK_STEPS / 4) sumWaiting();
  return waitingQuads;
}
@inline export function setWaiting(quads: i32): void { waitingQuads = quads; }

@inline function stepAtOf(at: usize): usize { return <usize>load<u32>(QUAD_STEP_AT + (at >> 2)); }

/** Every visible satellite counts. */
function sumAll(end: usize): void {
  for (let at: usize = 0; at < end; at += 16) {
    let power = exp2(scale(get(GAIN_DBI + at), 1 / DB_PER_OCTAVE));
    if (emission == SPREADING) power = div(power, get(RANGE_SQUARED + at));
    const sum = PLAIN_SUM + stepAtOf(at);
    put(sum, add(get(sum), both(power, isVisible(get(UP + at), get(FORWARD + at)))));
  }
}

/** Moves to the front the quads in which some lane may count, so that α and the mask are found for those alone. */
function keepCandidates(end: usize): usize {
  let kept: usize = 0;
  for (let at: usize = 0; at < end; at += 16) {
    const gainDbi = get(GAIN_DBI + at), sinTheta = get(SIN_THETA + at), heightKm = zenithKm(get(UP + at), get(FORWARD + at));
    const inSector = atMost(all(SIN_SECTOR_EDGE), sinTheta);
    const atExclusionDbi = mulAdd(pick(inSector, station(SECTOR_LIFT_DB), station(LIFT_DB)), max(sinTheta, all(0)), pick(inSector, station(SECTOR_GAIN_DBI), station(EXCLUSION_GAIN_DBI)));
    const visible = less(all(0), heightKm);
    const inBeam = both(visible, less(min(sub(station(PEAK_DBI), all(30)), atExclusionDbi), gainDbi));
    const highEnough = both(visible, atMost(mul(square(station(SIN_MIN_ELEVATION)), get(RANGE_SQUARED + at)), square(heightKm)));
    putQuad(<i32>(kept >> 4), stepAtOf(at), get(RIGHT + at), get(UP + at), get(FORWARD + at));
    put(GAIN_DBI + kept, gainDbi);
    put(RANGE_SQUARED + kept, get(RANGE_SQUARED + at));
    put(IN_BEAM + kept, inBeam);
    put(OPERATES + kept, highEnough);
    kept += <usize>v128.any_true(either(inBeam, highEnough)) << 4;
  }
  return kept;
}

@inline function addPower(stepAt: usize, levelDb: v128, counts: v128): void {
  const octaves = max(scale(levelDb, 1 / DB_PER_OCTAVE), all(-1000));
  const biased = add(octaves, all(ROUNDING_BIAS));
  const mantissa = both(exp2Series32(sub(octaves, sub(biased, all(ROUNDING_BIAS)))), counts);
  const exponent = i32x4.shl(i32x4.add(biased, i32x4.splat(1023)), 20), zero = i32x4.splat(0);
  const sum = SUM + (stepAt << 1), inRange = both(exponent, counts);
  put(sum, wide.mulAdd(widenLow(mantissa), v128.shuffle<u32>(zero, inRange, 0, 4, 1, 5), get(sum)));
  put(sum + 16, wide.mulAdd(widenHigh(mantissa), v128.shuffle<u32>(zero, inRange, 2, 6, 3, 7), get(sum + 16)));
}

@inline function rank(stepAt: usize, entry: v128): void {
  for (let depth = 0; depth < coFrequency && v128.any_true(less(all(NOBODY_DB), entry)); depth++) {
    const row = ranking + <usize>depth * BLOCK_STEPS * 4;
    if (depth == rankedDepth) {
      for (let at: usize = 0; at < <usize>BLOCK_STEPS * 4; at += 16) put(row + at, all(NOBODY_DB));
      rankedDepth++;
    }
    const holder = get(row + stepAt);
    put(row + stepAt, max(holder, entry));
    entry = min(holder, entry);
  }
}

function sumByRules(candidatesEnd: usize): void {
  const end = keepCandidates(candidatesEnd);
  const needsAlpha = emission == ALPHA_MASK || load<f32>(STATION, EXCLUSION_DEG * 4) > 0;
  if (needsAlpha || emission >= ALPHA_MASK) turnToMeridian(end);
  if (needsAlpha) findAlpha(end);
  for (let at: usize = 0; at < end; at += 16) {
    const operates = needsAlpha ? both(get(OPERATES + at), atMost(station(EXCLUSION_DEG), abs(get(ALPHA_DEG + at)))) : get(OPERATES + at);
    put(OPERATES + at, operates);
    put(WANTED + at, either(operates, get(IN_BEAM + at)));
    const spreadingDb = emission == SPREADING ? scale(log2(get(RANGE_SQUARED + at)), DB_PER_OCTAVE) : all(0);
    put(PFD_DB + at, neg(add(spreadingDb, unless(station(IDLE_DB), operates))));
  }
  if (emission >= ALPHA_MASK) {
    findMaskCoordinates(end, emission == ALPHA_MASK);
    lookUpMask(end, maskTables, emission == ALPHA_MASK ? ALPHA_DEG : AZIMUTH_DEG, WANTED, PFD_DB);
  }
  const lowestBit = i32x4.splat(1);
  for (let at: usize = 0; at < end; at += 16) {
    const levelDb = add(get(PFD_DB + at), get(GAIN_DBI + at)), stepAt = stepAtOf(at), inBeam = get(IN_BEAM + at);
    const counts = coFrequency < 0 ? get(WANTED + at) : inBeam;
    if (v128.any_true(counts)) addPower(stepAt, levelDb, counts);
    rank(stepAt, pick(get(OPERATES + at), pick(lowestBit, inBeam, levelDb), all(NOBODY_DB)));
  }
}

function sumWaiting(): void {
  dishFromComponents(waitingQuads << 2);
  gainOfOneDish(waitingQuads << 2, dish, false);
  if (hasRules) sumByRules(<usize>waitingQuads << 4);
  else sumAll(<usize>waitingQuads << 4);
  waitingQuads = 0;
}

/** Stores the block's sums of pfd × gain as float64, and clears them. The caller adds the emission's level and the peak gain. */
export function simulationFinishBlock(sums: usize): void {
  sumWaiting();
  for (let at: usize = 0; at < <usize>BLOCK_STEPS * 4; at += 16) {
    for (let depth = 0; depth < rankedDepth; depth++) {
      const entry = get(ranking + <usize>depth * BLOCK_STEPS * 4 + at);
      addPower(at, entry, unless(less(all(NOBODY_DB), entry), i32x4.shr_s(i32x4.shl(entry, 31), 31)));
    }
    if (!hasRules) putWide(SUM + (at << 1), get(PLAIN_SUM + at));
  }
  memory.copy(sums, SUM, BLOCK_STEPS * 8);
  memory.fill(SUM, 0, BLOCK_STEPS * 8);
  memory.fill(PLAIN_SUM, 0, BLOCK_STEPS * 4);
  rankedDepth = 0;
}
