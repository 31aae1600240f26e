import type { Command } from "commander";
import { STATION_COLUMNS, SWEEP_SETTINGS } from "../jobs/sweep/inputs.js";
import { sweepShard, sweepToFile } from "../jobs/sweep/run.js";
import { OUTPUT_HELP, addInputs, addLongFlags, addReadFlags, describeInput, valuesOf, withRun, type LongFlags, type ReadFlags, type RunFlags } from "./options.js";
import { describeSweep } from "./summaries.js";
import { alignColumns } from "./terminal.js";

export function defineSweep(command: Command): void {
  command.argument("<stations>", "a table, or an HCM Annex 2B file")
    .option("--against <stations>", "a second list: only pairs between the two count, both ways")
    .option("-o, --output <file>", OUTPUT_HELP);
  addInputs(command, SWEEP_SETTINGS);
  addLongFlags(addReadFlags(command)).addHelpText("after", `
Columns:
${alignColumns(Object.entries(STATION_COLUMNS).map(([name, input]) => [`  ${name}`, describeInput(input)]))}

This is a screening, in free space: it finds the pairs that need a terrain study.
A stopped run resumes when the same command is given again.

Example:
  offaxis sweep stations.csv --min-degradation-db 1 -o pairs.csv`);
  command.action((stations: string, flags: RunFlags & ReadFlags & LongFlags & { against?: string }) => withRun(flags, "pairs", async (pool, terminal) => {
    const { against, column, encoding, decimal, sheet, redis, shard, output = "-" } = flags;
    const options = { ...valuesOf(SWEEP_SETTINGS, flags), against, column, encoding, decimal, sheet, redis, ...terminal.controls };
    if (shard !== undefined) {
      await sweepShard(pool, stations, output, shard, options);
      return terminal.finish(`Shard ${shard} written to ${output}, as a part for offaxis merge,`);
    }
    const summary = await sweepToFile(pool, stations, output, options);
    terminal.finish("Swept");
    terminal.say(describeSweep(summary));
  }));
}
