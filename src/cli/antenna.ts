import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { flagOf } from "../common/words.js";
import { dishSubject } from "../jobs/antenna/dish.js";
import { HCM_SUBJECT } from "../jobs/antenna/hcm.js";
import { HF_SUBJECT } from "../jobs/antenna/hf.js";
import { addInputs, valuesOf } from "./options.js";
import { addPortraitFlags, showPortrait, warn } from "./portrait.js";

const SUBJECTS = { bo1443: dishSubject("bo1443"), s1428: dishSubject("s1428"), hcm: HCM_SUBJECT, hf: HF_SUBJECT };

export function defineAntenna(antenna: Command): void {
  for (const [name, subject] of Object.entries(SUBJECTS)) {
    const { inputs, positional } = subject;
    const command = antenna.command(name).description(subject.summary);
    if (positional) command.argument(`[${positional}]`, `short for ${flagOf(positional)}`);
    addInputs(command, inputs);
    addPortraitFlags(command).option("--export <file>", subject.exportHelp)
      .addHelpText("after", `\nExample:\n${subject.examples.map((example) => `  offaxis antenna ${name} ${example}`).join("\n")}`)
      .action(() => {
        const values = valuesOf(inputs, command.opts());
        if (positional && command.args.length > 0) {
          if (positional in values) throw new InputError(`${flagOf(positional)} is given twice`);
          [values[positional]] = command.args;
        }
        return showPortrait(subject.describe(values, warn), command.opts());
      });
  }
}
