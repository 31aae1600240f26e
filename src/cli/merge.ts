import type { Command } from "commander";
import { mergeParts } from "../jobs/long/merge.js";
import type { SweepSummary } from "../jobs/sweep/job.js";
import type { SimulationSummary } from "../models/epfd/summary.js";
import { addRunFlags, withRun, type RunFlags } from "./options.js";
import { describeSimulation, describeSweep } from "./summaries.js";

export function defineMerge(command: Command): void {
  addRunFlags(command.argument("<part...>", "what --shard wrote, in any order; a folder stands for the parts in it")
    .option("-o, --output <path>", "a simulation's folder, or a sweep's table")
    .option("--series <file>", "where a simulation's series goes"))
    .addHelpText("after", "\nExample:\n  offaxis merge parts -o results")
    .action((parts: string[], flags: RunFlags & { output?: string; series?: string }) => withRun(flags, "tasks", async (_, terminal) => {
      const { kind, summary } = await mergeParts(parts, { output: flags.output, series: flags.series, ...terminal.controls });
      terminal.finish("Merged");
      if (kind === "sweep") terminal.say(describeSweep(summary as SweepSummary));
      else (flags.series === "-" ? console.error : console.log)(describeSimulation(summary as SimulationSummary, flags.output!));
    }));
}
