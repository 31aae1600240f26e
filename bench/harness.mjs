import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Bench } from "tinybench";

export const projectFile = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const BIN = projectFile("dist/bin/offaxis.js");

const folder = mkdtempSync(join(tmpdir(), "offaxis-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
export const scratch = (name) => join(folder, name);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Each contender's median rate, in its own units a second. They take turns, round by round, so that a
 * change in the machine's speed falls on all alike. A contender is { run, units, before, repeats }; an absent one is skipped.
 */
export async function race(contenders, rounds, { warmUp = true } = {}) {
  const entries = Object.entries(contenders).filter(([, contender]) => contender);
  const timesMs = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = warmUp ? -1 : 0; round < rounds; round++) {
    for (const [name, { run, before, repeats = 1 }] of entries) {
      const bench = new Bench({ iterations: repeats, time: 0, warmup: false, throws: true });
      const [task] = await bench.add(name, async () => void await run(), { async: true, beforeEach: before }).run();
      if (round >= 0) timesMs[name].push(task.result.latency.p50);
    }
  }
  return Object.fromEntries(entries.map(([name, { units }]) => [name, (1000 * units) / median(timesMs[name])]));
}

/** A peer that gives other answers would make its ratio meaningless. */
export function checkSame(name, actual, expected, tolerance) {
  let wrong = 0;
  for (let index = 0; index < expected.length; index++) if (!(Math.abs(actual[index] - expected[index]) <= tolerance)) wrong++;
  if (expected.length === 0 || wrong > 0) throw new Error(`${name} differs by over ${tolerance} on ${wrong} of ${expected.length} values`);
}

export function runNode(...args) {
  // Node reads any extra certificates before it runs a line of ours, which would flatter every whole-process ratio.
  const result = spawnSync(process.execPath, args.map(String), { encoding: "utf8", env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined }, maxBuffer: 2 ** 26 });
  if (result.status !== 0) throw new Error(`${args.join(" ")} failed: ${result.stderr}`);
  return result;
}

export const offaxis = (...args) => runNode(BIN, ...args, "--quiet");

/** A whole command's time, and the most memory that it held. */
export function measureCommand(...args) {
  const report = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";
  const startMs = performance.now();
  const { stderr } = runNode("--import", report, BIN, ...args, "--quiet");
  return { seconds: (performance.now() - startMs) / 1000, peakMb: (1024 * Number(/peak (\d+)\s*$/.exec(stderr)[1])) / 1e6 };
}

export const isInstalled = (command, ...args) => spawnSync(command, args).status === 0;
export const PYTHON = ["python3", "/usr/bin/python3"].find((python) => isInstalled(python, "-c", "import numpy"));

/** A peer in another language. It stays alive between rounds, so its start-up and loading are not timed. */
export function startPeer(command, args, resultPath) {
  const child = spawn(command, args.map(String), { stdio: ["pipe", "pipe", "inherit"], env: { ...process.env, OPENBLAS_NUM_THREADS: "1", OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined } });
  const ended = once(child, "close");
  return {
    run() {
      child.stdin.write("\n");
      return Promise.race([once(child.stdout, "data"), ended.then(() => Promise.reject(new Error(`${command} stopped`)))]);
    },
    async finish() {
      child.stdin.end();
      await ended;
      return new Float64Array(new Uint8Array(readFileSync(resultPath)).buffer);
    },
  };
}

/** One line of the table. `target` is what the project aims for; `floor` is what --check enforces. */
export const ratio = (name, unit, rate, beside, peerRate, { target, floor } = {}) =>
  (peerRate === undefined ? { name, beside, skipped: "its toolchain is absent" } : { name, unit, rate, beside, peerRate, ratio: rate / peerRate, target, floor });

export const figure = (name, unit, value, ceiling) => ({ name, unit, value, ceiling });
