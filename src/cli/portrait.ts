import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { writeWholeFile } from "../common/files/output.js";
import { printable } from "../common/words.js";
import type { Portrait } from "../jobs/antenna/portrait.js";
import { alignColumns } from "./terminal.js";

export interface PortraitFlags {
  json?: boolean;
  plot?: string;
  export?: string;
}

export const warn = (notice: string): void => console.error(`offaxis: warning: ${printable(notice)}`);

export const addPortraitFlags = (command: Command): Command =>
  command.option("--json", "print the figures as JSON").option("--plot <file.svg>", "draw it").option("-q, --quiet", "has no effect: there is no progress to show");

export async function showPortrait(portrait: Portrait, flags: PortraitFlags): Promise<void> {
  if ((flags.plot !== undefined && !portrait.plot) || (flags.export !== undefined && !portrait.export)) throw new InputError("--plot and --export need one antenna; name it with --antenna");
  if (flags.plot !== undefined && !/\.svg$/i.test(flags.plot)) throw new InputError(`--plot: ${flags.plot} does not end in .svg, the only format drawn`);
  if (flags.export !== undefined) await portrait.export!(flags.export);
  if (flags.plot !== undefined) writeWholeFile(flags.plot, (await portrait.plot!()).text);
  const words = [printable(portrait.title), alignColumns(portrait.rows), portrait.notes.map(printable).join("\n")].filter(Boolean).join("\n\n");
  console.log(flags.json ? JSON.stringify(portrait.json, null, 2) : words);
}
