import type { Command } from "commander";
import { counted, grouped } from "../common/words.js";
import { GAIN_MODELS } from "../jobs/gain/models.js";
import { GAIN_SWITCHES } from "../jobs/gain/plan.js";
import { OUTPUT_HELP, addInputs, addReadFlags, addRunFlags, valuesOf, withRun, type ReadFlags, type RunFlags } from "./options.js";

export function defineGain(gain: Command): void {
  const examples = Object.entries(GAIN_MODELS).map(([name, model]) => `  offaxis gain ${name} ${model.example}`);
  gain.addHelpText("after", `\n"offaxis gain MODEL --help" lists a model's inputs and their units.\n\nExamples:\n${examples.join("\n")}`);
  for (const [name, model] of Object.entries(GAIN_MODELS)) {
    const command = gain.command(name).description(model.summary)
      .argument("<input>", "a CSV, Arrow, Parquet or xlsx table; - for standard input")
      .option("-o, --output <file>", OUTPUT_HELP);
    addInputs(command, { ...GAIN_SWITCHES, ...model.settings });
    addRunFlags(addReadFlags(command));
    addInputs(command, model.inputs, "Inputs. Each is a column (with _ for -), or a flag if it is the same on every row:");
    command.addHelpText("after", `\n${model.guide.join("\n")}\n\nExample:\n  offaxis gain ${name} ${model.example}`);
    command.action((input: string, flags: RunFlags & ReadFlags & { output?: string }) => withRun(flags, "rows", async (pool, terminal) => {
      const { gainFile } = await import("../jobs/gain/file.js");
      const { column, encoding, decimal, sheet } = flags;
      const values = valuesOf({ ...model.inputs, ...model.settings, ...GAIN_SWITCHES }, flags);
      const { rows, badRows } = await gainFile(pool, name, input, flags.output, { ...values, column, encoding, decimal, sheet, ...terminal.controls });
      terminal.finish(counted(rows, "row"));
      if (badRows > 0) terminal.say(`offaxis: ${counted(badRows, "bad row")} of ${grouped(rows)} left without a result; the error column says why`);
    }));
  }
}
