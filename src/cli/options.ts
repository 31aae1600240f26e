// Flags that commands share, and flags made from a model's declarations.
import { Option, type Command } from "commander";
import { InputError } from "../common/errors.js";
import { flagOf, listOf, quote } from "../common/words.js";
import type { Pool } from "../engine/pool.js";
import type { ColumnMap } from "../formats/table/columns.js";
import { parseNumber } from "../formats/text/numbers.js";
import { createPool } from "../jobs/runners.js";
import { checkValue, describeExpected, describeRange, type Input, type Inputs, type Value } from "../models/inputs.js";
import { Terminal } from "./terminal.js";

export interface RunFlags {
  threads?: number;
  quiet?: boolean;
}

export interface ReadFlags {
  column?: ColumnMap;
  encoding?: string;
  decimal?: "point" | "comma";
  sheet?: string;
}

export function describeInput(input: Input): string {
  if (input.kind === "switch") return input.help;
  const range = input.kind === "number" ? describeRange(input) : input.choices && listOf(input.choices, "or");
  const notes = [range, input.default !== undefined && `default ${input.default}`].filter(Boolean);
  return notes.length > 0 ? `${input.help} (${notes.join("; ")})` : input.help;
}

function parseFlag(name: string, input: Input, text: string): Value {
  if (input.kind !== "number") return checkValue(flagOf(name), input, text);
  const value = parseNumber(text, input, { mark: "." });
  if (typeof value === "number") return checkValue(flagOf(name), input, value);
  throw new InputError(`${flagOf(name)}: ${quote(text)} ${value.cause.replace(/ \(--decimal.*/, "")}; expected ${describeExpected(input)}`);
}

export function addInputs(command: Command, inputs: Inputs, heading?: string): void {
  for (const [name, input] of Object.entries(inputs)) {
    const placeholder = input.kind === "switch" ? "" : ` <${input.kind === "number" ? input.unit || "n" : "text"}>`;
    const option = new Option(flagOf(name) + placeholder, describeInput(input));
    if (input.kind !== "switch") option.argParser((text) => parseFlag(name, input, text));
    command.addOption(heading ? option.helpGroup(heading) : option);
  }
}

/** The declared flags that were given, under their declared names. */
export function valuesOf(inputs: Inputs, flags: object): Record<string, Value> {
  const entries = Object.keys(inputs).map((name) => [name, (flags as Record<string, Value | undefined>)[new Option(flagOf(name)).attributeName()]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Record<string, Value>;
}

function wholeNumber(flag: string, least: number): (text: string) => number {
  return (text) => {
    if (Number.isSafeInteger(Number(text)) && text.trim() !== "" && Number(text) >= least) return Number(text);
    throw new InputError(`${flag}: ${quote(text)} is not a whole number of ${least} or more`);
  };
}

export function addRunFlags(command: Command): Command {
  return command
    .option("--threads <n>", "how many threads to use (default: every core)", wholeNumber("--threads", 1))
    .option("-q, --quiet", "show no progress");
}

function addColumn(pair: string, earlier: ColumnMap = {}): ColumnMap {
  const [, name, header] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (name === undefined) throw new InputError(`--column: ${quote(pair)} is not of the form NAME=HEADER`);
  return { ...earlier, [name.trim().replaceAll("-", "_")]: header };
}

export const addEncodingFlag = (command: Command): Command =>
  command.option("--encoding <name>", "the text encoding, such as windows-1250 (default: recognised)");

export function addReadFlags(command: Command): Command {
  return addEncodingFlag(command)
    .option("--column <name=header>", "take an input from a differently named column; may be repeated", addColumn)
    .addOption(new Option("--decimal <mark>", "the decimal mark, where a file leaves it in doubt").choices(["point", "comma"]))
    .option("--sheet <name>", "the sheet of a workbook, by name or number");
}

export interface LongFlags {
  output?: string;
  shard?: string;
  redis?: string;
}

/** Left to itself, V8 lets a long job's heap grow fourfold, or else collects it several times a second. A library must not set this; a command may. */
export async function steadyTheHeap(): Promise<void> {
  (await import("node:v8")).setFlagsFromString("--heap-growing-percent=60");
}

export function addLongFlags(command: Command): Command {
  return addRunFlags(command)
    .hook("preAction", steadyTheHeap)
    .option("--shard <i/n>", "run part I of N, for offaxis merge to join")
    .option("--redis <url>", "hand the work to offaxis worker processes");
}

export const OUTPUT_HELP = "a .csv, .tsv, .arrow, .arrows or .parquet file (default: CSV on standard output)";

/** Gives a command its pool and terminal, and tidies both away. */
export async function withRun(flags: RunFlags, unit: string, run: (pool: Pool, terminal: Terminal) => Promise<void>, keepsCallerFree = false): Promise<void> {
  const pool = createPool(flags.threads, keepsCallerFree);
  const terminal = new Terminal(unit, flags.quiet === true);
  try {
    await run(pool, terminal);
  } finally {
    terminal.clearBar();
    await pool.close();
  }
}
