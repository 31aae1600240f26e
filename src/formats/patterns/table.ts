// A plain table: an angle, then one attenuation for both planes, or a horizontal and a vertical one. A header may give another order.
import { InputError } from "../../common/errors.js";
import { listOf, quote } from "../../common/words.js";
import { MOST_ATTENUATION_DB, completeTable, fieldToDb, type TablePoint } from "../../models/hcm/cut.js";
import { canonicalName } from "../text/names.js";
import { numberOrNaN } from "../text/numbers.js";
import { cellsOf, extremeOf, refuseLine, type Line, type MeasuredAntenna } from "./antenna.js";

const MOST_TITLE_LINES = 20;
const IS_LEVEL = /(^|_)(db[idr]?|att\w*|loss|gain|field)(_|$)/;
const IS_ANGLE = /(^|_)(angle|deg|azimuth|phi|theta)(_|$)|^elevation$/;
const IS_ELEVATION = /(^|_)(el|elev|elevation)(_|$)/;
const IS_FIELD = /(^|_)(field|emax|voltage)(_|$)/;
const IS_VERTICAL = /(^|_)(v|vert|vertical|el|elev|elevation)(_|$)/;
const IS_CROSS_POLAR = /(^|_)(cross\w*|x|xp|xpd|xpol|hv|vh)(_|$)/;
const IS_PLANE = /^(h|v|horizontal|vertical|azimuth|elevation)$/;

const isNumber = (cell: string | undefined): boolean => !Number.isNaN(numberOrNaN(cell ?? ""));

/** In a header, a comma is never a decimal mark. */
const headingsOf = ({ text = "" }: Partial<Line> = {}): string[] => (/^[^;\t"]*,[^;\t"]*$/.test(text) ? text.replace(/[,\s]+$/, "").split(",") : cellsOf(text));

/** The angle's column, then the horizontal and any vertical one. Nothing if the header does not tell them. */
function columnsNamedBy(header: Line | undefined, headings: string[], firstRow: string[]): number[] | undefined {
  const names = headings.map(canonicalName);
  // A header in words between spaces has no one cell for each column.
  if (names.length < firstRow.length || (names.length > firstRow.length && !/[,;\t]/.test(header!.text))) return undefined;
  const filled = [...firstRow.keys()].filter((column) => isNumber(firstRow[column]));
  const allAngles = filled.filter((column) => IS_ANGLE.test(names[column]) && !IS_LEVEL.test(names[column]));
  // Beside a column headed as the angle, "azimuth" and "elevation" name the planes.
  const angles = allAngles.length > 1 ? allAngles.filter((column) => !IS_PLANE.test(names[column])) : allAngles;
  if (allAngles.length > 1 && angles.length !== 1) refuseLine(header!, "one column of angles, for both planes");
  if (angles.length === 0) return undefined;
  const others = filled.filter((column) => column !== angles[0] && !IS_CROSS_POLAR.test(names[column]));
  const levels = others.filter((column) => IS_LEVEL.test(names[column]) || IS_PLANE.test(names[column]));
  const [first, second, third] = levels.length > 0 ? levels : others;
  if (second === undefined) return first === undefined ? undefined : [angles[0], first];
  const isFirstVertical = IS_VERTICAL.test(names[first]);
  if (third !== undefined || isFirstVertical === IS_VERTICAL.test(names[second])) refuseLine(header!, "one column of attenuations, or one headed horizontal and one headed vertical");
  return isFirstVertical ? [angles[0], second, first] : [angles[0], first, second];
}

/** Levels may be gains, or relative fields. `names` is their headings. */
function asAttenuations(columns: TablePoint[][], names: string, warnings: string[]): TablePoint[][] {
  const points = columns.flat();
  const [lowest, highest] = [extremeOf(Math.min, points), extremeOf(Math.max, points)];
  const convert = (toDb: (value: number) => number, warning: string): TablePoint[][] => {
    warnings.push(`its values were read as ${warning}, and turned into attenuations below their peak`);
    return columns.map((column) => column.map(([angleDeg, value]) => [angleDeg, toDb(value)]));
  };
  const isInDb = /(^|_)db/.test(names);
  if (!isInDb && IS_FIELD.test(names) && lowest >= 0 && highest > 0) return convert((field) => Math.min(MOST_ATTENUATION_DB, fieldToDb(field / highest)), "relative fields");
  const peaksOnAxis = points.some(([angleDeg, value]) => angleDeg === 0 && value === highest);
  if (!isInDb && peaksOnAxis && lowest >= 0 && lowest < highest && (highest === 1 || highest === 100)) {
    throw new InputError(`its values fall from ${highest} on the axis, so they may be a linear ratio; head the column relative_field, gain_db or attenuation_db to say what they are`);
  }
  return /gain|dbi|dbd/.test(names) || (highest <= 0 && lowest < 0) ? convert((gainDb) => highest - gainDb, "gains") : columns;
}

export function parseTable(lines: Line[]): MeasuredAntenna {
  const rows = lines.filter(({ text }) => !text.startsWith("#") && /[^,;"\s]/.test(text));
  const start = rows.findIndex(({ text }) => isNumber(cellsOf(text)[0]) || (/[,;\t]/.test(text) && cellsOf(text).filter(isNumber).length > 1));
  if (start < 0 || start > MOST_TITLE_LINES) throw new InputError("it is no pattern file: expected MSI, NSMA, Radio Mobile, or a table of angle and attenuation");
  const [headings, firstRow] = [headingsOf(rows[start - 1]), cellsOf(rows[start].text)];
  const header = canonicalName(headings.join(" "));
  const named = columnsNamedBy(rows[start - 1], headings, firstRow);
  if (/(^|_)rad(ians?)?(_|$)/.test(header) || (!named && /^(att|loss|gain)/.test(header))) refuseLine(rows[start - 1], "the angle in degrees first, then the attenuation in dB");
  const used = named ?? (firstRow.length === 3 ? [0, 1, 2] : [0, 1]);
  const width = named ? headings.length : used.length;
  const values = rows.slice(start).map((line) => {
    const cells = cellsOf(line.text);
    const numbers = used.map((column) => numberOrNaN(cells[column] ?? ""));
    // Only words may follow the first row's cells: more numbers would be decimal commas that have come apart.
    const isSound = cells.length <= width && !cells.slice(firstRow.length).some(isNumber) && Math.abs(numbers[0]) <= 360 && !numbers.some(Number.isNaN);
    return isSound ? numbers : refuseLine(line, `an angle from -360 to 360 and ${used.length === 3 ? "two attenuations" : "an attenuation"} in dB`);
  });
  const warnings: string[] = [];
  const skipped = headings.filter((_, column) => named && !used.includes(column) && isNumber(firstRow[column]));
  if (skipped.length > 0) warnings.push(`its column ${listOf(skipped.map(quote))} is not used`);
  const [angleName, ...levelNames] = named?.map((column) => canonicalName(headings[column])) ?? ["", header];
  const columns = asAttenuations(values[0].slice(1).map((_, column) => values.map((cells): TablePoint => [cells[0], cells[column + 1]])), levelNames.join("_"), warnings);
  const isUpwards = IS_ELEVATION.test(angleName) && values.some(([angleDeg]) => angleDeg < 0 || angleDeg > 180);
  if (isUpwards) warnings.push("its angles are headed as elevations, so in the vertical cut they were read as positive upwards");
  const vertical = columns.at(-1)!.map(([angleDeg, attenuationDb]): TablePoint => [isUpwards ? -angleDeg : angleDeg, attenuationDb]);
  const horizontal = completeTable(columns[0]);
  return { format: "table", horizontal, vertical: columns.length === 1 && !isUpwards ? horizontal : completeTable(vertical), warnings };
}
