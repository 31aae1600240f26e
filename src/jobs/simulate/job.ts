import { csvFormat } from "../../formats/csv/format.js";
import { ByteSink } from "../../common/files/bytes.js";
import { addHistogram, stepsAbove } from "../../models/epfd/statistics.js";
import type { SimulationSummary } from "../../models/epfd/summary.js";
import type { LongJob } from "../long/job.js";
import { satellitesOf, taskRange, tasksPerStation } from "./layout.js";
import type { SimulationSpec } from "./spec.js";
import { summarise, type SimulationTally } from "./summary.js";
import { seriesColumns, type SimulationPart } from "./tasks.js";

export interface SimulationPlan {
  step_s: number;
  steps: number;
  /** Satellites × steps × stations. */
  satellite_steps: number;
  satellites: number;
  stations: number;
}

export function planOf(spec: SimulationSpec): SimulationPlan {
  const [satellites, stations, { stepS, steps }] = [satellitesOf(spec), spec.stations.length, spec.time];
  return { step_s: stepS, steps, satellite_steps: satellites * steps * stations, satellites, stations };
}

function* distributionCsv(spec: SimulationSpec, tally: SimulationTally): Generator<Uint8Array> {
  const format = csvFormat({
    format: "csv", results: [{ name: "station", type: "text" }, { name: "epfd_dbw_m2", type: "float", decimals: 1 }, { name: "percent_exceeded", type: "float" }],
  });
  yield format.header();
  for (const [index, { histogram }] of tally.stations.entries()) {
    const percents = Float64Array.from(stepsAbove(histogram), (steps) => Number(((100 * steps) / spec.time.steps).toPrecision(12)));
    const station = { codes: new Int32Array(percents.length), texts: [spec.stations[index].station.name] };
    const sink = new ByteSink();
    format.encode([{ count: percents.length, results: [station, percents.map((_, bin) => (histogram.first + bin) / 10), percents] }], sink);
    yield sink.view();
  }
}

export function simulationJob(spec: SimulationSpec): LongJob<SimulationTally, SimulationPart, SimulationSummary> {
  const satellites = satellitesOf(spec);
  return {
    kind: "simulate", spec, columns: seriesColumns(spec), taskCount: spec.stations.length * tasksPerStation(spec),
    workBefore(task) {
      const { station, firstStep } = taskRange(spec, task);
      return (station * spec.time.steps + firstStep) * satellites;
    },
    emptyTally: () => ({ stations: [], rejected: [] }),
    add(tally, part, task) {
      const total = (tally.stations[taskRange(spec, task).station] ??= { histogram: { first: 0, counts: [] } });
      addHistogram(total.histogram, part.histogram);
      if (part.limitHistogram) addHistogram((total.limitHistogram ??= { first: 0, counts: [] }), part.limitHistogram);
      if (part.worst && part.worst.epfdDb > (total.worst?.epfdDb ?? -Infinity)) total.worst = part.worst;
      if (part.rejected.length > 0) tally.rejected = [...new Set([...tally.rejected, ...part.rejected])];
    },
    async finish(tally) {
      const [summary, { simulationReport }] = await Promise.all([summarise(spec, tally), import("../../report/simulation.js")]);
      const stations = tally.stations.map(({ histogram, limitHistogram }, index) => ({ histogram: limitHistogram ?? histogram, isOnGrid: spec.stations[index].isOnGrid }));
      // The summary comes last, so that its presence shows the others to be there.
      const files = { "cdf.csv": distributionCsv(spec, tally), "report.html": [simulationReport(summary, stations)], "summary.json": [`${JSON.stringify(summary, null, 2)}\n`] };
      return { summary, files };
    },
  };
}
