// Whole processes, from file to file.
import { readFileSync, rmSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";
import { BIN, checkSame, figure, measureCommand, offaxis, projectFile, race, ratio, runNode, scratch } from "../harness.mjs";
import { D_OVER_LAMBDA } from "../peers/plain.mjs";

const gainArguments = (input, output) => ["gain", "bo1443", input, "--d-over-lambda", D_OVER_LAMBDA, "--threads", 2, "-o", output];

function gainsIn(path) {
  if (path.endsWith(".arrow")) return tableFromIPC(readFileSync(path)).getChild("gain_dbi").toArray();
  return readFileSync(path, "latin1").trim().split("\n").slice(1).map((line) => Number(line.slice(line.lastIndexOf(",") + 1)));
}

async function besideScript(format, units, rounds) {
  const [input, ours, theirs] = ["in", "ours", "theirs"].map((name) => scratch(`${name}.${format}`));
  offaxis("sample", "--rows", units, "-o", input);
  // Freeing a large earlier output is the file system's work, and is kept out of both times.
  const rates = await race({
    ours: { units, run: () => offaxis(...gainArguments(input, ours)), before: () => rmSync(ours, { force: true }) },
    theirs: { units, run: () => runNode(projectFile(`bench/peers/${format}-script.mjs`), input, theirs), before: () => rmSync(theirs, { force: true }) },
  }, rounds, { warmUp: false });
  checkSame(`the ${format} script`, gainsIn(ours), gainsIn(theirs), 0.001);
  for (const path of [input, ours, theirs]) rmSync(path);
  return rates;
}

async function startUp(rounds) {
  const contenders = { empty: { units: 1, run: () => runNode("-e", "") } };
  for (const format of ["csv", "arrow"]) {
    offaxis("sample", "--rows", 10, "-o", scratch(`ten.${format}`));
    contenders[format] = { units: 1, run: () => runNode(BIN, ...gainArguments(scratch(`ten.${format}`), scratch(`ten-out.${format}`))) };
  }
  const rates = await race(contenders, rounds);
  // As rates, so that more is better: 0.25 is four times an empty process's time.
  return [["csv", "CSV"], ["arrow", "Arrow"]].map(([format, name]) => ratio(`Ten rows of ${name}, whole process`, "runs", rates[format], "empty Node process", rates.empty, { target: 0.25, floor: 0.18 }));
}

export async function fileCases({ isQuick }) {
  const arrow = await besideScript("arrow", isQuick ? 5e6 : 20e6, isQuick ? 1 : 5);
  const csv = await besideScript("csv", isQuick ? 1.5e6 : 5e6, isQuick ? 1 : 3);
  return [
    ratio("Arrow to Arrow, whole process", "rows", arrow.ours, "apache-arrow script", arrow.theirs, { target: 3, floor: 2.6 }),
    ratio("CSV to CSV, whole process", "rows", csv.ours, "papaparse script", csv.theirs, { target: 3, floor: 1.2 }),
    ...await startUp(isQuick ? 5 : 21),
  ];
}

export function scaleCases() {
  return [["arrow", "Arrow"], ["parquet", "Parquet"], ["csv", "CSV"]].flatMap(([format, name]) => [5e6, 50e6].flatMap((rows) => {
    const [input, output] = [scratch(`large.${format}`), scratch(`large-out.${format}`)];
    offaxis("sample", "--rows", rows, "-o", input);
    const { seconds, peakMb } = measureCommand(...gainArguments(input, output));
    for (const path of [input, output]) rmSync(path);
    const what = `${name} to ${name}, ${rows / 1e6} million rows`;
    return [figure(what, "rows/s", rows / seconds), figure(`${what}: peak memory`, "MB", peakMb, 500)];
  }));
}
