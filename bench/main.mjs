// npm run bench [-- --only dish,sweep] [--json FILE] [--chart FILE.svg]; npm run bench -- --compare A.json B.json; npm run bench:check
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { arch, availableParallelism, cpus, platform, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { VERSION } from "../dist/common/package-files.js";
import { PYTHON } from "./harness.mjs";
import { comparisonTable, isBelowFloor, resultsTable } from "./table.mjs";

// Each group: its file, its function, and whether --check runs it.
const GROUPS = {
  dish: ["dish", "dishCases", true],
  files: ["files", "fileCases", true],
  simulation: ["simulation", "simulationCases", true],
  antennas: ["antennas", "antennaCases", true],
  sweep: ["antennas", "sweepCases", true],
  long: ["long-runs", "longRunCases"],
  scale: ["files", "scaleCases"],
  growth: ["growth", "growthCases"],
  official: ["simulation", "officialRunCases"],
  large: ["antennas", "largeSweepCases"],
};

const text = { type: "string" };
const { values: flags, positionals } = parseArgs({
  allowPositionals: true, options: { check: { type: "boolean" }, compare: { type: "boolean" }, only: text, json: text, chart: text, group: text },
});

/** In a process of its own, so that one group's garbage and compiled code cannot slow the next. */
function runGroup(name) {
  if (!GROUPS[name]) throw new Error(`No group ${name}; expected ${Object.keys(GROUPS).join(", ")}`);
  console.error(`Running ${name}…`);
  const { status, stdout } = spawnSync(process.execPath, [process.argv[1], "--group", name, ...(flags.check ? ["--check"] : [])], { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  if (status !== 0) process.exit(1);
  return JSON.parse(stdout);
}

function describeMachine() {
  const firstLine = (command, ...args) => (command && spawnSync(command, args, { encoding: "utf8" }).stdout?.split("\n")[0]) || null;
  return {
    processor: cpus()[0].model, cores: availableParallelism(), memory_gib: Math.round(totalmem() / 2 ** 30), system: `${platform()} ${arch()}`,
    offaxis: VERSION, node: process.versions.node, v8: process.versions.v8, numpy: firstLine(PYTHON, "-c", "import numpy; print(numpy.__version__)"), cc: firstLine("cc", "--version"),
  };
}

if (flags.group) {
  const [file, cases] = GROUPS[flags.group];
  console.log(JSON.stringify(await (await import(`./cases/${file}.mjs`))[cases]({ isQuick: flags.check })));
} else if (flags.compare) {
  if (positionals.length !== 2) throw new Error("--compare takes two result files");
  console.log(comparisonTable(...positionals.map((path) => JSON.parse(readFileSync(path, "utf8")))));
} else {
  const names = flags.only?.split(",") ?? Object.keys(GROUPS).filter((name) => !flags.check || GROUPS[name][2]);
  const rows = names.flatMap((name) => {
    const first = runGroup(name);
    if (!flags.check || !first.some(isBelowFloor)) return first;
    // A neighbour's burst of work can spoil one attempt. A lost fast path spoils both.
    return runGroup(name).map((row, index) => (row.ratio < first[index].ratio ? first[index] : row));
  });
  const machine = describeMachine();
  console.log(`${resultsTable(flags.check ? rows.filter((row) => row.floor || row.skipped) : rows, flags.check)}\n\n${Object.entries(machine).map((entry) => entry.join(": ")).join("; ")}`);
  if (flags.json || !flags.check) writeFileSync(flags.json ?? "bench-results.json", `${JSON.stringify({ format_version: 1, date: new Date().toISOString(), machine, rows }, null, 1)}\n`);
  if (flags.chart) writeFileSync(flags.chart, (await import("./chart.mjs")).ratioChart(rows));
  if (flags.check && rows.some(isBelowFloor)) process.exitCode = 1;
}
