// HCM Annex 8A: the Land Mobile Service's combination. src/models/hcm/mobile.ts has the formulas in their plain form.
import { widenColumn } from "../columns";
import { abs, add, all, cos, div, dot2, less, max, min, mul, mulAdd, neg, scale, sin, sqrt, square, sub, wrap180 } from "../math/f32";
import * as wide from "../math/f64";
import { F32_COLUMN, F64_COLUMN, both, doubt, either, get, getNarrow, isDoubted, pick, put } from "../math/lanes";
import { ANGLE_DEG, COSINE, SINE, WORD_0, WORD_1, WORD_2, attenuationOf, gatherWords, lookUpCuts } from "./cuts";
import { H_CUTS, H_FIELD, RESULT_DB, V_CUTS, V_FIELD } from "./fixed";

const SIN_APART = memory.data(F64_COLUMN, 16), COS_APART = memory.data(F64_COLUMN, 16);
const SIN_TILT = memory.data(F64_COLUMN, 16), COS_TILT = memory.data(F64_COLUMN, 16);
const SIN_LINK = memory.data(F64_COLUMN, 16), COS_LINK = memory.data(F64_COLUMN, 16);
// Float64: where the horizontal cut and the vertical cut's front are read; and η, or the link's elevation for TA.
const H_ANGLE_DEG = memory.data(F64_COLUMN, 16), V_ANGLE_DEG = memory.data(F64_COLUMN, 16), RISE_DEG = memory.data(F64_COLUMN, 16);
const REAR_FIELD = memory.data(F32_COLUMN, 16), H_BACK = memory.data(F32_COLUMN, 16);

// A vertical cut's method is 0, or one of these.
const ELECTRICAL: f32 = 1, BOTH_TILTS: f32 = 2;

@inline function pairOfWords(at: usize, offset: usize): v128 {
  const lanes = V_CUTS + (at >> 1);
  return f64x2.replace_lane(wide.all(load<f32>(load<usize>(lanes) + offset)), 1, load<f32>(load<usize>(lanes, 4) + offset));
}

/** The link in the antenna's own frame, in float64: a beam may be a fifth of a degree wide. */
export function hcmFrame8a(rows: i32, hdaDeg: usize, antennaElevationDeg: usize, linkElevationDeg: usize): void {
  wide.sinCosColumn(rows, hdaDeg, SIN_APART, COS_APART);
  wide.sinCosColumn(rows, antennaElevationDeg, SIN_TILT, COS_TILT);
  wide.sinCosColumn(rows, linkElevationDeg, SIN_LINK, COS_LINK);
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const ahead = wide.mul(get(COS_LINK + at), get(COS_APART + at)), y = wide.mul(get(COS_LINK + at), get(SIN_APART + at));
    const x = wide.dot2(ahead, get(COS_TILT + at), get(SIN_LINK + at), get(SIN_TILT + at)), level = wide.hypot(x, y);
    const etaDeg = wide.atan2(wide.mulSub2(get(SIN_LINK + at), get(COS_TILT + at), ahead, get(SIN_TILT + at)), level);
    const method = pairOfWords(at, 36), isElectrical = f64x2.eq(method, wide.all(ELECTRICAL)), linkDeg = get(linkElevationDeg + at);
    // ψ is undefined at the frame's poles.
    const isUnsure = v128.not(both(wide.less(wide.all(1e-6), level), wide.atMost(wide.abs(linkDeg), wide.all(90))));
    put(H_ANGLE_DEG + at, doubt(pick(isElectrical, get(hdaDeg + at), wide.atan2(y, x)), isUnsure));
    const turnedDeg = pick(f64x2.eq(method, wide.all(BOTH_TILTS)), wide.add(etaDeg, pairOfWords(at, 40)), wide.neg(etaDeg));
    put(V_ANGLE_DEG + at, pick(isElectrical, wide.sub(linkDeg, get(antennaElevationDeg + at)), turnedDeg));
    put(RISE_DEG + at, pick(isElectrical, linkDeg, etaDeg));
  }
}

/** With `isRear`, half a turn on from the angles given. Half a turn only flips the signs of the sine and cosine, which keeps them exact. */
function lookUp(end: usize, anglesDeg: usize, isRear: bool, cuts: usize, field: usize): void {
  for (let at: usize = 0; at < end; at += 16) {
    const angleDeg = getNarrow(anglesDeg + (at << 1)), sine = sin(angleDeg), cosine = cos(angleDeg);
    put(ANGLE_DEG + at, isRear ? wrap180(add(angleDeg, all(180))) : angleDeg);
    put(SINE + at, isRear ? neg(sine) : sine);
    put(COSINE + at, isRear ? neg(cosine) : cosine);
  }
  lookUpCuts(end, cuts, field);
  for (let at: usize = 0; at < end; at += 16) put(field + at, max(get(field + at), all(0.01)));
}

@inline function stretch(k: v128, sinRise: v128, cosRise: v128): v128 { return sqrt(add(square(sinRise), square(mul(k, cosRise)))); }

/** Written with 1 − μ, so that nothing cancels behind the antenna. */
@inline function blendBranches(at: usize, sinRise: v128, cosRise: v128): v128 {
  const h = get(H_FIELD + at), front = get(V_FIELD + at), rear = get(REAR_FIELD + at), hBack = get(H_BACK + at), vBack = get(WORD_0 + at);
  const lowered = max(mul(rear, stretch(div(hBack, vBack), sinRise, cosRise)), all(0.01));
  const raised = mulAdd(max(sub(front, rear), all(0)), div(sub(hBack, vBack), sub(all(1), vBack)), rear);
  const altered = pick(less(vBack, hBack), raised, lowered);
  const depth = sub(all(1), hBack), byLevel = min(scale(depth, 10), all(1)), byAngle = sub(all(1), byLevel);
  const turned = scale(abs(getNarrow(H_ANGLE_DEG + (at << 1))), 1.0 / 180), perField = min(div(all(1), depth), all(10));
  const frontShare = dot2(byAngle, sub(all(1), turned), both(less(all(0), depth), perField), max(sub(h, hBack), all(0)));
  const blend = mulAdd(frontShare, sub(front, altered), altered);
  const shape = div(h, dot2(byAngle, sub(all(1), mul(depth, turned)), byLevel, max(h, hBack)));
  // The blend magnifies an error in H where the two branches differ greatly.
  const isTouchy = both(f32x4.ne(h, hBack), less(blend, scale(mul(mul(abs(sub(front, altered)), perField), max(h, all(0.3))), 0.04)));
  return doubt(mul(blend, stretch(shape, sinRise, cosRise)), either(both(isTouchy, less(scale(hBack, 0.99), h)), isDoubted(rear)));
}

@inline function withBothTilts(at: usize): v128 {
  const deltaDeg = getNarrow(V_ANGLE_DEG + (at << 1)), squeeze = sub(all(1), scale(get(WORD_2 + at), 1.0 / 90)), h = get(H_FIELD + at);
  const xiDeg = pick(less(all(0), deltaDeg), mul(deltaDeg, squeeze), div(deltaDeg, squeeze)), c2 = square(cos(xiDeg)), c6 = mul(c2, square(c2));
  // 1 − cos¹², factored.
  const rest = mul(mul(square(sin(xiDeg)), mulAdd(c2, add(c2, all(1)), all(1))), add(c6, all(1)));
  return max(mul(h, get(V_FIELD + at)), mul(get(WORD_0 + at), mulAdd(h, square(c6), rest)));
}

export function hcmCombine8a(rows: i32, attenuationDb: usize): void {
  const end = <usize>rows << 2;
  lookUp(end, H_ANGLE_DEG, false, H_CUTS, H_FIELD);
  lookUp(end, V_ANGLE_DEG, false, V_CUTS, V_FIELD);
  lookUp(end, RISE_DEG, true, V_CUTS, REAR_FIELD);
  for (let at: usize = 0; at < end; at += 16) {
    gatherWords(H_CUTS, at, 2);
    put(H_BACK + at, get(WORD_0 + at));
    gatherWords(V_CUTS, at, 2);
  }
  for (let at: usize = 0; at < end; at += 16) {
    const riseDeg = getNarrow(RISE_DEG + (at << 1)), sinRise = sin(riseDeg), cosRise = cos(riseDeg), method = get(WORD_1 + at);
    const h = get(H_FIELD + at), v = get(V_FIELD + at);
    const electrical = mul(v, mulAdd(h, square(cosRise), square(sinRise)));
    const field = pick(less(method, all(ELECTRICAL)), blendBranches(at, sinRise, cosRise), pick(less(method, all(BOTH_TILTS)), electrical, withBothTilts(at)));
    put(RESULT_DB + at, doubt(attenuationOf(max(field, all(0.01))), isDoubted(add(add(h, v), getNarrow(H_ANGLE_DEG + (at << 1))))));
  }
  widenColumn(rows, RESULT_DB, attenuationDb);
}
