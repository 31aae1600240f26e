// Histograms in 0.1 dB bins, and their test against an Article 22 limit: ITU-R S.1503-4, D7.

/** Counts of steps, from bin `first` up. Bin n holds n/10 dB up to (n + 1)/10. Steps with no satellite are in none. */
export interface Histogram {
  first: number;
  counts: number[];
}

export interface LimitPoint {
  epfdDb: number;
  percentNotExceeded: number;
}

export interface Limit {
  table: string;
  bandwidthKhz: number;
  /** By percentage, then level. */
  points: LimitPoint[];
  /** The 100 % limit that depends on latitude, for the dishes that have one. */
  latitudeLimitDb?: number;
}

export interface PointResult extends LimitPoint {
  percentExceeded: number;
  /** Absent where no sample bears on the point. */
  marginDb?: number;
}

/** The small addition keeps a level such as −164.3, whose tenfold is not exact, in its own bin. */
export const binOf = (levelDb: number): number => Math.floor(levelDb * 10 + 1e-7);

export function addHistogram(total: Histogram, part: Histogram): void {
  if (part.counts.length === 0) return;
  if (total.counts.length === 0) total.first = part.first;
  if (part.first < total.first) [total.first, total.counts] = [part.first, new Array<number>(total.first - part.first).fill(0).concat(total.counts)];
  const offset = part.first - total.first;
  while (total.counts.length < offset + part.counts.length) total.counts.push(0);
  part.counts.forEach((count, index) => (total.counts[offset + index] += count));
}

/** For each bin, the steps in the bins above it. */
export function stepsAbove({ counts }: Histogram): number[] {
  let above = counts.reduce((sum, count) => sum + count, 0);
  return counts.map((count) => (above -= count));
}

/** Nos. 22.5C.4 and 22.5C.8. */
export function latitudeLimitDb(latDeg: number): number {
  const sizeDeg = Math.abs(latDeg);
  return sizeDeg <= 57.5 ? -160 : sizeDeg < 63.75 ? -160 + (3.4 * (57.5 - sizeDeg)) / 4 : -165.3;
}

/** Ten samples must be able to lie beyond the highest percentage below 100 (D4.6). */
export function leastSteps(limit: Limit): number {
  return Math.ceil(1000 / (100 - limit.points.findLast((point) => point.percentNotExceeded < 100)!.percentNotExceeded) - 1e-3);
}

/** A 100 % point is tested against the run's maximum itself, which the bins would round down. */
export function testPoint(point: LimitPoint, histogram: Histogram, steps: number, maxDb: number | undefined): PointResult {
  const limitBin = binOf(point.epfdDb);
  const exceeding = histogram.counts.reduce((sum, count, index) => (histogram.first + index > limitBin ? sum + count : sum), 0);
  const result = { ...point, percentExceeded: (100 * exceeding) / steps };
  if (maxDb === undefined) return result;
  if (point.percentNotExceeded === 100) return { ...result, marginDb: Math.floor(10 * limitBin - 100 * maxDb + 1e-7) / 100 };
  const allowed = Math.floor((steps * (100 - point.percentNotExceeded)) / 100 + 1e-6);
  const above = stepsAbove(histogram);
  if (above[0] + histogram.counts[0] <= allowed) return result;
  return { ...result, marginDb: (limitBin - histogram.first - above.findIndex((count) => count <= allowed)) / 10 };
}

/** The limit for just under this share of the time: straight in dB against the logarithm of the percentage exceeded. */
export function curveLevelDb(points: readonly LimitPoint[], percentExceeded: number): number {
  const next = Math.max(1, points.findIndex((point) => 100 - point.percentNotExceeded < percentExceeded - 1e-12));
  const [fromPercent, toPercent] = [100 - points[next - 1].percentNotExceeded, 100 - points[next].percentNotExceeded];
  // Zero has no logarithm, so the last segment is straight in the percentage itself.
  const share = toPercent === 0 ? 1 - percentExceeded / fromPercent : Math.log(percentExceeded / fromPercent) / Math.log(toPercent / fromPercent);
  return ((1 - share) * binOf(points[next - 1].epfdDb) + share * binOf(points[next].epfdDb)) / 10;
}

export function curveMarginDb(points: readonly LimitPoint[], histogram: Histogram, steps: number): number | undefined {
  const above = stepsAbove(histogram);
  const margins = histogram.counts.flatMap((count, index) =>
    (count === 0 ? [] : curveLevelDb(points, (100 * (above[index] + count)) / steps) - (histogram.first + index) / 10));
  return margins.length === 0 ? undefined : Math.floor(100 * Math.min(...margins) + 1e-7) / 100;
}
