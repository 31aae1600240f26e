// Choosing a code for a measured cut. Annex 6 §3.2: it may not claim over 1 dB more than the antenna has.
// Given a shape and a direction, the lowest floor that keeps that rule follows directly. So the search runs over shapes
// and whole-degree directions on a whole-degree grid, and the best are then settled on a fine one.
import { wrap180 } from "../angles.js";
import { LEADING, LEAST_FIELD, formatCode, isBetweenLobes, parseCode, shapeField, type Code, type Family } from "./code.js";
import { cutAttenuationDb, fieldToDb, type PatternTable } from "./cut.js";

export const ALLOWED_EXCESS_DB = 1;
const FINE_STEP_DEG = 0.02;
/** How far a whole-degree score may be from the fine one, and how far behind the best a runner-up is still of interest. */
const [COARSE_SLACK_DB, RUNNER_UP_DB] = [0.15, 3];
const MOST_SETTLED = 40;

/** Clockwise from `fromDeg`, through `widthDeg`. */
export interface Sector {
  fromDeg: number;
  widthDeg: number;
}

export interface FitRequest {
  table: PatternTable;
  sectors: readonly Sector[];
  families: readonly Family[];
  /** Where the code's main direction may point, in whole degrees of the table's angle, most preferred first. */
  directionsDeg: readonly number[];
}

export interface Fit {
  code: string;
  directionDeg: number;
  /** What the code claims, on average over the sectors. */
  meanAttenuationDb: number;
  /** The most that it claims beyond the measurement, and where. */
  worstExcessDb: number;
  worstExcessAtDeg: number;
}

interface Candidate {
  code: Code;
  directionDeg: number;
  scoreDb: number;
}

const floorDb = (field: number): number => fieldToDb(Math.max(LEAST_FIELD, field));
const clippedDb = (code: Code, angleDeg: number): number => floorDb(Math.min(1, shapeField(code.shape, wrap180(angleDeg))));

function* shapesOf(family: Family): Generator<Code> {
  const allLetters = family.length === 2 ? [family] : [..."ABCDEFGHI"].map((letter) => family + letter);
  for (const letters of allLetters) {
    for (let leading = LEADING[family][0]; leading <= (family === "ND" ? 0 : LEADING[family][1]); leading++) yield parseCode(formatCode(leading, letters, 0));
  }
}

/** The last two digits that claim no more than these attenuations, outside the lobes and between them. */
function trailingFor(family: Family, outerDb: number, innerDb: number): number | undefined {
  const [outer, inner] = [10 ** (-outerDb / 20), 10 ** (-innerDb / 20)];
  if (family !== "W") return Math.max(outer, inner) <= LEAST_FIELD ? 0 : Math.ceil(100 * Math.max(outer, inner));
  const digits = [outer <= LEAST_FIELD ? 0 : Math.ceil(outer / 0.05), Math.max(0, Math.ceil((inner - 0.35) / 0.05))];
  return digits.every((digit) => digit <= 9) ? 10 * digits[0] + digits[1] : undefined;
}

/** Each sector's angles: its ends, the table's own points, and a grid between. */
function anglesIn({ table, sectors }: FitRequest, stepDeg: number): number[][] {
  return sectors.map(({ fromDeg, widthDeg }) => {
    const grid = Array.from({ length: Math.ceil(widthDeg / stepDeg) }, (_, index) => fromDeg + index * stepDeg);
    const own = table.anglesDeg.map((angleDeg) => fromDeg + ((((angleDeg - fromDeg) % 360) + 360) % 360)).filter((angleDeg) => angleDeg < fromDeg + widthDeg);
    return [...grid, ...own, fromDeg + widthDeg].sort((a, b) => a - b);
  });
}

function coarseSearch(request: FitRequest): Candidate[][] {
  const wholeDegrees = request.sectors.flatMap(({ fromDeg, widthDeg }) => Array.from({ length: Math.floor(widthDeg) + 1 }, (_, index) => (Math.round(fromDeg) + index + 720) % 360));
  // Strongest directions first: the first that a shape fails to cover sets its floor.
  const sorted = [...new Set(wholeDegrees)].map((angleDeg) => [angleDeg, cutAttenuationDb(request.table, angleDeg) + ALLOWED_EXCESS_DB]).sort((a, b) => a[1] - b[1]);
  const [angles, allowedDb] = [Int32Array.from(sorted, ([angleDeg]) => angleDeg), Float64Array.from(sorted, ([, limitDb]) => limitDb)];
  const [shapeDb, isInner] = [new Float64Array(720), new Uint8Array(720)];
  let overallDb = 0;

  function score(family: Family, shift: number, neededDb: number): number {
    let [outerDb, innerDb] = [Infinity, Infinity];
    for (let index = 0; index < angles.length && (outerDb === Infinity || (family === "W" && allowedDb[index] < 9.2 && innerDb === Infinity)); index++) {
      if (shapeDb[angles[index] + shift] <= allowedDb[index]) continue;
      if (isInner[angles[index] + shift]) innerDb = Math.min(innerDb, allowedDb[index]);
      else outerDb = Math.min(outerDb, allowedDb[index]);
    }
    const trailing = Math.max(outerDb, family === "W" ? Math.min(innerDb, 9.2) : 0) < neededDb ? undefined : trailingFor(family, outerDb, innerDb);
    if (trailing === undefined || trailing > 99) return -1;
    [outerDb, innerDb] = family === "W" ? [floorDb(0.05 * Math.floor(trailing / 10)), floorDb(0.35 + 0.05 * (trailing % 10))] : [floorDb(trailing / 100), 0];
    let sumDb = 0;
    for (let index = 0; index < angles.length; index++) {
      const at = angles[index] + shift, capDb = isInner[at] ? innerDb : outerDb;
      sumDb += shapeDb[at] < capDb ? shapeDb[at] : capDb;
    }
    return sumDb / angles.length;
  }

  return request.families.map((family) => {
    const candidates: Candidate[] = [];
    let familyDb = 0;
    for (const code of shapesOf(family)) {
      for (let angleDeg = 0; angleDeg < 360; angleDeg++) {
        shapeDb[angleDeg] = shapeDb[angleDeg + 360] = clippedDb(code, angleDeg);
        isInner[angleDeg] = isInner[angleDeg + 360] = Number(family === "W" && isBetweenLobes(code.shape, wrap180(angleDeg)));
      }
      // Only V and W are many enough to need pruning, and they are wide enough for the coarse score to be trusted.
      const neededDb = family.length === 1 ? Math.max(familyDb - COARSE_SLACK_DB, overallDb - RUNNER_UP_DB) : 0;
      if (angles.length === 360 && shapeDb.reduce((sum, value) => sum + value) / 720 < neededDb) continue;
      const best = { code, directionDeg: 0, scoreDb: -1 };
      for (const directionDeg of request.directionsDeg) {
        const scoreDb = score(family, (360 - directionDeg) % 360, Math.max(neededDb, best.scoreDb));
        if (scoreDb > best.scoreDb + 1e-9) Object.assign(best, { directionDeg, scoreDb });
      }
      if (best.scoreDb >= neededDb) candidates.push(best);
      familyDb = Math.max(familyDb, best.scoreDb);
    }
    overallDb = Math.max(overallDb, familyDb);
    return candidates.sort((a, b) => b.scoreDb - a.scoreDb);
  });
}

/** A shape covers a small interval only if its deeper end is within the limit of the measurement's shallower end, so the rule holds between the samples too. */
function settle({ code: bare, directionDeg }: Candidate, spans: number[][], realDb: number[][]): Fit | undefined {
  const limitsDb = [Infinity, Infinity];
  spans.forEach((anglesDeg, span) => {
    const shapeDb = anglesDeg.map((angleDeg) => clippedDb(bare, angleDeg - directionDeg));
    for (let index = 1; index < anglesDeg.length; index++) {
      const allowedDb = Math.min(realDb[span][index - 1], realDb[span][index]) + ALLOWED_EXCESS_DB - 1e-3;
      if (Math.max(shapeDb[index - 1], shapeDb[index]) <= allowedDb) continue;
      for (const end of [index - 1, index]) {
        const zone = Number(bare.family === "W" && isBetweenLobes(bare.shape, wrap180(anglesDeg[end] - directionDeg)));
        limitsDb[zone] = Math.min(limitsDb[zone], allowedDb);
      }
    }
  });
  const trailing = trailingFor(bare.family, limitsDb[0], limitsDb[1]);
  if (trailing === undefined || trailing > 99) return undefined;
  const code = parseCode(bare.text.slice(0, 5) + String(trailing).padStart(2, "0"));
  const fit = { code: code.text, directionDeg, meanAttenuationDb: 0, worstExcessDb: -Infinity, worstExcessAtDeg: 0 };
  let totalDeg = 0;
  spans.forEach((anglesDeg, span) => anglesDeg.forEach((angleDeg, index) => {
    const claimedDb = cutAttenuationDb(code, angleDeg - directionDeg);
    const widthDeg = (anglesDeg[index + 1] ?? angleDeg + 1e-9) - angleDeg;
    if (claimedDb - realDb[span][index] > fit.worstExcessDb) [fit.worstExcessDb, fit.worstExcessAtDeg] = [claimedDb - realDb[span][index], wrap180(angleDeg)];
    fit.meanAttenuationDb += claimedDb * widthDeg;
    totalDeg += widthDeg;
  }));
  return { ...fit, meanAttenuationDb: fit.meanAttenuationDb / totalDeg };
}

/** The best code of each family that has one near the top, best first. */
export function fitCut(request: FitRequest): Fit[] {
  const spans = anglesIn(request, FINE_STEP_DEG);
  const realDb = spans.map((anglesDeg) => anglesDeg.map((angleDeg) => cutAttenuationDb(request.table, angleDeg)));
  return coarseSearch(request).flatMap((candidates) => {
    let best: Fit | undefined;
    for (const candidate of candidates.slice(0, MOST_SETTLED)) {
      if (best && candidate.scoreDb <= best.meanAttenuationDb + 0.01) break;
      const fit = settle(candidate, spans, realDb);
      if (fit && fit.meanAttenuationDb > (best?.meanAttenuationDb ?? -1)) best = fit;
    }
    return best ?? [];
  }).sort((a, b) => Math.round(1000 * (b.meanAttenuationDb - a.meanAttenuationDb)));
}
