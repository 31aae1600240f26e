import { BLOCK_ROWS } from "../../kernels/instance.js";
import { FOUND_COLUMNS, SweepKernel } from "../../kernels/sweep.js";
import { interferenceBetween } from "../../models/hcm/interference.js";
import type { JobTasks } from "../long/job.js";
import { Pairing, pairColumns } from "./layout.js";
import type { SweepSpec } from "./spec.js";

export const LISTED_PAIRS = 10;
// The output's columns: the transmitter, then those that the kernel finds.
const [TX, RX, INTERFERENCE, DEGRADATION] = [0, 1, 6, 7];

export interface SweepCounts {
  pairs: number;
  kept: number;
  coSited: number;
  sameLink: number;
  /** Whole rows, worst first. */
  worst: number[][];
}

export interface SweepPart extends SweepCounts {
  /** For each receiver with a kept pair: its index, how many, and the sum of their I/N. From a stored frame, they come in base64. */
  receivers: Float64Array | string;
}

/** Ties go to the earlier row. */
export const worstOf = (rows: number[][]): number[][] => rows.sort((a, b) => b[DEGRADATION] - a[DEGRADATION]).slice(0, LISTED_PAIRS);

/** Columns that grow at the end, and are used again by each task. */
class GrowingRows {
  columns = Array.from({ length: 1 + FOUND_COLUMNS }, () => new Float64Array(0));
  count = 0;

  reserve(more: number): void {
    if (this.count + more <= this.columns[0].length) return;
    this.columns = this.columns.map((column) => {
      const grown = new Float64Array(Math.ceil(1.5 * (this.count + more)));
      grown.set(column);
      return grown;
    });
  }

  /** Puts the rows from `start` on in the order of their receivers, and drops those that have none. */
  tidyFrom(start: number): void {
    const receivers = this.columns[RX];
    let row = start;
    while (row < this.count && receivers[row] > (row === start ? -1 : receivers[row - 1])) row++;
    if (row === this.count) return;
    const length = this.count - start;
    const keys = receivers.slice(start, this.count).map((receiver, offset) => receiver * length + offset).sort();
    const order = Int32Array.from(keys.subarray(keys.findLastIndex((key) => key < 0) + 1), (key) => key % length);
    for (const column of this.columns.slice(RX)) {
      const before = column.slice(start, this.count);
      for (let offset = 0; offset < order.length; offset++) column[start + offset] = before[order[offset]];
    }
    this.count = start + order.length;
  }
}

function summarise(spec: SweepSpec, columns: Float64Array[], sums: Float64Array): Pick<SweepPart, "worst" | "receivers"> {
  const [receivers, interferences, degradations] = [columns[RX], columns[INTERFERENCE], columns[DEGRADATION]];
  const touched = new Int32Array(Math.min(receivers.length, spec.stations.length));
  let touchedCount = 0;
  let worst: number[][] = [];
  for (let row = 0, leastDb = -1; row < receivers.length; row++) {
    const receiver = receivers[row];
    if (sums[2 * receiver]++ === 0) touched[touchedCount++] = receiver;
    sums[2 * receiver + 1] += Math.exp((interferences[row] - spec.stations[receiver].noiseDbw!) * (Math.LN10 / 10));
    if (degradations[row] <= leastDb) continue;
    worst = worstOf([...worst, columns.map((column) => column[row])]);
    leastDb = worst[LISTED_PAIRS - 1]?.[DEGRADATION] ?? -1;
  }
  const triples = new Float64Array(3 * touchedCount);
  touched.subarray(0, touchedCount).forEach((receiver, index) => {
    triples[3 * index] = receiver;
    triples[3 * index + 1] = sums[2 * receiver];
    triples[3 * index + 2] = sums[2 * receiver + 1];
    sums[2 * receiver] = sums[2 * receiver + 1] = 0;
  });
  return { worst, receivers: triples };
}

export function sweepTasks(spec: SweepSpec): JobTasks<SweepPart> {
  const pairing = new Pairing(spec);
  const { transmitters, receivers } = pairing;
  const starts = pairing.taskStarts(spec.taskPairs);
  const kernel = new SweepKernel(transmitters, receivers, spec.effectiveRadiusKm, spec.minDegradationDb);
  const indexes = Int32Array.from(receivers, (receiver) => receiver.index);
  const [rows, sums] = [new GrowingRows(), new Float64Array(2 * spec.stations.length)];

  /** Asks the model about the pairs that the kernel doubts. One that is not kept is left with no receiver. */
  function addBlock(tx: number, first: number, count: number, counts: SweepCounts): void {
    const found = kernel.pairs(tx, first, count);
    counts.pairs += kernel.evaluated;
    counts.sameLink += kernel.sameLink;
    rows.reserve(found);
    const { columns } = rows;
    columns[TX].fill(transmitters[tx].index, rows.count, rows.count + found);
    kernel.found.forEach((values, column) => columns[RX + column].set(values.subarray(0, found), rows.count));
    for (let row = rows.count; row < rows.count + found; row++) {
      const position = columns[RX][row];
      columns[RX][row] = indexes[position];
      if (!Number.isNaN(columns[DEGRADATION][row])) continue;
      const exact = interferenceBetween(transmitters[tx], receivers[position], spec.effectiveRadiusKm);
      if (!exact) counts.coSited++;
      if (!exact || exact.degradationDb < spec.minDegradationDb) columns[RX][row] = -1;
      else [exact.distanceKm, Number(exact.isLineOfSight), exact.txAttenuationDb, exact.rxAttenuationDb, exact.interferenceDbw, exact.degradationDb].forEach((value, column) => (columns[RX + 1 + column][row] = value));
    }
    rows.count += found;
  }

  return {
    columns: pairColumns(spec),
    compute(task, withRows) {
      const counts: SweepCounts = { pairs: 0, kept: 0, coSited: 0, sameLink: 0, worst: [] };
      rows.count = 0;
      for (let tx = starts[task].transmitter; tx < starts[task + 1].transmitter; tx++) {
        const start = rows.count;
        for (const [first, count] of pairing.runsFor(transmitters[tx])) {
          for (let done = 0; done < count; done += BLOCK_ROWS) addBlock(tx, first + done, Math.min(BLOCK_ROWS, count - done), counts);
        }
        rows.tidyFrom(start);
      }
      const columns = rows.columns.map((column) => column.subarray(0, rows.count));
      return { part: { ...counts, pairs: counts.pairs - counts.coSited, kept: rows.count, ...summarise(spec, columns, sums) }, rows: withRows ? columns : [] };
    },
  };
}
