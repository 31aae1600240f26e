// One transmitter against a run of receivers. The pairs exist only in here; those that reach the threshold come out.
import { DB_PER_OCTAVE, abs, add, all, atMost, atan2, atan2Upper, div, exp2, hypot, less, log2, max, near, neg, scale, square, sub, wrap180 } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, F64_COLUMN, doubt, either, field64, get, isDoubted, narrow, pick, put } from "../math/lanes";
import { HDA_DEG, H_CUTS, VDA_DEG, V_CUTS, combineByTda } from "./fixed";

// Stations are stored by column, as src/kernels/sweep.ts writes them. A list starts with the addresses of its columns.
// Float64: the unit vector to the station, its antenna's level axes, its channel's edges, and its height.
const POSITION = 0, AHEAD = 3, RIGHT = 6, LOW_MHZ = 9, HIGH_MHZ = 10, HEIGHT_KM = 11;
// 32 bits. LEVEL_DB is everything that this end adds to the interference, and HORIZON_KM its distance to the radio horizon.
const ELEVATION_DEG = 12, HORIZON_KM = 13, LEVEL_DB = 14, NOISE_DBW = 15, LINK = 16, H_CUT = 17, V_CUT = 18;

const EARTH_RADIUS_KM: f32 = 6371.29, RAD_PER_DEG: f32 = <f32>(Math.PI / 180), DEG_PER_RAD: f32 = <f32>(180 / Math.PI);

const AHEAD_PART = memory.data(F32_COLUMN, 16), RIGHT_PART = memory.data(F32_COLUMN, 16), ALONG_PART = memory.data(F32_COLUMN, 16);
const DISTANCE_KM = memory.data(F32_COLUMN, 16), IN_SIGHT = memory.data(F32_COLUMN, 16), UNSURE = memory.data(F32_COLUMN, 16);
const TX_DB = memory.data(F32_COLUMN, 16), RX_DB = memory.data(F32_COLUMN, 16), OVERLAP_MHZ = memory.data(F32_COLUMN, 16);
const RISE_KM = memory.data(F32_COLUMN, 16), INTERFERENCE_DBW = memory.data(F32_COLUMN, 16), DEGRADATION_DB = memory.data(F32_COLUMN, 16);

let evaluated = 0, sameLink = 0;
/** Of the last call: pairs whose channels overlap, on different links and on the same. */
export function sweepEvaluatedCount(): i32 { return evaluated; }
export function sweepSameLinkCount(): i32 { return sameLink; }

@inline function wideAt(list: usize, column: i32, station: i32): usize { return load<usize>(list + (<usize>column << 2)) + (<usize>station << 3); }
@inline function wordAt(list: usize, column: i32, station: i32): usize { return load<usize>(list + (<usize>column << 2)) + (<usize>station << 2); }
@inline function word(list: usize, column: i32, station: i32): v128 { return v128.load32_splat(wordAt(list, column, station)); }

/** The product of a transmitter's vector with each receiver's, narrowed only afterwards. */
function project(end: usize, transmitters: usize, tx: i32, txVector: i32, receivers: usize, first: i32, rxVector: i32, product: usize): void {
  const x = field64(wideAt(transmitters, txVector, tx), 0), y = field64(wideAt(transmitters, txVector + 1, tx), 0), z = field64(wideAt(transmitters, txVector + 2, tx), 0);
  const xs = wideAt(receivers, rxVector, first), ys = wideAt(receivers, rxVector + 1, first), zs = wideAt(receivers, rxVector + 2, first);
  for (let at: usize = 0; at < end << 1; at += 32) {
    const low = wide.mulAdd(x, get(xs + at), wide.dot2(y, get(ys + at), z, get(zs + at)));
    put(product + (at >> 1), narrow(low, wide.mulAdd(x, get(xs + at + 16), wide.dot2(y, get(ys + at + 16), z, get(zs + at + 16)))));
  }
}

/** Sets one end's hda and vda. A steep link, or one on the axis or straight behind, is left to the model. */
@inline function aim(at: usize, riseKm: v128, ownHorizonKm: v128, elevationDeg: v128, perRadiusKm: f32): void {
  const distanceKm = get(DISTANCE_KM + at), hdaDeg = atan2(get(RIGHT_PART + at), get(AHEAD_PART + at));
  const linkDeg = scale(pick(get(IN_SIGHT + at), sub(div(riseKm, distanceKm), scale(distanceKm, perRadiusKm / 2)), scale(ownHorizonKm, -perRadiusKm)), DEG_PER_RAD);
  const vdaDeg = sub(elevationDeg, linkDeg);
  put(HDA_DEG + at, hdaDeg);
  put(VDA_DEG + at, wrap180(vdaDeg));
  const isOdd = either(either(less(all(20), abs(linkDeg)), less(all(179.999), abs(hdaDeg))), less(add(abs(hdaDeg), abs(vdaDeg)), all(0.02)));
  put(UNSURE + at, either(get(UNSURE + at), isOdd));
}

function findAttenuations(end: usize, transmitters: usize, tx: i32, receivers: usize, first: i32, perRadiusKm: f32): void {
  const txHeightKm = field64(wideAt(transmitters, HEIGHT_KM, tx), 0), txHorizonKm = word(transmitters, HORIZON_KM, tx), txElevationDeg = word(transmitters, ELEVATION_DEG, tx);
  const heightsKm = wideAt(receivers, HEIGHT_KM, first), horizonsKm = wordAt(receivers, HORIZON_KM, first), elevationsDeg = wordAt(receivers, ELEVATION_DEG, first);
  project(end, transmitters, tx, POSITION, receivers, first, POSITION, ALONG_PART);
  project(end, transmitters, tx, AHEAD, receivers, first, POSITION, AHEAD_PART);
  project(end, transmitters, tx, RIGHT, receivers, first, POSITION, RIGHT_PART);
  const horizontalCut = word(transmitters, H_CUT, tx), verticalCut = word(transmitters, V_CUT, tx);
  for (let at: usize = 0; at < end; at += 16) {
    const across = hypot(get(AHEAD_PART + at), get(RIGHT_PART + at)), reachKm = add(txHorizonKm, get(horizonsKm + at));
    const distanceKm = scale(atan2Upper(across, get(ALONG_PART + at)), RAD_PER_DEG * EARTH_RADIUS_KM);
    put(DISTANCE_KM + at, distanceKm);
    put(IN_SIGHT + at, atMost(distanceKm, reachKm));
    // The model decides which pairs are co-sited. The antipode has no azimuth either.
    put(UNSURE + at, either(less(across, all(0.011 / EARTH_RADIUS_KM)), less(abs(sub(distanceKm, reachKm)), scale(reachKm, 3e-6))));
    put(RISE_KM + at, narrow(wide.sub(get(heightsKm + (at << 1)), txHeightKm), wide.sub(get(heightsKm + (at << 1) + 16), txHeightKm)));
    put(H_CUTS + at, horizontalCut);
    put(V_CUTS + at, verticalCut);
  }
  for (let at: usize = 0; at < end; at += 16) aim(at, get(RISE_KM + at), txHorizonKm, txElevationDeg, perRadiusKm);
  combineByTda(end, H_CUTS, V_CUTS, TX_DB);
  project(end, transmitters, tx, POSITION, receivers, first, AHEAD, AHEAD_PART);
  project(end, transmitters, tx, POSITION, receivers, first, RIGHT, RIGHT_PART);
  for (let at: usize = 0; at < end; at += 16) aim(at, neg(get(RISE_KM + at)), get(horizonsKm + at), get(elevationsDeg + at), perRadiusKm);
  combineByTda(end, wordAt(receivers, H_CUT, first), wordAt(receivers, V_CUT, first), RX_DB);
}

function findInterference(end: usize, transmitters: usize, tx: i32, receivers: usize, first: i32, thresholdDb: f32): void {
  const lowMhz = field64(wideAt(transmitters, LOW_MHZ, tx), 0), highMhz = field64(wideAt(transmitters, HIGH_MHZ, tx), 0);
  const lows = wideAt(receivers, LOW_MHZ, first), highs = wideAt(receivers, HIGH_MHZ, first);
  const txLevelDb = word(transmitters, LEVEL_DB, tx), levelsDb = wordAt(receivers, LEVEL_DB, first), noisesDbw = wordAt(receivers, NOISE_DBW, first);
  for (let at: usize = 0; at < end; at += 16) {
    const low = wide.sub(wide.min(highMhz, get(highs + (at << 1))), wide.max(lowMhz, get(lows + (at << 1))));
    const overlapMhz = narrow(low, wide.sub(wide.min(highMhz, get(highs + (at << 1) + 16)), wide.max(lowMhz, get(lows + (at << 1) + 16))));
    put(OVERLAP_MHZ + at, overlapMhz);
    const pathDb = scale(log2(div(abs(overlapMhz), square(get(DISTANCE_KM + at)))), DB_PER_OCTAVE);
    put(INTERFERENCE_DBW + at, sub(add(add(txLevelDb, get(levelsDb + at)), pathDb), add(get(TX_DB + at), get(RX_DB + at))));
  }
  for (let at: usize = 0; at < end; at += 16) {
    const excessDb = sub(get(INTERFERENCE_DBW + at), get(noisesDbw + at));
    const degradationDb = add(max(excessDb, all(0)), scale(log2(add(all(1), exp2(scale(abs(excessDb), -1 / DB_PER_OCTAVE)))), DB_PER_OCTAVE));
    const isUnsure = either(either(get(UNSURE + at), isDoubted(excessDb)), near(excessDb, all(thresholdDb), 0.005));
    put(DEGRADATION_DB + at, doubt(degradationDb, isUnsure));
    put(UNSURE + at, either(isUnsure, atMost(all(thresholdDb), excessDb)));
  }
}

/**
 * Returns how many pairs reach `thresholdDb` of I/N or are doubted. They go to `found`, seven float64 columns: the receiver,
 * distance, line of sight, both attenuations, interference, and degradation, which is NaN for a doubted pair.
 */
export function sweepPairs(transmitters: usize, tx: i32, receivers: usize, first: i32, count: i32, effectiveRadiusKm: f32, thresholdDb: f32, found: usize): i32 {
  const end = <usize>count << 2;
  findAttenuations(end, transmitters, tx, receivers, first, 1 / effectiveRadiusKm);
  findInterference(end, transmitters, tx, receivers, first, thresholdDb);
  const link = word(transmitters, LINK, tx), links = wordAt(receivers, LINK, first);
  let next = found, overlapping = 0, shared = 0;
  for (let at: usize = 0; at < end; at += 16) {
    const inRun = at + 16 <= end ? 15 : (1 << (count & 3)) - 1;
    const overlaps = i32x4.bitmask(less(all(1e-9), get(OVERLAP_MHZ + at))) & inRun, onLink = i32x4.bitmask(i32x4.eq(link, get(links + at)));
    overlapping += popcnt(overlaps);
    shared += popcnt(overlaps & onLink);
    for (let lanes = overlaps & ~onLink & i32x4.bitmask(get(UNSURE + at)); lanes != 0; lanes &= lanes - 1, next += 8) {
      const lane = at + (<usize>ctz(lanes) << 2);
      store<f64>(next, <f64>(first + <i32>(lane >> 2)));
      store<f64>(next, <f64>load<f32>(DISTANCE_KM + lane), F64_COLUMN);
      store<f64>(next, <f64>(load<i32>(IN_SIGHT + lane) & 1), 2 * F64_COLUMN);
      store<f64>(next, <f64>load<f32>(TX_DB + lane), 3 * F64_COLUMN);
      store<f64>(next, <f64>load<f32>(RX_DB + lane), 4 * F64_COLUMN);
      store<f64>(next, <f64>load<f32>(INTERFERENCE_DBW + lane), 5 * F64_COLUMN);
      store<f64>(next, <f64>load<f32>(DEGRADATION_DB + lane), 6 * F64_COLUMN);
    }
  }
  evaluated = overlapping - shared;
  sameLink = shared;
  return <i32>((next - found) >> 3);
}
