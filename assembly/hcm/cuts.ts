// Annex 6 codes and measured tables, with a different one in each lane if need be.
// Quads are first listed under the shapes that they hold. Each shape is then one loop, with no branch to mispredict.
import { DB_PER_OCTAVE, abs, add, all, atMost, div, dot2, exp2, less, log2, max, min, mul, mulAdd, mulSub2, scale, sinQuadrant, sqrt, square, sub } from "../math/f32";
import { F32_COLUMN, both, doubt, get, pick, put } from "../math/lanes";
import { entryCount, find, interpolate } from "../math/runs";

// A cut's record, as src/kernels/hcm.ts writes it, is three groups of four words:
//   shapes (bits), floor, first, second;   cos σ, sin σ, σ, the floor between the lobes;   ρ(180°), 8A method, tilt, unused.
// First and second are g and r for an ellipse, 60/α for LA, q and m for a notch, p for TA, and a run's address for a table.
const ELLIPSE = 0, SECOND_LOBE = 1, LOBE = 2, NOTCH = 3, POWER = 4, TABLE = 5;

/** The direction to look up: −180 to 180, with its cosine and signed sine. */
export const ANGLE_DEG = memory.data(F32_COLUMN, 16), COSINE = memory.data(F32_COLUMN, 16), SINE = memory.data(F32_COLUMN, 16);

/** What `gatherWords` fills. */
export const WORD_0 = memory.data(F32_COLUMN, 16), WORD_1 = memory.data(F32_COLUMN, 16), WORD_2 = memory.data(F32_COLUMN, 16), WORD_3 = memory.data(F32_COLUMN, 16);
const LISTS = memory.data(6 * (F32_COLUMN / 4 + 16), 16);
const LIST_BYTES: usize = F32_COLUMN / 4 + 16;

/** Turns one group of four lanes' records into four vectors. */
@inline export function gatherWords(records: usize, at: usize, group: usize): void {
  const a = get(load<usize>(records + at) + 16 * group), b = get(load<usize>(records + at, 4) + 16 * group);
  const c = get(load<usize>(records + at, 8) + 16 * group), d = get(load<usize>(records + at, 12) + 16 * group);
  const lowAb = v128.shuffle<u32>(a, b, 0, 4, 1, 5), lowCd = v128.shuffle<u32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<u32>(a, b, 2, 6, 3, 7), highCd = v128.shuffle<u32>(c, d, 2, 6, 3, 7);
  put(WORD_0 + at, v128.shuffle<u64>(lowAb, lowCd, 0, 2));
  put(WORD_1 + at, v128.shuffle<u64>(lowAb, lowCd, 1, 3));
  put(WORD_2 + at, v128.shuffle<u64>(highAb, highCd, 0, 2));
  put(WORD_3 + at, v128.shuffle<u64>(highAb, highCd, 1, 3));
}

@inline function listOf(shape: i32): usize { return LISTS + <usize>shape * LIST_BYTES; }
@inline function enlist(next: usize, at: usize, shapes: u32, shape: i32): usize {
  store<u32>(next, <u32>at);
  return next + <usize>(((shapes >> shape) & 1) << 2);
}
@inline function lanesWith(shape: i32, at: usize): v128 { return i32x4.shr_s(i32x4.shl(get(WORD_0 + at), 31 - shape), 31); }

/** Raises the field, which starts at the floor, in the lanes that have this shape. */
@inline function raise(field: usize, at: usize, lanes: v128, value: v128, doubted: v128): void {
  put(field + at, doubt(max(get(field + at), both(lanes, value)), both(lanes, doubted)));
}

@inline function ellipse(g: v128, rear: v128, cosine: v128, sine: v128): v128 {
  const halfRear = scale(rear, 0.5), gCos = mul(g, cosine), sinSquared = square(sine);
  const root = sqrt(mulAdd(mul(g, rear), sinSquared, square(mul(gCos, add(all(0.5), halfRear)))));
  return div(mulAdd(gCos, sub(all(0.5), halfRear), root), mulAdd(gCos, cosine, sinSquared));
}

function addSecondLobes(listEnd: usize, records: usize, field: usize): void {
  for (let next = listOf(SECOND_LOBE); next < listEnd; next += 4) {
    const at = <usize>load<u32>(next), lanes = lanesWith(SECOND_LOBE, at), g = get(WORD_2 + at), rear = get(WORD_3 + at), shapes = get(WORD_0 + at);
    gatherWords(records, at, 1);
    const cosApart = get(WORD_0 + at), sinApart = get(WORD_1 + at), angleDeg = get(ANGLE_DEG + at), cosine = get(COSINE + at), sine = get(SINE + at);
    const innerFloor = both(both(atMost(all(0), angleDeg), atMost(angleDeg, get(WORD_2 + at))), get(WORD_3 + at));
    const isBetween = both(lanes, less(all(0), innerFloor));
    const lobe = ellipse(g, rear, dot2(cosine, cosApart, sine, sinApart), mulSub2(sine, cosApart, cosine, sinApart));
    // Between its lobes a W code has that floor in place of the other, and with σ over 180 it steps at 180°.
    const steps = both(less(all(179.999), abs(angleDeg)), less(all(0), get(WORD_3 + at)));
    put(field + at, pick(isBetween, innerFloor, get(field + at)));
    raise(field, at, lanes, lobe, steps);
    put(WORD_0 + at, shapes);
    put(WORD_2 + at, g);
    put(WORD_3 + at, rear);
  }
}

function addLobes(listEnd: usize, field: usize): void {
  for (let next = listOf(LOBE); next < listEnd; next += 4) {
    const at = <usize>load<u32>(next);
    const fromEdgeDeg = max(sub(all(90), mul(abs(get(ANGLE_DEG + at)), get(WORD_2 + at))), all(0));
    const value = sinQuadrant(scale(sinQuadrant(fromEdgeDeg), 90));
    raise(field, at, lanesWith(LOBE, at), value, both(less(value, all(0.03)), less(scale(get(field + at), 0.99), value)));
  }
}

function addNotches(listEnd: usize, field: usize): void {
  for (let next = listOf(NOTCH); next < listEnd; next += 4) {
    const at = <usize>load<u32>(next), q = get(WORD_2 + at), lobes = get(WORD_3 + at), cosine = get(COSINE + at), sine = get(SINE + at);
    const twice = mulSub2(cosine, cosine, sine, sine);
    const many = pick(less(lobes, all(3.5)), mul(cosine, sub(add(twice, twice), all(1))), sub(scale(square(twice), 2), all(1)));
    const isSingle = less(lobes, all(1.5));
    const u = scale(mul(sub(all(1), q), pick(isSingle, cosine, pick(less(lobes, all(2.5)), twice, many))), 0.5);
    const root = sqrt(mulAdd(u, u, q)), sum = add(root, abs(u));
    // Behind the antenna u + root cancels, and q/(root − u) is the same number.
    const notch = pick(less(u, all(0)), div(q, sum), sum);
    raise(field, at, lanesWith(NOTCH, at), pick(isSingle, notch, sqrt(notch)), less(root, all(0.02)));
  }
}

function addPowers(listEnd: usize, field: usize): void {
  for (let next = listOf(POWER); next < listEnd; next += 4) {
    const at = <usize>load<u32>(next), power = get(WORD_2 + at), cosine = get(COSINE + at), x = square(get(SINE + at));
    // The cosine is too close to 1 for a narrow beam, so its logarithm comes from the series in sin².
    const series = mulAdd(mulAdd(mulAdd(mulAdd(mulAdd(x, all(1.0 / 6), all(0.2)), x, all(0.25)), x, all(1.0 / 3)), x, all(0.5)), x, all(1));
    const log2Cos = pick(less(x, all(0.1)), scale(mul(x, series), <f32>(-0.5 * Math.LOG2E)), log2(abs(cosine)));
    const atEdge = both(less(abs(cosine), all(0.01)), less(power, all(1.1)));
    raise(field, at, lanesWith(POWER, at), both(less(all(0), cosine), exp2(min(mul(power, log2Cos), all(0)))), atEdge);
  }
}

@inline function slopeAfter(entry: usize): f32 { return Mathf.abs(load<f32>(entry, 12) - load<f32>(entry, 4)) / (load<f32>(entry, 8) - load<f32>(entry)); }

/** What the rounding of the angle could cost. Right beside a point of the table, the true angle may lie in the next segment. */
@inline function riskDb(entry: usize, angleDeg: f32): f32 {
  const errorDeg = Mathf.abs(angleDeg) * 3e-7;
  let slope = slopeAfter(entry);
  if (angleDeg - load<f32>(entry) < errorDeg) slope += slopeAfter(entry - 8);
  if (load<f32>(entry, 8) - angleDeg < errorDeg) slope += slopeAfter(entry + 8);
  return slope * errorDeg;
}

function addTables(listEnd: usize, field: usize): void {
  for (let next = listOf(TABLE); next < listEnd; next += 4) {
    const at = <usize>load<u32>(next);
    for (let lane = at; lane < at + 16; lane += 4) {
      if (!(load<u32>(WORD_0 + lane) & (1 << TABLE))) continue;
      const run = <usize>load<u32>(WORD_2 + lane), angleDeg = load<f32>(ANGLE_DEG + lane);
      const evenGuess = <i32>((angleDeg + 180) * (1.0 / 360) * <f32>(entryCount(run) - 3)) + 1;
      const entry = run + find(run, angleDeg, <usize>(evenGuess & 0xffffff) << 3);
      store<f32>(WORD_2 + lane, interpolate(entry, angleDeg));
      store<f32>(WORD_3 + lane, riskDb(entry, angleDeg));
    }
  }
  for (let next = listOf(TABLE); next < listEnd; next += 4) {
    const at = <usize>load<u32>(next);
    raise(field, at, lanesWith(TABLE, at), exp2(scale(get(WORD_2 + at), -0.5 / DB_PER_OCTAVE)), less(all(4e-4), get(WORD_3 + at)));
  }
}

/** The relative field ρ of each lane's cut in the direction that ANGLE_DEG, COSINE and SINE give. NaN where float32 cannot be trusted. */
export function lookUpCuts(end: usize, records: usize, field: usize): void {
  let ellipses = listOf(ELLIPSE), secondLobes = listOf(SECOND_LOBE), lobes = listOf(LOBE), notches = listOf(NOTCH), powers = listOf(POWER), tables = listOf(TABLE);
  for (let at: usize = 0; at < end; at += 16) {
    gatherWords(records, at, 0);
    put(field + at, get(WORD_1 + at));
    const pairs = load<u64>(WORD_0 + at) | load<u64>(WORD_0 + at, 8), shapes = <u32>(pairs | (pairs >> 32));
    ellipses = enlist(ellipses, at, shapes, ELLIPSE);
    secondLobes = enlist(secondLobes, at, shapes, SECOND_LOBE);
    lobes = enlist(lobes, at, shapes, LOBE);
    notches = enlist(notches, at, shapes, NOTCH);
    powers = enlist(powers, at, shapes, POWER);
    tables = enlist(tables, at, shapes, TABLE);
  }
  addSecondLobes(secondLobes, records, field);
  for (let next = listOf(ELLIPSE); next < ellipses; next += 4) {
    const at = <usize>load<u32>(next);
    put(field + at, max(get(field + at), both(lanesWith(ELLIPSE, at), ellipse(get(WORD_2 + at), get(WORD_3 + at), get(COSINE + at), get(SINE + at)))));
  }
  addLobes(lobes, field);
  addNotches(notches, field);
  addPowers(powers, field);
  addTables(tables, field);
}

/** −20·log ρ, and never below 0. A NaN is kept. */
@inline export function attenuationOf(field: v128): v128 {
  return doubt(max(all(0), scale(log2(field), -2 * DB_PER_OCTAVE)), f32x4.ne(field, field));
}
