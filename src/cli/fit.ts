import { Option, type Command } from "commander";
import { describeFit, type FitOptions } from "../jobs/fit/fit.js";
import { addEncodingFlag } from "./options.js";
import { addPortraitFlags, showPortrait, warn, type PortraitFlags } from "./portrait.js";

export function defineFit(command: Command): void {
  command.argument("<pattern-file>", "MSI/Planet, NSMA, Radio Mobile, or a table of angle and attenuation")
    .option("--sector <from:to>", "keep the 1 dB rule only towards these azimuths, in degrees clockwise; may be repeated", (text, earlier: string[] | undefined) => [...(earlier ?? []), text])
    .addOption(new Option("--method <annex>", "8b leaves out the vertical codes that Annex 8B cannot use (default: 8a)").choices(["8a", "8b"]));
  addEncodingFlag(addPortraitFlags(command))
    .addHelpText("after", "\nExample:\n  offaxis fit panel.msi --sector 120:240 --plot fit.svg")
    .action((path: string, flags: PortraitFlags & FitOptions & { sector?: string[] }) =>
      showPortrait(describeFit(path, { sectors: flags.sector, method: flags.method, encoding: flags.encoding, onNotice: warn }), flags));
}
