// NSMA WG16.99.050 and TIA/EIA-804-B: gains, with vertical angles positive upwards.
import { InputError } from "../../common/errors.js";
import { rounded } from "../../common/words.js";
import { MOST_ATTENUATION_DB, makeTable, type PatternTable, type TablePoint } from "../../models/hcm/cut.js";
import { numberOrNaN } from "../text/numbers.js";
import { DIPOLE_DBI, extremeOf, pointOf, widestGapDeg, type Line, type MeasuredAntenna } from "./antenna.js";

const NSMA_KEYWORD = /^([A-Z][A-Z0-9]{5}):\s*,?\s*(.*?)[,\s]*$/i;

interface NsmaCut {
  line: Line;
  /** The keywords in force, its own among them. */
  keywords: Record<string, string | undefined>;
  points: TablePoint[];
}

function readCuts(lines: Line[]): { cuts: NsmaCut[]; keywords: NsmaCut["keywords"] } {
  const cuts: NsmaCut[] = [];
  const keywords: NsmaCut["keywords"] = {};
  for (const line of lines.filter(({ text }) => !text.startsWith("!"))) {
    const [, name, value] = NSMA_KEYWORD.exec(line.text.replace(/\s+!.*/, "")) ?? [];
    const keyword = name?.toUpperCase();
    if (keyword) keywords[keyword] = value;
    if (keyword === "PATCUT") cuts.push({ line, keywords: { PATCUT: value, PATFRE: keywords.PATFRE }, points: [] });
    else if (cuts.length > 0 && (keyword === "POLARI" || keyword === "NUPOIN")) cuts.at(-1)!.keywords[keyword] = value;
    else if (!keyword && cuts.length > 0) cuts.at(-1)!.points.push(pointOf({ ...line, text: line.text.replace(/^([^,]*,[^,]*),.*/, "$1") }));
  }
  return { cuts, keywords };
}

/** The level, in the points' own decibels, that 0 dB of attenuation stands for. */
function referenceDb(unit: string, peakDb: number, gainDbi: number | undefined, warnings: string[]): number {
  const isAbsolute = unit === "DBI" || unit === "DBD";
  const declaredDb = !isAbsolute ? 0 : gainDbi === undefined ? peakDb : gainDbi - (unit === "DBD" ? DIPOLE_DBI : 0);
  if (Math.abs(peakDb - declaredDb) > 0.5) {
    const claim = isAbsolute ? `its gain puts the peak at ${rounded(declaredDb, 2)}` : "it declares relative values";
    warnings.push(`${claim}, but its points peak at ${rounded(peakDb, 2)}; they were taken relative to that peak`);
    return peakDb;
  }
  return Math.max(peakDb, declaredDb);
}

export function parseNsma(lines: Line[]): MeasuredAntenna {
  const { cuts, keywords } = readCuts(lines);
  const warnings: string[] = [];
  const miscounted = cuts.filter((cut) => Number(cut.keywords.NUPOIN ?? cut.points.length) !== cut.points.length);
  if (keywords.ENDFIL === undefined && (miscounted.length > 0 || cuts.length < Number(keywords.NUMCUT) || !cuts.at(-1)?.keywords.NUPOIN)) {
    throw new InputError("it has no ENDFIL line, and not all the cuts and points that it announces; is it cut short?");
  }
  for (const cut of miscounted) warnings.push(`line ${cut.line.number}: the cut announces ${cut.keywords.NUPOIN} points, but has ${cut.points.length}`);
  const [gainUnit, unit = "DBR"] = (keywords.GUNITS ?? "DBI").toUpperCase().split(/\s*\/\s*/);
  if (!["DBI", "DBD"].includes(gainUnit) || !["DBR", "DBI", "DBD", "LIN"].includes(unit)) throw new InputError(`GUNITS is ${keywords.GUNITS}; expected DBI or DBD, a slash, and DBR, DBI, DBD or LIN`);
  const stated = numberOrNaN(keywords.MDGAIN ?? "");
  const gainDbi = Number.isNaN(stated) ? undefined : stated + (gainUnit === "DBD" ? DIPOLE_DBI : 0);
  const coPolar = cuts.filter(({ keywords: { POLARI = "" } }) => new Set(POLARI.toUpperCase().split(/\s*\/\s*/)).size === 1);
  const chosen = [/^(H|AZ)$/i, /^(V|EL)$/i].map((plane) => {
    const [first, ...others] = coPolar.filter((cut) => plane.test(cut.keywords.PATCUT!));
    if (others.length > 0) warnings.push(`it has ${others.length + 1} co-polar ${first.keywords.PATCUT} cuts; the first, from line ${first.line.number}, was used`);
    if (first && widestGapDeg(first.points) > 170) warnings.push(`its ${first.keywords.PATCUT} cut covers only part of the circle; the rest was filled in between its ends`);
    return first?.points.map(([angleDeg, value]): TablePoint => [angleDeg, unit === "LIN" ? 20 * Math.log10(value) : value]);
  });
  if (!chosen[0]) throw new InputError("it has no co-polar horizontal cut (PATCUT H or AZ)");
  const peakDb = referenceDb(unit, extremeOf(Math.max, chosen.flatMap((points) => points ?? [])), gainDbi, warnings);
  const tableOf = (points: TablePoint[], sign: number): PatternTable => makeTable(points.map(([angleDeg, db]) => [sign * angleDeg, Math.min(MOST_ATTENUATION_DB, peakDb - db)]));
  return {
    format: "NSMA", name: [keywords.ANTMAN, keywords.MODNUM].filter(Boolean).join(" ") || undefined, gainDbi, frequencyMhz: numberOrNaN(coPolar[0].keywords.PATFRE ?? "") || undefined,
    horizontal: tableOf(chosen[0], 1), vertical: chosen[1] && tableOf(chosen[1], -1), warnings,
  };
}
