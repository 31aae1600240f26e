// One job on an engine of its own.
import type { Table } from "apache-arrow";
import type { SimulationPlan } from "../jobs/simulate/job.js";
import type { SimulateOptions } from "../jobs/simulate/run.js";
import type { Scenario } from "../jobs/simulate/scenario.js";
import type { SweepSummary } from "../jobs/sweep/job.js";
import type { SweepOptions } from "../jobs/sweep/run.js";
import type { StationList } from "../jobs/sweep/stations.js";
import type { SimulationSummary } from "../models/epfd/summary.js";
import { Engine, type EngineOptions } from "./engine.js";

async function withEngine<Result>(threads: number | undefined, run: (engine: Engine) => Promise<Result>): Promise<Result> {
  const engine = new Engine({ threads });
  try {
    return await run(engine);
  } finally {
    await engine.close();
  }
}

export function simulate(scenario: string | Scenario, { threads, ...options }: SimulateOptions & EngineOptions = {}): Promise<SimulationSummary> {
  return withEngine(threads, (engine) => engine.simulate(scenario, options));
}

/** As `offaxis simulate --plan`. */
export async function planSimulation(scenario: string | Scenario, options: Pick<SimulateOptions, "encoding" | "onNotice"> = {}): Promise<SimulationPlan> {
  return (await import("../jobs/simulate/run.js")).planSimulation(scenario, options);
}

export function sweep(stations: StationList, options: SweepOptions & EngineOptions & { output: string }): Promise<SweepSummary>;
export function sweep(stations: StationList, options?: SweepOptions & EngineOptions): Promise<SweepSummary & { table: Table }>;
export function sweep(stations: StationList, { threads, ...options }: SweepOptions & EngineOptions = {}): Promise<SweepSummary> {
  return withEngine(threads, (engine) => engine.sweep(stations, options));
}
