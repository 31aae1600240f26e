import { BLOCK_STEPS, SimulationKernel } from "../../kernels/simulation.js";
import { binOf, type Histogram } from "../../models/epfd/statistics.js";
import type { JobTasks, RowColumn } from "../long/job.js";
import { satellitesOf, taskRange, victimOf } from "./layout.js";
import type { SimulationSpec } from "./spec.js";

export interface StationTally {
  histogram: Histogram;
  /** In the limit's bandwidth, where that is not the emission's. */
  limitHistogram?: Histogram;
  worst?: { step: number; epfdDb: number };
}

export interface SimulationPart extends StationTally {
  rejected: number[];
}

export const seriesColumns = (spec: SimulationSpec): RowColumn[] => [
  { name: "station", type: "text", texts: spec.stations.map(({ station }) => station.name) },
  { name: "step", type: "integer" },
  { name: "time_s", type: "float", decimals: 6 },
  { name: "epfd_dbw_m2", type: "float", decimals: 5 },
];

function tallyOf(epfdDb: Float64Array, firstStep: number, limitShiftDb: number): StationTally {
  let [lowestDb, highestDb, worstAt] = [Infinity, -Infinity, -1];
  for (let at = 0; at < epfdDb.length; at++) {
    if (epfdDb[at] < lowestDb) lowestDb = epfdDb[at];
    if (epfdDb[at] > highestDb) highestDb = epfdDb[(worstAt = at)];
  }
  const histogramOf = (shiftDb: number): Histogram => {
    if (worstAt < 0) return { first: 0, counts: [] };
    const first = binOf(lowestDb + shiftDb);
    const counts = new Int32Array(binOf(highestDb + shiftDb) - first + 1);
    for (let at = 0; at < epfdDb.length; at++) if (!Number.isNaN(epfdDb[at])) counts[binOf(epfdDb[at] + shiftDb) - first]++;
    return { first, counts: Array.from(counts) };
  };
  return {
    histogram: histogramOf(0),
    limitHistogram: limitShiftDb === 0 ? undefined : histogramOf(limitShiftDb),
    worst: worstAt < 0 ? undefined : { step: firstStep + worstAt, epfdDb: highestDb },
  };
}

export async function simulationTasks(spec: SimulationSpec): Promise<JobTasks<SimulationPart>> {
  const mostCoFrequency = spec.stations.reduce((most, { operation }) => Math.max(most, operation?.max_co_frequency ?? 0), 0);
  const kernel = new SimulationKernel(spec.emission, Math.min(mostCoFrequency, satellitesOf(spec)), spec.time.stepS);
  const shells = spec.shells.map((shell) => kernel.storeShell(shell, spec.time.precessionDegS));
  const catalogue = spec.elements.length > 0 ? new (await import("./catalogue.js")).Catalogue(spec, kernel) : undefined;
  const room = new Float64Array(spec.taskSteps);
  return {
    columns: seriesColumns(spec),
    compute(task, withRows) {
      const { station, firstStep, steps } = taskRange(spec, task);
      const epfdDb = room.subarray(0, steps);
      kernel.setVictim(victimOf(spec, station));
      catalogue?.startTask(spec.stations[station].station);
      for (let done = 0; done < steps; done += BLOCK_STEPS) {
        for (const shell of shells) kernel.addShell(shell, firstStep + done);
        catalogue?.addBlock(firstStep + done);
        kernel.finishBlock(epfdDb.subarray(done, done + BLOCK_STEPS));
      }
      const part = { ...tallyOf(epfdDb, firstStep, spec.stations[station].limitShiftDb), rejected: [...(catalogue?.rejected ?? [])] };
      if (!withRows) return { part, rows: [] };
      const stepNumbers = epfdDb.map((_, at) => firstStep + at);
      return { part, rows: [new Float64Array(steps).fill(station), stepNumbers, stepNumbers.map((step) => step * spec.time.stepS), epfdDb] };
    },
  };
}
