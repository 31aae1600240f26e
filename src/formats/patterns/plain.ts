// The two formats that are bare numbers: Radio Mobile, and a table of angle and attenuation.
import { InputError } from "../../common/errors.js";
import { listOf, rounded } from "../../common/words.js";
import { completeTable, makeTable, type PatternTable, type TablePoint } from "../../models/hcm/cut.js";
import { canonicalName } from "../text/names.js";
import { numberOrNaN } from "../text/numbers.js";
import { cellsOf, extremeOf, refuseLine, type Line, type MeasuredAntenna } from "./antenna.js";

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

/** An angle, then one attenuation for both planes, or a horizontal and a vertical one. Text above the numbers is a header. */
export function parseTable(lines: Line[]): MeasuredAntenna {
  const rows = lines.filter(({ text }) => !text.startsWith("#") && /[^,;"\s]/.test(text));
  const start = rows.findIndex(({ text }) => !Number.isNaN(numberOrNaN(cellsOf(text)[0] ?? "")));
  if (start < 0 || start > 20) throw new InputError("it is no pattern file: expected MSI, NSMA, Radio Mobile, or a table of angle and attenuation");
  const width = cellsOf(rows[start].text).length;
  const values = rows.slice(start).map((line) => {
    const cells = cellsOf(line.text).map(numberOrNaN);
    const isSound = cells.length === width && width >= 2 && width <= 3 && Math.abs(cells[0]) <= 360 && !cells.some(Number.isNaN);
    return isSound ? cells : refuseLine(line, `an angle from -360 to 360 and ${width === 3 ? "two attenuations" : "an attenuation"} in dB`);
  });
  const header = canonicalName(rows[start - 1]?.text ?? "");
  if (/(^|_)rad(ians?)?(_|$)|^(att|loss|gain)/.test(header)) refuseLine(rows[start - 1], "the angle in degrees first, then the attenuation in dB");
  const warnings: string[] = [];
  const columns = values[0].slice(1).map((_, column) => values.map((cells): TablePoint => [cells[0], cells[column + 1]]));
  const highest = extremeOf(Math.max, columns.flat());
  const areGains = /gain|dbi|dbd/.test(header) || (highest <= 0 && extremeOf(Math.min, columns.flat()) < 0);
  if (areGains) warnings.push("its values were read as gains, and turned into attenuations below their peak");
  const [horizontal, vertical = horizontal] = columns.map((points): PatternTable =>
    completeTable(points.map(([angleDeg, value]) => [angleDeg, areGains ? highest - value : value])));
  return { format: "table", horizontal, vertical, warnings };
}
