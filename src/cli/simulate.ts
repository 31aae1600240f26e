import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { packageFile } from "../common/package-files.js";
import { planSimulation, simulate, simulateShard } from "../jobs/simulate/run.js";
import { addEncodingFlag, addLongFlags, withRun, type LongFlags, type RunFlags } from "./options.js";
import { describeSimulation } from "./summaries.js";

type Flags = RunFlags & LongFlags & { series?: string; plan?: boolean; encoding?: string };

export function defineSimulate(command: Command): void {
  command.argument("<scenario>", "a YAML or JSON file")
    .option("-o, --output <dir>", "the folder for summary.json, cdf.csv and report.html")
    .option("--series <file>", "also write the epfd at every step, as CSV, Arrow or Parquet")
    .option("--plan", "print the step, the steps and the satellite-steps as JSON, and run nothing");
  addEncodingFlag(addLongFlags(command)).addHelpText("after", `
A stopped run resumes when the same command is given again.
Scenarios to start from are in ${packageFile("data/scenarios")}

Example:
  offaxis simulate starlink-gen1.yaml -o results --series results/series.parquet`);
  command.action((scenario: string, flags: Flags) => withRun(flags, "satellite-steps", async (pool, terminal) => {
    const { output, series, encoding, redis, shard } = flags;
    const options = { output, series, encoding, redis, ...terminal.controls };
    if (flags.plan) return console.log(JSON.stringify(await planSimulation(scenario, options), null, 2));
    if (output === undefined) throw new InputError("name a folder for the results with -o, or give --plan");
    if (shard !== undefined) return terminal.finish(`Shard ${shard} written to ${await simulateShard(pool, scenario, shard, options)}`);
    const summary = describeSimulation(await simulate(pool, scenario, options), output);
    terminal.finish("Simulated");
    (series === "-" ? console.error : console.log)(summary);
  }));
}
