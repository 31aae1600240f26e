// HCM Annex 2B: fixed-service records, one a line, with fields between semicolons.
import { InputError, at, type Notify } from "../../common/errors.js";
import { counted, listOf, quote } from "../../common/words.js";
import { completeTable, type PatternTable, type TablePoint } from "../../models/hcm/cut.js";
import { envelopeFromGain } from "../../models/hcm/data-sheet.js";
import type { RadioStation } from "../../models/hcm/interference.js";
import { numberOrNaN } from "../text/numbers.js";

const RECORD = /^\s*P?[TR]X\s*;/i;
const MHZ_PER_UNIT: Record<string, number> = { H: 1e-6, K: 1e-3, M: 1, G: 1e3 };
const [GAIN_FIELD, RECORD_COUNT_FIELD, MOBILE_RECORD_LENGTH] = [49, 9, 219];

export const isAnnex2b = (head: string): boolean => head.trim().split(/[\r\n]+/, 2).some((line) => RECORD.test(line) && line.split(";").length > 20);

/** Fixed-width records with coordinates in columns 52 to 66, after a header of the same length. */
export const isAnnex2a = (head: string): boolean => /^[\d ]{3}[EW]\d{4}[\d ]{2}[NS]\d{4}$/i.test(head.replace(/[\r\n]/g, "").slice(MOBILE_RECORD_LENGTH + 51, MOBILE_RECORD_LENGTH + 66));

/** Fields count from 1, as in the annex. */
class Fields {
  constructor(private readonly cells: string[]) {}

  text(field: number): string {
    return this.cells[field - 1]?.trim() ?? "";
  }

  refuse(field: number, meaning: string, expected: string): never {
    throw new InputError(`field ${field} (${meaning}) is ${this.text(field) === "" ? "empty" : quote(this.text(field))}; expected ${expected}`);
  }

  number(field: number, meaning: string, min: number, max: number): number {
    const value = numberOrNaN(this.text(field));
    return value >= min && value <= max ? value : this.refuse(field, meaning, `a number from ${min} to ${max}`);
  }
}

function coordinatesOf(fields: Fields): { latDeg: number; lonDeg: number } {
  const match = /^(\d{1,3})([EW])([0-5]\d)([0-5]\d)([ \d]\d)([NS])([0-5]\d)([0-5]\d)$/.exec(fields.text(11).toUpperCase());
  const [lonDeg, latDeg] = [1, 5].map((first) =>
    (match ? ("WS".includes(match[first + 1]) ? -1 : 1) * (Number(match[first]) + Number(match[first + 2]) / 60 + Number(match[first + 3]) / 3600) : NaN));
  return Math.abs(lonDeg) <= 180 && Math.abs(latDeg) <= 90 ? { latDeg, lonDeg } : fields.refuse(11, "4C, coordinates", "DDDEMMSSDDNMMSS, as in 005E202255N3023");
}

/** An emission designator starts with its bandwidth, the unit's letter standing for the decimal point. */
function bandwidthMhzOf(fields: Fields): number {
  const [, whole, unit, fraction] = /^(\d{0,3})([HKMG])(\d{0,3})/.exec(fields.text(13).toUpperCase().slice(0, 4)) ?? [];
  const bandwidthMhz = Number(`0${whole}.${fraction}`) * MHZ_PER_UNIT[unit];
  return bandwidthMhz > 0 && whole.length + fraction.length === 3 ? bandwidthMhz : fields.refuse(13, "7A, emission", "a designator such as 28M0W7W");
}

function coPolarTable(fields: Fields): PatternTable | undefined {
  const tables: { label: string; points: TablePoint[] }[] = [];
  for (let field = GAIN_FIELD + 1; fields.text(field) + fields.text(field + 1) !== "";) {
    const label = fields.text(field).toUpperCase();
    if (!/^(HH|VV|CP|HV|VH|XP)$/.test(label)) fields.refuse(field, "9X, a table's label", "HH, VV, CP, HV, VH or XP");
    const points = Array.from({ length: fields.number(field + 1, "9X, number of points", 0, 10_000) }, (_, index): TablePoint =>
      [fields.number(field + 2 + 2 * index, "9X, an angle", -360, 360), fields.number(field + 3 + 2 * index, "9X, an attenuation", 0, 300)]);
    if (points.length > 0 && /^(HH|VV|CP)$/.test(label)) tables.push({ label, points });
    field += 2 + 2 * points.length;
  }
  const polarisation = fields.text(36).toUpperCase();
  const own = tables.find(({ label }) => label === "CP" || label === polarisation.repeat(2));
  if (tables.length > 0 && !own) fields.refuse(36, "9D, polarisation", `that of its table, ${tables[0].label}`);
  return own && completeTable(own.points);
}

function stationOf(fields: Fields, isTransmitter: boolean, envelopes: Map<number, PatternTable>): { station: RadioStation; hasTable: boolean } {
  const unit = /^[kmg]$/i.test(fields.text(3)) ? fields.text(3).toUpperCase() : fields.refuse(3, "1A1, the frequency's unit", "k, M or G");
  const gainDbi = fields.number(GAIN_FIELD, "9X, gain", -30, 80);
  const table = coPolarTable(fields);
  const cut = table ?? envelopes.get(gainDbi) ?? envelopes.set(gainDbi, envelopeFromGain(gainDbi)).get(gainDbi)!;
  const station = {
    ...coordinatesOf(fields), horizontal: cut, vertical: cut,
    heightM: fields.number(12, "4Z, site height", -500, 9000) + fields.number(39, "9Y, antenna height", 0, 2000),
    azimuthDeg: fields.number(34, "9A, azimuth", 0, 360), elevationDeg: fields.number(35, "9B, elevation", -90, 90),
    netGainDb: gainDbi - (fields.text(38) === "" ? 0 : fields.number(38, "9L, losses", 0, 200)),
    frequencyMhz: fields.number(2, "1A, frequency", 0.001, 1e9) * MHZ_PER_UNIT[unit], bandwidthMhz: bandwidthMhzOf(fields),
    powerDbw: isTransmitter ? fields.number(32, "8B, power", -200, 100) : undefined,
    noiseDbw: isTransmitter ? undefined : fields.number(37, "9H, noise", -250, 0),
  };
  return { station, hasTable: table !== undefined };
}

/** A station's id is its name and TX or RX, with its line if that is not enough. */
export function parseAnnex2b(path: string, text: string, take: (id: string, station: RadioStation, place: string) => void, notify?: Notify): void {
  const lines = text.split("\n").map((line, index) => ({ line, number: index + 1 })).filter(({ line }) => /[^\s;]/.test(line));
  const declared = RECORD.test(lines[0].line) ? undefined : new Fields(lines.shift()!.line.split(";")).text(RECORD_COUNT_FIELD);
  if (declared && Number(declared) > lines.length) throw new InputError(`${path}: its header announces ${declared} records, but it has ${lines.length}; is it cut short?`);
  if (declared && Number(declared) !== lines.length) notify?.(`${path}: its header announces ${quote(declared)} records, but it has ${lines.length}`);
  const [ids, envelopes] = [new Set<string>(), new Map<number, PatternTable>()];
  const [passive, bare]: number[][] = [[], []];
  for (const { line, number } of lines) {
    const place = `${path}, line ${number}`;
    at(place, () => {
      const fields = new Fields(line.split(";"));
      const kind = RECORD.test(line) ? fields.text(1).toUpperCase() : fields.refuse(1, "0A, kind of record", "TX, RX, PTX or PRX");
      if (kind.startsWith("P")) return void passive.push(number);
      const { station, hasTable } = stationOf(fields, kind === "TX", envelopes);
      if (!hasTable) bare.push(number);
      const name = fields.text(9).toUpperCase().endsWith(kind) ? fields.text(9) : `${fields.text(9)} ${kind}`.trim();
      const id = ids.has(name) ? `${name} (line ${number})` : name;
      ids.add(id);
      take(id, station, place);
    });
  }
  if (passive.length > 0) notify?.(`${path}: ${counted(passive.length, "passive repeater record")} left out, having no power or noise of their own (line ${listOf(passive)})`);
  if (bare.length > 0) notify?.(`${path}: ${counted(bare.length, "record")} with no pattern table, given the envelope for their gain (line ${listOf(bare)})`);
}
