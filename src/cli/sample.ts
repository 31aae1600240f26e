import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { counted } from "../common/words.js";
import { settingsFrom } from "../jobs/options.js";
import { SAMPLE_INPUTS, writeSample, type SampleOptions } from "../jobs/gain/sample.js";
import { OUTPUT_HELP, addInputs, addRunFlags, valuesOf, withRun, type RunFlags } from "./options.js";

export function defineSample(command: Command): void {
  addInputs(command.option("-o, --output <file>", OUTPUT_HELP), SAMPLE_INPUTS);
  addRunFlags(command)
    .addHelpText("after", "\nExample:\n  offaxis sample --rows 50e6 -o geometries.arrow")
    .action((flags: RunFlags & { output?: string }) => withRun(flags, "rows", async (pool, terminal) => {
      const options = settingsFrom(SAMPLE_INPUTS, valuesOf(SAMPLE_INPUTS, flags)) as unknown as SampleOptions;
      if (!Number.isInteger(options.rows) || !Number.isInteger(options.seed)) throw new InputError("--rows and --seed must be whole numbers");
      await writeSample(pool, flags.output, options, terminal.controls);
      terminal.finish(counted(options.rows, "row"));
    }));
}
