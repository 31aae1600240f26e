// A cut is one plane of an antenna: a code or a measured table. Horizontal angles run clockwise, and vertical ones downwards.
import { InputError } from "../../common/errors.js";
import { wrap180 } from "../angles.js";
import { codeField, type Code } from "./code.js";

/** Angles rise from −180 to 180, whose values are the same. Between them it is linear in dB. */
export interface PatternTable {
  readonly anglesDeg: readonly number[];
  readonly attenuationsDb: readonly number[];
}

export type Cut = Code | PatternTable;

export const MOST_ATTENUATION_DB = 300;

export const isCode = (cut: Cut): cut is Code => "shape" in cut;
export const fieldToDb = (field: number): number => 0 - 20 * Math.log10(field);

function tableDb({ anglesDeg, attenuationsDb }: PatternTable, angleDeg: number): number {
  const signedDeg = wrap180(angleDeg);
  let [low, high] = [0, anglesDeg.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (anglesDeg[middle] <= signedDeg) low = middle;
    else high = middle;
  }
  return attenuationsDb[low] + ((attenuationsDb[high] - attenuationsDb[low]) * (signedDeg - anglesDeg[low])) / (anglesDeg[high] - anglesDeg[low]);
}

export const cutAttenuationDb = (cut: Cut, angleDeg: number): number => (isCode(cut) ? fieldToDb(codeField(cut, angleDeg)) : tableDb(cut, angleDeg));
export const cutField = (cut: Cut, angleDeg: number): number => (isCode(cut) ? codeField(cut, angleDeg) : 10 ** (-tableDb(cut, angleDeg) / 20));

export type TablePoint = readonly [angleDeg: number, attenuationDb: number];

const STEP_WIDTH_DEG = 0.001;

/** An angle given twice in a row is a step. The smaller attenuation keeps the angle, and the other moves a hair towards its own side. */
function withSteps(points: readonly TablePoint[]): TablePoint[] {
  return points.map(([angleDeg, attenuationDb], index) => {
    const side = [-1, 1].find((each) => points[index - each]?.[0] === angleDeg && points[index - each][1] < attenuationDb);
    return [angleDeg + (side ? STEP_WIDTH_DEG * Math.sign((points[index + side]?.[0] ?? angleDeg) - angleDeg) : 0), attenuationDb];
  });
}

/** From points in any order and any turn. Of two at one angle that are no step, such as 0 and 360, the smaller attenuation stands. */
export function makeTable(points: readonly TablePoint[]): PatternTable {
  const byAngle = new Map<number, number>();
  for (const [angleDeg, attenuationDb] of withSteps(points)) {
    if (!(attenuationDb >= 0 && attenuationDb <= MOST_ATTENUATION_DB)) {
      throw new InputError(`the attenuation at ${angleDeg}° is ${attenuationDb} dB; expected 0 to ${MOST_ATTENUATION_DB}`);
    }
    const signedDeg = wrap180(Math.round(wrap180(angleDeg) * 1e4) / 1e4) + 0;
    byAngle.set(signedDeg, Math.min(attenuationDb + 0, byAngle.get(signedDeg) ?? Infinity));
  }
  if (byAngle.size < 2) throw new InputError("a pattern needs at least two different angles");
  const sorted = [...byAngle].sort((a, b) => a[0] - b[0]);
  const [[firstDeg, firstDb], [lastDeg, lastDb]] = [sorted[0], sorted.at(-1)!];
  const backDb = lastDb + ((firstDb - lastDb) * (180 - lastDeg)) / (firstDeg + 360 - lastDeg);
  const closed = [[-180, backDb], ...sorted.filter(([angleDeg]) => angleDeg < 180), [180, backDb]];
  return { anglesDeg: closed.map(([angleDeg]) => angleDeg), attenuationsDb: closed.map(([, attenuationDb]) => attenuationDb) };
}

/** The Fixed Service's rules: 0° is 0 dB unless given, and a table of one side is mirrored. */
export function completeTable(points: readonly TablePoint[]): PatternTable {
  const isOneSided = points.every(([angleDeg]) => angleDeg >= 0 && angleDeg <= 180);
  const stepped = withSteps(points);
  const mirrored = isOneSided ? stepped.map(([angleDeg, attenuationDb]): TablePoint => [-angleDeg, attenuationDb]) : [];
  return makeTable([...stepped, ...mirrored, ...(points.some(([angleDeg]) => angleDeg % 360 === 0) ? [] : [[0, 0] as const])]);
}

/** The least attenuation and its angle; of several, the one nearest 0°. */
export function peakOf({ anglesDeg, attenuationsDb }: PatternTable): TablePoint {
  return anglesDeg.map((angleDeg, index): TablePoint => [angleDeg, attenuationsDb[index]])
    .reduce((best, point) => ((point[1] - best[1] || Math.abs(point[0]) - Math.abs(best[0])) < 0 ? point : best));
}
