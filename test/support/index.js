import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tableFromArrays, tableFromIPC } from "apache-arrow";
import Papa from "papaparse";
import { afterAll, expect } from "vitest";
import { Engine } from "../../dist/index.js";
import { seededRandom } from "../../dist/common/random.js";

export const projectFile = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const BIN = projectFile("dist/bin/offaxis.js");

/** Other people's files, which are not part of this repository. */
export const SAMPLES = process.env.OFFAXIS_SAMPLES;

export const parseCsv = (text, dynamicTyping = true) => Papa.parse(text, { header: true, delimiter: ",", dynamicTyping, skipEmptyLines: true }).data;
export const readCsv = (path, dynamicTyping) => parseCsv(readFileSync(path, "utf8"), dynamicTyping);
export const vector = (name, dynamicTyping) => readCsv(projectFile(`test/vectors/${name}`), dynamicTyping);
export const digest = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

export function readTable(path) {
  const bytes = readFileSync(path);
  return tableFromIPC(path.endsWith(".parquet") ? createRequire(import.meta.url)("parquet-wasm/node").readParquet(bytes).intoIPCStream() : bytes);
}

/** Paths in a folder that goes when the tests end. With content, the file is written. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "offaxis-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "", content) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

export function sharedEngine(threads = 1) {
  const engine = new Engine({ threads });
  afterAll(() => engine.close());
  return engine;
}

export const offaxis = (args, options) => spawnSync(process.execPath, [BIN, ...args.map(String)], { encoding: "utf8", maxBuffer: 2 ** 28, ...options });

export function succeeds(args, options) {
  const result = offaxis(args, options);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** Exit status 2, no stack trace, and a message with all of these parts. */
export function refuses(args, ...parts) {
  const { status, stderr } = offaxis(args);
  expect(status, stderr).toBe(2);
  expect(stderr).not.toMatch(/\n\s+at /);
  for (const part of parts) expect(stderr).toMatch(part);
}

export function startOffaxis(args, options) {
  const child = spawn(process.execPath, [BIN, ...args.map(String)], options);
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  child.stdout.resume();
  return Object.assign(child, { said: () => stderr, ended: new Promise((resolve) => child.on("close", (status, signal) => resolve({ status, signal, stderr }))) });
}

export async function until(isTrue, timeoutMs = 60_000) {
  for (const endMs = Date.now() + timeoutMs; !(await isTrue());) {
    if (Date.now() > endMs) throw new Error(`gave up waiting for ${isTrue}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

export function randomSource(seed) {
  const next = seededRandom(seed);
  const between = (low, high) => low + (high - low) * (next() + next() / 2 ** 32);
  const pick = (items) => items[Math.floor(next() * items.length)];
  /** Zero, or a small amount of either sign and any order of size up to `largest`. */
  const nudge = (largest = 0.1) => (next() < 0.15 ? 0 : pick([-1, 1]) * largest * 10 ** between(-11, 0));
  return { next, between, pick, nudge, whole: (low, high) => Math.floor(between(low, high + 1)) };
}

export function tableOf(rows, names = Object.keys(rows[0])) {
  const column = (name) => (typeof rows[0][name] === "string" ? rows.map((row) => row[name]) : Float64Array.from(rows, (row) => row[name]));
  return tableFromArrays(Object.fromEntries(names.map((name) => [name, column(name)])));
}

/** Every value is within the tolerance of what `expectedOf` gives for its row. A failure shows the worst row. */
export function expectWithin(actual, rows, expectedOf, tolerance, difference = (a, b) => a - b) {
  const values = actual.toArray?.() ?? actual;
  expect(values.length).toBe(rows.length);
  expect(rows.length).toBeGreaterThan(0);
  let worst = { error: -1 };
  rows.forEach((row, index) => {
    const expected = expectedOf(row, index);
    const error = Math.abs(difference(values[index], expected));
    if (!(error <= worst.error) && !Number.isNaN(worst.error)) worst = { error, actual: values[index], expected, row };
  });
  if (process.env.OFFAXIS_SHOW_WORST) console.log(`WORST ${worst.error.toExponential(1)} of ${tolerance}: ${expect.getState().currentTestName}`);
  expect(worst.error, JSON.stringify(worst)).toBeLessThanOrEqual(tolerance);
}

export const angleDifference = (a, b) => ((((a - b) % 360) + 540) % 360) - 180;

/** Seeded copies of a valid file: cut short, with bytes changed, or with a run dropped or repeated. */
export function* damagedCopies(bytes, count, seed) {
  const { whole, pick } = randomSource(seed);
  for (let copy = 0; copy < count; copy++) {
    const at = whole(0, bytes.length - 1);
    const changed = Buffer.from(bytes);
    for (let left = whole(1, 3); left > 0; left--) changed[whole(0, bytes.length - 1)] = pick([0, 255, 127, 34, 10, 44, 45, 57, whole(0, 255)]);
    const kind = pick(["cut", "changed", "changed", "spliced"]);
    const spliced = Buffer.concat([bytes.subarray(0, at), bytes.subarray(Math.max(0, at + whole(-20, 20)))]);
    yield { kind, bytes: { cut: bytes.subarray(0, at), changed, spliced }[kind] };
  }
}
