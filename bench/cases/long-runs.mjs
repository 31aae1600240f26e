// What checkpoints and the queue cost.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { Redis } from "ioredis";
import { Checkpoint } from "../../dist/engine/checkpoint.js";
import { Engine } from "../../dist/index.js";
import { resolveScenario } from "../../dist/jobs/simulate/resolve.js";
import { freePort, hasRedis, startRedis } from "../../test/support/redis.mjs";
import { BIN, figure, race, ratio, scratch } from "../harness.mjs";
import { SATELLITES, allVisible } from "./simulation.mjs";

const STEPS = 6_000_000;
const contender = (engine, steps, options) => ({ units: SATELLITES * steps, run: () => engine.simulate(allVisible(steps), options) });

async function checkpointCases(engine) {
  const { add } = Checkpoint.prototype;
  let spentMs = 0;
  Checkpoint.prototype.add = function timedAdd(...args) {
    const startMs = performance.now();
    add.apply(this, args);
    spentMs += performance.now() - startMs;
  };
  const saving = { ...contender(engine, STEPS / 2, { output: scratch("saved") }), before: () => (spentMs = 0) };
  const rates = await race({ bare: contender(engine, STEPS / 2, {}), saving }, 5, { warmUp: false });
  Checkpoint.prototype.add = add;
  rmSync(scratch("saved"), { recursive: true });
  return [
    ratio("Simulation with checkpoints", "satellite-steps", rates.saving, "none", rates.bare, { target: 0.97 }),
    figure("Calling thread's time spent on checkpoints", "%", (0.1 * spentMs * rates.saving) / saving.units, 3),
  ];
}

async function queueCases(engine) {
  const name = "Simulation on two one-thread queue workers";
  if (!hasRedis) return [ratio(name, "", 0, "two local threads", undefined)];
  const server = await startRedis(await freePort(), "bench");
  const redis = new Redis(server.url);
  const workers = [1, 2].map(() => spawn(process.execPath, [BIN, "worker", "--redis", server.url, "--threads", "1"], { stdio: "ignore" }));
  const cpuSeconds = async () => [...(await redis.info("cpu")).matchAll(/used_cpu_(?:sys|user):([\d.]+)/g)].reduce((sum, [, seconds]) => sum + Number(seconds), 0);
  try {
    const rates = await race({ local: contender(engine, STEPS, {}), queue: contender(engine, STEPS, { redis: server.url }) }, 3);
    const tasks = Math.ceil(STEPS / (await resolveScenario(allVisible(STEPS), {})).taskSteps);
    const [redisBefore, ownBefore] = [await cpuSeconds(), process.cpuUsage()];
    await contender(engine, STEPS, { redis: server.url }).run();
    const own = process.cpuUsage(ownBefore);
    return [
      ratio(name, "satellite-steps", rates.queue, "two local threads", rates.local, { target: 0.85 }),
      figure("One task: a worker's time", "ms", (2000 * SATELLITES * STEPS) / rates.queue / tasks),
      figure("One task: Redis's processor time", "ms", (1000 * (await cpuSeconds() - redisBefore)) / tasks),
      figure("One task: the submitter's processor time", "ms", (own.user + own.system) / 1000 / tasks),
    ];
  } finally {
    await Promise.all(workers.map((worker) => worker.kill() && once(worker, "close")));
    redis.disconnect();
    await server.stop();
  }
}

export async function longRunCases() {
  const engine = new Engine({ threads: 2 });
  try {
    return [...await checkpointCases(engine), ...await queueCases(engine)];
  } finally {
    await engine.close();
  }
}
