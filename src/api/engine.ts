import type { RecordBatch, Table } from "apache-arrow";
import type { Pool } from "../engine/pool.js";
import { gainBatches, gainTable, type Batches } from "../jobs/gain/batches.js";
import type { DISH_SETTINGS } from "../jobs/gain/dish.js";
import { gainFile, type FileOptions, type GainSummary } from "../jobs/gain/file.js";
import type { CommonGainOptions } from "../jobs/gain/plan.js";
import { createPool } from "../jobs/runners.js";
import type { DISH_INPUTS } from "../models/dish/inputs.js";
import type { ValuesOf } from "../models/inputs.js";

interface ModelValues {
  bo1443: ValuesOf<typeof DISH_INPUTS & typeof DISH_SETTINGS>;
  s1428: ValuesOf<typeof DISH_INPUTS & typeof DISH_SETTINGS>;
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

  /** Ends the threads. Jobs still running are rejected. */
  close(): Promise<void> {
    return this.pool.close();
  }
}
