// pfd masks: ITU-R S.1503-4, C4 and D5.1.5.
import { ON_STEP_DEG } from "../angles.js";

/** Every axis is sorted. Rows keep their own cells: interpolating each is the same as filling its gaps. */
export interface PfdMask {
  type: "alpha_deltaLongitude" | "azimuth_elevation";
  bandwidthKhz: number;
  tables: { latitudeDeg: number; rows: { bDeg: number; cDeg: number[]; pfdDb: number[] }[] }[];
}

/** Linear between the keys, and level beyond them. */
export function interpolate(keys: readonly number[], valueAt: (index: number) => number, key: number): number {
  const above = keys.findIndex((candidate) => candidate > key);
  if (above <= 0) return valueAt(above === 0 ? 0 : keys.length - 1);
  const share = (key - keys[above - 1]) / (keys[above] - keys[above - 1]);
  return (1 - share) * valueAt(above - 1) + share * valueAt(above);
}

/** On a tie, the first. */
export function nearestLatitude<Entry extends { latitudeDeg: number }>(entries: readonly Entry[], latitudeDeg: number): Entry {
  const distanceDeg = (entry: Entry): number => Math.abs(entry.latitudeDeg - latitudeDeg);
  return entries.reduce((best, entry) => (distanceDeg(entry) < distanceDeg(best) - ON_STEP_DEG ? entry : best));
}

export function maskPfdDb(mask: PfdMask, latitudeDeg: number, bDeg: number, cDeg: number): number {
  const { rows } = nearestLatitude(mask.tables, latitudeDeg);
  return interpolate(rows.map((row) => row.bDeg), (row) => interpolate(rows[row].cDeg, (cell) => rows[row].pfdDb[cell], cDeg), bDeg);
}
