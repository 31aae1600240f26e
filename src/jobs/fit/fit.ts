import { InputError } from "../../common/errors.js";
import { quote, rounded } from "../../common/words.js";
import type { MeasuredAntenna } from "../../formats/patterns/antenna.js";
import { readPatternFile } from "../../formats/patterns/read.js";
import { numberOrNaN } from "../../formats/text/numbers.js";
import { clamp, wrap180 } from "../../models/angles.js";
import { parseCode, type Family } from "../../models/hcm/code.js";
import { peakOf } from "../../models/hcm/cut.js";
import { ALLOWED_EXCESS_DB, fitCut, type Fit, type Sector } from "../../models/hcm/fit.js";
import { METHOD_INPUT } from "../../models/hcm/inputs.js";
import { checkKeys, checkValue } from "../../models/inputs.js";
import { wholeNumbers, type Portrait } from "../antenna/portrait.js";

const SYMMETRIC: Family[] = ["ND", "EA", "EB", "EC", "DE", "LA", "KA", "CA", "CB", "CC"];
const WHOLE_CIRCLE: Sector[] = [{ fromDeg: -180, widthDeg: 360 }];
const RUNNERS_UP = 4;
/** A vertical code's direction is the antenna's elevation, which tilts the horizontal pattern too, so it stays this near the measured beam. */
const TILT_FREEDOM_DEG = 5;

export interface FitOptions {
  /** Azimuths `FROM:TO`, clockwise, towards which the rule must hold. By default, all. */
  sectors?: readonly string[];
  /** With 8b, the vertical code is one that Annex 8B can use. By default, 8a. */
  method?: "8a" | "8b";
  encoding?: string;
  onNotice?: (notice: string) => void;
}

function parseSector(text: string): Sector {
  const ends = text.split(":").map(numberOrNaN);
  if (ends.length !== 2 || !ends.every((endDeg) => Math.abs(endDeg) <= 360)) throw new InputError(`--sector: ${quote(text)} is not of the form FROM:TO, in degrees from -360 to 360`);
  return { fromDeg: ends[0], widthDeg: (ends[1] - ends[0] + 720) % 360 || (ends[0] === ends[1] ? 0 : 360) };
}

const nearestFirst = (anglesDeg: number[], centreDeg: number): number[] => anglesDeg.sort((a, b) => Math.abs(wrap180(a - centreDeg)) - Math.abs(wrap180(b - centreDeg)));

function fitBoth({ horizontal, vertical }: MeasuredAntenna, sectors: Sector[], method: FitOptions["method"]): [Fit[], Fit[]] {
  const horizontals = fitCut({ table: horizontal, sectors, families: [...SYMMETRIC, "V", "W"], directionsDeg: nearestFirst(wholeNumbers(-179, 180), 0) });
  if (!vertical) return [horizontals, [{ code: "000ND00", directionDeg: 0, meanAttenuationDb: 0, worstExcessDb: 0, worstExcessAtDeg: 0 }]];
  const front = vertical.anglesDeg.flatMap((angleDeg, index) => (Math.abs(angleDeg) <= 90 ? [index] : []));
  const beamDeg = front.length === 0 ? 0 : Math.round(peakOf({ anglesDeg: front.map((index) => vertical.anglesDeg[index]), attenuationsDb: front.map((index) => vertical.attenuationsDb[index]) })[0]);
  const directionsDeg = nearestFirst(wholeNumbers(clamp(beamDeg - TILT_FREEDOM_DEG, -90, 90), clamp(beamDeg + TILT_FREEDOM_DEG, -90, 90)), beamDeg);
  return [horizontals, fitCut({ table: vertical, sectors: WHOLE_CIRCLE, families: method === "8b" ? SYMMETRIC : [...SYMMETRIC, "TA"], directionsDeg })];
}

export interface CodeFit {
  code: string;
  /** Of the code's main direction: the azimuth offset, or the elevation. */
  direction_deg: number;
  mean_attenuation_db: number;
  worst_excess_db: number;
  worst_excess_at_deg: number;
}

export interface FitResult {
  h_pattern: string;
  v_pattern: string;
  /** Add this to the azimuth of the file's 0°. */
  azimuth_offset_deg: number;
  elevation_deg: number;
  /** The same vertical shape with its tilt in the code, for a level antenna, where there is such a code. */
  v_pattern_tilted?: string;
  worst_excess_db: number;
  /** The best of each family, best first. */
  horizontal: CodeFit[];
  vertical: CodeFit[];
  warnings: string[];
}

function resultOf(antenna: MeasuredAntenna, sectors: Sector[], options: FitOptions): FitResult {
  // A vertical table's angles run downwards, and elevations upwards.
  const [horizontal, vertical] = fitBoth(antenna, sectors, options.method).map((fits, plane) => fits.slice(0, 1 + RUNNERS_UP).map((fit) => ({
    code: fit.code, direction_deg: plane ? 0 - fit.directionDeg : fit.directionDeg, mean_attenuation_db: rounded(fit.meanAttenuationDb, 3),
    worst_excess_db: rounded(fit.worstExcessDb, 3), worst_excess_at_deg: rounded(plane ? -fit.worstExcessAtDeg : fit.worstExcessAtDeg, 2),
  })));
  const [[h], [v]] = [horizontal, vertical];
  const hasPx = v.code.includes("TA") && v.direction_deg <= 0 && v.direction_deg >= -25;
  return {
    h_pattern: h.code, v_pattern: v.code, azimuth_offset_deg: h.direction_deg, elevation_deg: v.direction_deg,
    v_pattern_tilted: hasPx ? v.code.replace("TA", `P${String.fromCharCode(65 - v.direction_deg)}`) : undefined,
    worst_excess_db: Math.max(h.worst_excess_db, v.worst_excess_db), horizontal, vertical, warnings: antenna.warnings,
  };
}

export function describeFit(path: string, options: FitOptions): Portrait & { json: FitResult } {
  const given = options.sectors?.map(parseSector) ?? [];
  const antenna = readPatternFile(path, { encoding: options.encoding, notify: options.onNotice });
  const json = resultOf(antenna, given.length > 0 ? given : WHOLE_CIRCLE, options);
  const title = `${antenna.name ?? path}: ${json.h_pattern} at azimuth offset ${json.azimuth_offset_deg}°, with ${json.v_pattern} at elevation ${json.elevation_deg}°`;
  const rowsOf = (plane: string, fits: CodeFit[]): string[][] => fits.map((fit, rank) =>
    [rank === 0 ? plane : "  runner-up", fit.code, `${fit.direction_deg}°`, `${fit.mean_attenuation_db.toFixed(2)} dB`, `${fit.worst_excess_db.toFixed(2)} dB at ${fit.worst_excess_at_deg}°`]);
  const planes = (["horizontal", "vertical"] as const).flatMap((plane) => {
    const [cut, [best]] = [antenna[plane], json[plane]];
    const fitted = { label: best.code, cut: parseCode(best.code), directionDeg: plane === "vertical" ? -best.direction_deg : best.direction_deg };
    return cut ? [{ plane, curves: [{ label: "measured", cut, directionDeg: 0 }, fitted] }] : [];
  });
  return {
    title, json,
    rows: [["", "Code", "Direction", "Mean claim", "Worst excess"], ...rowsOf("Horizontal", json.horizontal), ...rowsOf("Vertical", json.vertical)],
    notes: [
      `No code claims over ${ALLOWED_EXCESS_DB} dB more than its cut has${given.length > 0 ? `, horizontally within ${options.sectors!.join(" and ")} only` : ""} (Annex 6 §3.2).`,
      ...(json.v_pattern_tilted ? [`${json.v_pattern} needs --method 8a. With the tilt in the code and the antenna level, it is ${json.v_pattern_tilted}.`] : []),
      ...(antenna.vertical ? [] : ["The file has no vertical cut, so no vertical attenuation is claimed."]),
    ],
    plot: async () => (await import("../../report/antennas.js")).cutsFigure(title, planes),
  };
}

/** The Annex 6 codes that claim the most attenuation for a measured antenna, without claiming over 1 dB too much. */
export function fitPatternFile(path: string, options: FitOptions = {}): FitResult {
  checkKeys(options, ["sectors", "method", "encoding", "onNotice"]);
  return describeFit(path, { ...options, method: checkValue("method", METHOD_INPUT, options.method ?? "8a") }).json;
}
