// MSI / Planet: losses in dB, with vertical angles already positive downwards.
import { InputError } from "../../common/errors.js";
import { makeTable, type TablePoint } from "../../models/hcm/cut.js";
import { numberOrNaN } from "../text/numbers.js";
import { DIPOLE_DBI, extremeOf, pointOf, refuseLine, type Line, type MeasuredAntenna } from "./antenna.js";

export const MSI_SECTION = /^(HORIZONTAL|VERTICAL)[\s,;]+(\d+)[\s,;]*$/i;

function gainDbiOf(line: Line | undefined): number | undefined {
  if (!line || /^GAIN$/i.test(line.text)) return undefined;
  const [, before, value, after] = /^GAIN\s*(?:\((dB[id])\))?\s*([^\sd]+)\s*(dB[id]?)?$/i.exec(line.text) ?? [];
  const gain = numberOrNaN(value ?? "");
  if (Number.isNaN(gain)) refuseLine(line, "a gain in dBi or dBd");
  return gain + (/dBi/i.test(before ?? after ?? "") ? 0 : DIPOLE_DBI);
}

export function parseMsi(lines: Line[]): MeasuredAntenna {
  const header: Line[] = [];
  const cuts = new Map<string, { line: Line; declared: number; points: TablePoint[] }>();
  let points: TablePoint[] | undefined;
  for (const line of lines) {
    const [, section, declared] = MSI_SECTION.exec(line.text) ?? [];
    if (section && cuts.has(section.toUpperCase())) refuseLine(line, "each cut once");
    if (section) cuts.set(section.toUpperCase(), { line, declared: Number(declared), points: (points = []) });
    else if (points && !/^(COMMENT|END)\b/i.test(line.text)) points.push(pointOf(line));
    else header.push(line);
  }
  const warnings: string[] = [];
  const [horizontal, vertical] = ["HORIZONTAL", "VERTICAL"].map((name) => {
    const cut = cuts.get(name);
    if (!cut) throw new InputError(`it has no ${name} section; is it cut short?`);
    const mismatch = `line ${cut.line.number}: ${name} announces ${cut.declared} points, but has ${cut.points.length}`;
    if (cut.points.length < cut.declared) throw new InputError(`${mismatch}; is it cut short?`);
    if (cut.points.length > cut.declared) warnings.push(mismatch);
    const isGain = extremeOf(Math.max, cut.points) <= 0 && extremeOf(Math.min, cut.points) < 0;
    if (isGain) warnings.push(`its ${name} values are negative, and were read as relative gains rather than losses`);
    return makeTable(cut.points.map(([angleDeg, value]) => [angleDeg, isGain ? -value : value]));
  });
  const lineOf = (keyword: string): Line | undefined => header.find(({ text }) => text.toUpperCase().split(/[\s(]/)[0] === keyword);
  const [, frequency, unit] = /^\w+\s+([\d.,]+)\s*(GHz)?/i.exec(lineOf("FREQUENCY")?.text ?? "") ?? [];
  const name = lineOf("NAME")?.text.slice(4).trim() ?? (/^[A-Z_]+\s/.test(header[0]?.text) ? undefined : header[0]?.text);
  return { format: "MSI", name, gainDbi: gainDbiOf(lineOf("GAIN")), frequencyMhz: numberOrNaN(frequency ?? "") * (unit ? 1000 : 1) || undefined, horizontal, vertical, warnings };
}
