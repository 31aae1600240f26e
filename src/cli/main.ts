#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError, RunError, codeOf } from "../common/errors.js";
import { VERSION } from "../common/package-files.js";
import { printable } from "../common/words.js";
import { Interrupted } from "./terminal.js";

/** Only the command that is asked for is loaded, which keeps a small run close to Node's own start-up time. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<(command: Command) => void>]> = {
  gain: ["gain or attenuation for every row of a table", async () => (await import("./gain.js")).defineGain],
  simulate: ["epfd from a non-GSO constellation, against the Article 22 limits", async () => (await import("./simulate.js")).defineSimulate],
  sweep: ["screen every transmitter against every receiver", async () => (await import("./sweep.js")).defineSweep],
  antenna: ["describe, draw or export one antenna", async () => (await import("./antenna.js")).defineAntenna],
  fit: ["find the HCM codes for a measured antenna", async () => (await import("./fit.js")).defineFit],
  merge: ["join the parts of a sharded simulation or sweep", async () => (await import("./merge.js")).defineMerge],
  worker: ["run tasks from a Redis queue", async () => (await import("./worker.js")).defineWorker],
  sample: ["write seeded sample geometries for gain", async () => (await import("./sample.js")).defineSample],
};

/** A Redis URL that is typed in the wrong place is repeated in the message about it. */
const withoutPasswords = (message: string): string => message.replace(/(rediss?:\/\/)(?!\[\[)\S*@/g, "$1…@");

async function run(args: string[]): Promise<void> {
  const program = new Command("offaxis")
    .description("How much an antenna gains or rejects off its axis, for millions of geometries at a time.")
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text.replace(/^error:/, "offaxis:"))) });
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (args[args[0] === "help" ? 1 : 0] === name) (await load())(command);
  }
  program.addHelpText("after", `\nExample:
  offaxis sample --rows 1e6 -o geometries.arrow
  offaxis gain bo1443 geometries.arrow --diameter-m 0.6 --frequency-ghz 11.7 -o gains.csv`);
  await program.parseAsync(args, { from: "user" });
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) return error.exitCode;
  // Whoever read standard output, such as head, has all that it wanted.
  if (codeOf(error) === "EPIPE") return 0;
  const isExpected = error instanceof InputError || error instanceof RunError || (error as NodeJS.ErrnoException).syscall !== undefined;
  process.stderr.write(`offaxis: ${isExpected ? printable(withoutPasswords((error as Error).message)) : `internal error: ${(error as Error).stack}`}\n`);
  return error instanceof InputError ? 2 : 1;
}

run(process.argv.slice(2)).catch((error: unknown) => (process.exitCode = report(error)));
