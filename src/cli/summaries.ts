// What simulate, sweep and merge print when they finish.
import { join } from "node:path";
import { counted, grouped, printable } from "../common/words.js";
import type { SweepSummary } from "../jobs/sweep/job.js";
import { byRank, signedDb, verdictWords, warningsAcross, type SimulationSummary } from "../models/epfd/summary.js";
import { alignColumns } from "./terminal.js";

const [MOST_STATIONS, MOST_WARNINGS] = [15, 45];

export function describeSimulation(summary: SimulationSummary, folder: string): string {
  const { stations, time } = summary;
  const ranked = byRank(stations);
  const shown = ranked.slice(0, MOST_STATIONS);
  const wordings = warningsAcross(ranked);
  const warnings = [...wordings.keys()];
  const rows = shown.map((station) => [
    station.name, station.max_epfd_dbw_m2?.toFixed(2) ?? "none", station.limit?.table ?? "–", signedDb(station.margin_db), signedDb(station.curve_margin_db),
    verdictWords(station), station.warnings.map((warning) => `[${warnings.indexOf(warning) + 1}]`).join(""),
  ]);
  const failing = stations.filter((station) => station.verdict === "fail").length;
  return [
    `${counted(summary.satellites, "satellite")}, ${counted(time.steps, "step")} of ${time.step_s} s; epfd in dB(W/m²) in ${summary.reference_bandwidth_khz} kHz, margins in dB\n`,
    alignColumns([["Station", "Max epfd", "Table", "Margin", "On curve", "Verdict", ""], ...rows], [false, true, false, true, true]),
    ...(stations.length > shown.length ? [`… the least margins of ${grouped(stations.length)} stations, of which ${grouped(failing)} fail`] : []),
    "",
    ...[...wordings.values()].slice(0, MOST_WARNINGS).map((words, index) => `[${index + 1}] ${words}`),
    ...summary.warnings.map((warning) => `Warning: ${printable(warning)}`),
    `Report: ${join(folder, "report.html")}`,
  ].join("\n");
}

export function describeSweep(summary: SweepSummary): string {
  const { pairs, kept, co_sited, same_link, min_degradation_db, worst_pairs, most_affected } = summary;
  const lines = [
    `${counted(pairs, "pair")} evaluated, ${grouped(kept)} with a degradation of ${min_degradation_db} dB or more; not evaluated: ${grouped(co_sited)} co-sited, ${grouped(same_link)} within one link`,
  ];
  if (worst_pairs.length > 0) {
    const worst = worst_pairs.map((pair) => [pair.tx_id, pair.rx_id, pair.distance_km.toFixed(1), pair.interference_dbw.toFixed(1), pair.degradation_db.toFixed(2)]);
    const affected = most_affected.map((receiver) => [receiver.rx_id, grouped(receiver.interferers), receiver.degradation_db.toFixed(2)]);
    lines.push(
      "Worst pairs\n" + alignColumns([["Transmitter", "Receiver", "km", "I, dBW", "Degradation, dB"], ...worst], [false, false, true, true, true]),
      "Most affected receivers, by the sum of the listed pairs\n" + alignColumns([["Receiver", "Interferers", "Degradation, dB"], ...affected], [false, true, true]),
    );
  }
  return [...lines, "This is a screening, in free space and with no polarisation discrimination: it finds the pairs that need a terrain study."].join("\n\n");
}
