// Radio Mobile: bare numbers, one a line.
import { InputError } from "../../common/errors.js";
import { listOf, rounded } from "../../common/words.js";
import { makeTable, type TablePoint } from "../../models/hcm/cut.js";
import { numberOrNaN } from "../text/numbers.js";
import { refuseLine, type Line, type MeasuredAntenna } from "./antenna.js";

const RADIO_MOBILE_LENGTHS = [360, 540, 541, 720];

/** `-6,3` is one number. It is told from an angle and a value by the angles' never repeating. */
export function isRadioMobile(lines: Line[]): boolean {
  const singles = lines.filter(({ text }) => !Number.isNaN(numberOrNaN(text)));
  return singles.length > 0.9 * lines.length && new Set(singles.map(({ text }) => text.split(",")[0])).size < singles.length
    || (singles.length > 0 && singles.length === lines.length && !lines.some(({ text }) => text.includes(",")));
}

/** Relative gains: 360 azimuths, then elevations from the zenith down the front, and in version 3 up the back. */
export function parseRadioMobile(lines: Line[]): MeasuredAntenna {
  const gainsDb = lines.map((line) => (Number.isNaN(numberOrNaN(line.text)) ? refuseLine(line, "one number") : numberOrNaN(line.text)));
  if (!RADIO_MOBILE_LENGTHS.includes(gainsDb.length)) {
    throw new InputError(`it has ${gainsDb.length} values, one a line; a Radio Mobile file has ${listOf(RADIO_MOBILE_LENGTHS, "or")}`);
  }
  const warnings: string[] = [];
  const peakDb = Math.max(0, ...gainsDb);
  if (peakDb > 0) warnings.push(`its relative gains rise to +${peakDb} dB; they were taken relative to that peak`);
  for (const [first, second, side] of [[0, 450, "front"], [180, 630, "rear"]] as const) {
    const gapDb = Math.abs(gainsDb[first] - gainsDb[second]);
    if (gapDb > 1) warnings.push(`its two cuts differ by ${rounded(gapDb, 1)} dB at the ${side} horizon (values ${first + 1} and ${second + 1}), where they should agree`);
  }
  const pointsOf = (values: number[], firstDeg: number): TablePoint[] => values.map((gainDb, index) => [firstDeg + index, peakDb - gainDb]);
  const vertical = pointsOf(gainsDb.slice(360), -90);
  if (vertical.length > 0 && vertical.length < 360) {
    warnings.push("its vertical cut covers the front only; the rear was taken to be the same");
    vertical.push(...vertical.map(([angleDeg, attenuationDb]): TablePoint => [180 - angleDeg, attenuationDb]));
  }
  return { format: "Radio Mobile", horizontal: makeTable(pointsOf(gainsDb.slice(0, 360), 0)), vertical: vertical.length > 0 ? makeTable(vertical) : undefined, warnings };
}
