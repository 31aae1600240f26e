import { join } from "node:path";
import { InputError } from "../../common/errors.js";
import type { Pool } from "../../engine/pool.js";
import { outputFormatOf } from "../../formats/table/write.js";
import type { SimulationSummary } from "../../models/epfd/summary.js";
import { parseShard } from "../long/parts.js";
import { checkDestination, runShard, runWhole, type LongOptions } from "../long/run.js";
import { checkOptions } from "../options.js";
import { planOf, simulationJob, type SimulationPlan } from "./job.js";
import { resolveScenario } from "./resolve.js";
import type { Scenario } from "./scenario.js";
import type { SimulationSpec } from "./spec.js";

export interface SimulateOptions extends LongOptions {
  /** The folder for summary.json, cdf.csv and report.html, and for the checkpoint. */
  output?: string;
  /** A table for the epfd at every step. */
  series?: string;
  /** Of the scenario and the files that it names. By default it is recognised. */
  encoding?: string;
}

async function specOf(scenario: string | Scenario, options: SimulateOptions): Promise<SimulationSpec> {
  const { encoding, onNotice } = options;
  checkOptions({}, options, ["output", "series", "encoding", "redis"]);
  const spec = await resolveScenario(scenario, { encoding, notify: onNotice });
  spec.warnings.forEach((warning) => onNotice?.(warning));
  return spec;
}

export const planSimulation = async (scenario: string | Scenario, options: SimulateOptions = {}): Promise<SimulationPlan> => planOf(await specOf(scenario, options));

export async function simulate(pool: Pool, scenario: string | Scenario, options: SimulateOptions): Promise<SimulationSummary> {
  return runWhole(pool, simulationJob(await specOf(scenario, options)), { folder: options.output, rows: options.series }, options);
}

/** Returns the part's path, which is in the output folder. */
export async function simulateShard(pool: Pool, scenario: string | Scenario, shardText: string, options: SimulateOptions): Promise<string> {
  const { output, series } = options;
  const shard = parseShard(shardText);
  if (output === undefined) throw new InputError("--shard needs a folder for its part; name one with -o");
  checkDestination({ folder: output });
  if (series !== undefined) outputFormatOf(series);
  const path = join(output, `shard-${shard.index}-of-${shard.count}.part`);
  await runShard(pool, simulationJob(await specOf(scenario, options)), shard, path, series, options);
  return path;
}
