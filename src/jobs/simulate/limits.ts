// Article 22, Tables 22-1A to 22-1D, from data/epfd-limits.csv.
import { readFileSync } from "node:fs";
import { packageFile } from "../../common/package-files.js";
import { listOf } from "../../common/words.js";
import { PATTERN_NAMES } from "../../models/dish/pattern.js";
import type { Station } from "../../models/epfd/epfd.js";
import { latitudeLimitDb, type Limit } from "../../models/epfd/statistics.js";

interface LimitRow {
  table: string;
  bandGhz: number[];
  dishCm: number;
  pattern: string;
  bandwidthKhz: number;
  epfdDb: number;
  percentNotExceeded: number;
}

/** Parts of a table's band in which it holds only in some ITU Regions. */
const REGIONAL: Record<string, [fromGhz: number, toGhz: number, regions: number[]][]> = {
  "22-1A": [[10.7, 11.7, [1, 2, 3]], [11.7, 12.2, [2]], [12.2, 12.5, [3]], [12.5, 12.75, [1, 3]]],
  "22-1D": [[11.7, 12.5, [1]], [12.2, 12.7, [2]], [11.7, 12.2, [3]], [12.5, 12.75, [3]]],
};

let rows: LimitRow[] | undefined;

function rowsFor(station: Station, frequencyGhz: number): LimitRow[] {
  rows ??= readFileSync(packageFile("data/epfd-limits.csv"), "utf8").trim().split(/\r?\n/).slice(1).map((line) => {
    const [table, , band, dishCm, pattern, ...numbers] = line.split(",");
    const [bandwidthKhz, epfdDb, percentNotExceeded] = numbers.map(Number);
    return { table, bandGhz: band.split("-").map(Number), dishCm: Number(dishCm), pattern, bandwidthKhz, epfdDb, percentNotExceeded };
  });
  return rows.filter(({ pattern, bandGhz }) => pattern === PATTERN_NAMES[station.pattern] && bandGhz[0] <= frequencyGhz && frequencyGhz <= bandGhz[1]);
}

/** The curve in the emission's own bandwidth if there is one, and otherwise that in 40 kHz. */
export function findLimit(station: Station, frequencyGhz: number, emissionBandwidthKhz: number): Limit | undefined {
  const ofDish = rowsFor(station, frequencyGhz).filter(({ dishCm }) => Math.abs(dishCm - 100 * station.diameter_m) < 0.05);
  if (ofDish.length === 0) return undefined;
  const [{ table, dishCm }] = ofDish;
  const bandwidthKhz = ofDish.some((row) => row.bandwidthKhz === emissionBandwidthKhz) ? emissionBandwidthKhz : 40;
  const points = ofDish.filter((row) => row.bandwidthKhz === bandwidthKhz).map(({ epfdDb, percentNotExceeded }) => ({ epfdDb, percentNotExceeded }));
  const dependsOnLatitude = (table === "22-1A" && dishCm > 60) || (table === "22-1D" && dishCm >= 180);
  return { table, bandwidthKhz, points, latitudeLimitDb: dependsOnLatitude ? latitudeLimitDb(station.lat_deg) : undefined };
}

export function regionsOf({ table }: Limit, frequencyGhz: number): number[] {
  const bands = REGIONAL[table]?.filter(([fromGhz, toGhz]) => fromGhz <= frequencyGhz && frequencyGhz <= toGhz);
  return [1, 2, 3].filter((region) => bands?.some(([, , regions]) => regions.includes(region)) ?? true);
}

export function whyNoLimit(station: Station, frequencyGhz: number): string {
  const sizesM = [...new Set(rowsFor(station, frequencyGhz).map(({ dishCm }) => dishCm / 100))];
  const subject = `${PATTERN_NAMES[station.pattern]} dishes at ${frequencyGhz} GHz`;
  return `no limit applies: Article 22 has ${sizesM.length === 0 ? `none for ${subject}` : `limits for ${subject} of ${listOf(sizesM)} m only`}`;
}
