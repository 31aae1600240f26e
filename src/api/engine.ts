import type { RecordBatch, Table } from "apache-arrow";
import type { Pool } from "../engine/pool.js";
import { gainBatches, gainTable, type Batches } from "../jobs/gain/batches.js";
import type { DISH_SETTINGS } from "../jobs/gain/dish.js";
import { gainFile, type FileOptions, type GainSummary } from "../jobs/gain/file.js";
import type { HCM_SETTINGS } from "../jobs/gain/hcm.js";
import type { CommonGainOptions } from "../jobs/gain/plan.js";
import { createPool } from "../jobs/runners.js";
import type { SimulateOptions } from "../jobs/simulate/run.js";
import type { Scenario } from "../jobs/simulate/scenario.js";
import type { SweepSummary } from "../jobs/sweep/job.js";
import { sweepToFile, sweepToTable, type SweepOptions } from "../jobs/sweep/run.js";
import type { StationList } from "../jobs/sweep/stations.js";
import type { DISH_INPUTS } from "../models/dish/inputs.js";
import type { SimulationSummary } from "../models/epfd/summary.js";
import type { HCM_INPUTS } from "../models/hcm/inputs.js";
import type { HF_INPUTS, HF_SETTINGS } from "../models/hf/inputs.js";
import type { ValuesOf } from "../models/inputs.js";

interface ModelValues {
  bo1443: ValuesOf<typeof DISH_INPUTS & typeof DISH_SETTINGS>;
  s1428: ValuesOf<typeof DISH_INPUTS & typeof DISH_SETTINGS>;
  hcm: ValuesOf<typeof HCM_INPUTS & typeof HCM_SETTINGS>;
  hf: Omit<ValuesOf<typeof HF_INPUTS & typeof HF_SETTINGS>, "antenna"> & { antenna?: string | number };
}

export type ModelName = keyof ModelValues;

/** What the flags of `offaxis gain` hold, under the columns' names. */
export type GainOptions<Model extends ModelName = ModelName> = ModelValues[Model] & CommonGainOptions;

export interface EngineOptions {
  /** The calling thread counts as one. By default, every core. */
  threads?: number;
}

/** Runs jobs on a pool of threads, which starts when a job is large enough to need it. */
export class Engine {
  /** @internal */
  readonly pool: Pool;

  constructor(options: EngineOptions = {}) {
    this.pool = createPool(options.threads);
  }

  get threads(): number {
    return this.pool.threads;
  }

  /** The table's columns, then the results. */
  gain<Model extends ModelName>(model: Model, table: Table, options?: GainOptions<Model>): Promise<Table> {
    return gainTable(this.pool, model, table, options ?? {});
  }

  /** As `gain`, in order, drawing batches only as fast as the results are taken. Large batches come out in parts. */
  gainBatches<Model extends ModelName>(model: Model, batches: Batches, options?: GainOptions<Model>): AsyncGenerator<RecordBatch> {
    return gainBatches(this.pool, model, batches, options ?? {});
  }

  /** As `offaxis gain`: file to file, with reading and writing spread over the threads too. */
  gainFile<Model extends ModelName>(model: Model, input: string, output: string, options?: GainOptions<Model> & FileOptions): Promise<GainSummary> {
    return gainFile(this.pool, model, input, output, options ?? {});
  }

  /** As `offaxis simulate`, from a scenario file or an object. With no `output`, only the summary is made. */
  async simulate(scenario: string | Scenario, options: SimulateOptions = {}): Promise<SimulationSummary> {
    return (await import("../jobs/simulate/run.js")).simulate(this.pool, scenario, options);
  }

  /** As `offaxis sweep`. The pairs go to `output`, or with none, into a table. */
  sweep(stations: StationList, options: SweepOptions & { output: string }): Promise<SweepSummary>;
  sweep(stations: StationList, options?: SweepOptions): Promise<SweepSummary & { table: Table }>;
  sweep(stations: StationList, { output, ...options }: SweepOptions & { output?: string } = {}): Promise<SweepSummary> {
    return output === undefined ? sweepToTable(this.pool, stations, options) : sweepToFile(this.pool, stations, output, options);
  }

  /** Ends the threads. Jobs still running are rejected. */
  close(): Promise<void> {
    return this.pool.close();
  }
}
