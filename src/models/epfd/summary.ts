// The shape of summary.json, version 1.
import { counted } from "../../common/words.js";
import type { Station } from "./epfd.js";

export type Verdict = "pass" | "fail";

export interface LimitPointSummary {
  epfd_dbw_m2: number;
  percent_not_exceeded: number;
  /** What the run gave at that level. */
  percent_exceeded: number;
  /** Null where no sample bears on the point. */
  margin_db: number | null;
  verdict: Verdict;
  /** The 100 % limit that depends on latitude. */
  by_latitude?: true;
}

/** The step with the highest epfd, and the satellite that adds most to it. */
export interface WorstEvent {
  step: number;
  time_s: number;
  time_utc?: string;
  satellite?: string;
  satellite_epfd_dbw_m2?: number;
  phi_deg?: number;
  theta_deg?: number;
  alpha_deg?: number;
  azimuth_deg?: number;
  elevation_deg?: number;
}

export interface StationSummary extends Station {
  gso_elevation_deg: number;
  steps: number;
  /** Null if no satellite ever counts. */
  max_epfd_dbw_m2: number | null;
  worst_event?: WorstEvent;
  /** At the limit's points, as S.1503 tests. This and the keys down to `limit_points` are absent where no limit applies. */
  verdict?: Verdict;
  margin_db?: number | null;
  /** Along the whole curve. */
  curve_verdict?: Verdict;
  curve_margin_db?: number | null;
  /** 1 has the least margin. */
  rank?: number;
  limit?: { table: string; reference_bandwidth_khz: number; regions: number[] };
  limit_points?: LimitPointSummary[];
  /** Why the verdict is absent, or must not be relied on as it stands. */
  warnings: string[];
}

export interface SimulationSummary {
  format_version: 1;
  version: string;
  time: { step_s: number; steps: number; start?: string; artificial_precession_deg_s?: number };
  satellites: number;
  /** Satellites that SGP4 rejects: from the start, and from some time in the run. */
  left_out: string[];
  lost_during_run: string[];
  /** That of every epfd here, except within `limit_points`. */
  reference_bandwidth_khz: number;
  warnings: string[];
  stations: StationSummary[];
  scenario: object;
}

/** A pass is never shown bare when something stands against it. */
export const verdictWords = ({ verdict, warnings }: StationSummary): string =>
  (verdict === undefined ? "no limit" : verdict === "fail" ? "FAIL" : warnings.length > 0 ? "qualified pass" : "pass");

export const byRank = (stations: readonly StationSummary[]): StationSummary[] =>
  stations.toSorted((a, b) => (a.rank ?? stations.length + 1) - (b.rank ?? stations.length + 1));

export const signedDb = (value: number | null | undefined): string => (value === null || value === undefined ? "–" : `${value > 0 ? "+" : ""}${value.toFixed(2)}`);

/** Each distinct warning, with how many stations it is about if that is not all of them. */
export function warningsAcross(stations: readonly StationSummary[]): Map<string, string> {
  const counts = new Map<string, number>();
  for (const warning of stations.flatMap((station) => station.warnings)) counts.set(warning, (counts.get(warning) ?? 0) + 1);
  return new Map([...counts].map(([warning, count]) => [warning, count === stations.length ? warning : `at ${counted(count, "station")}, ${warning}`]));
}
