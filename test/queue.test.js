import { once } from "node:events";
import { createServer } from "node:net";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { taskService } from "../dist/jobs/long/serve.js";
import { createPool } from "../dist/jobs/runners.js";
import { resolveScenario } from "../dist/jobs/simulate/resolve.js";
import { offaxis, projectFile, refuses, scratchFolder, startOffaxis, succeeds, until } from "./support/index.js";
import { digestsOf, longJobs, longScenario, savedAtMs } from "./support/long-jobs.js";
import { freePort, hasRedis, startRedis } from "./support/redis.mjs";

const file = scratchFolder();
const JOBS = longJobs(file);
const PASSWORD = "s3cret-word";

const children = [];
const start = (args) => children[children.push(startOffaxis(args)) - 1];
afterEach(async () => {
  for (const child of children) child.kill("SIGKILL");
  for (const { stderr } of await Promise.all(children.splice(0).map((child) => child.ended))) expect(stderr).not.toContain(PASSWORD);
});

describe.skipIf(!hasRedis && !process.env.CI)("with a real Redis", () => {
  let port, server, redis;
  beforeAll(async () => {
    server = await startRedis((port = await freePort()), PASSWORD);
    redis = new Redis(server.url, { retryStrategy: () => 50, maxRetriesPerRequest: null }).on("error", () => {});
  });
  afterAll(async () => {
    redis?.disconnect();
    await server?.stop();
  });
  const startWorker = () => start(["worker", "--redis", server.url, "--threads", 1]);
  const activeTasks = async () => (await Promise.all((await redis.keys("offaxis:*:active")).map((key) => redis.llen(key)))).reduce((a, b) => a + b, 0);

  test.each(Object.keys(JOBS))("%s gives the same bytes with late and lost workers, and with Redis and the submitter restarted", async (kind) => {
    const job = JOBS[kind];
    succeeds(job.command("plain"));
    const command = [...job.command("queued"), "--redis", server.url];
    const submitter = start(command);
    await until(async () => await redis.exists("offaxis:jobs"));
    const first = startWorker();
    await until(() => savedAtMs(job.checkpoint("queued")) > 0);

    await server.stop();
    await until(() => submitter.said().includes("lost Redis"));
    server = await startRedis(port, PASSWORD);
    await until(async () => await activeTasks() > 0);

    // The first worker dies with tasks in hand, and the second must redo them.
    first.kill("SIGKILL");
    await first.ended;
    expect(await activeTasks()).toBeGreaterThan(0);
    submitter.kill("SIGKILL");
    await submitter.ended;
    const [second, restarted] = [startWorker(), start(command)];
    expect(await restarted.ended).toMatchObject({ status: 0, stderr: expect.stringMatching(/resuming/) });
    expect(digestsOf(job, "queued")).toEqual(digestsOf(job, "plain"));
    expect(await redis.keys("*")).toEqual([]);
    second.kill("SIGTERM");
    expect((await second.ended).status).toBe(0);
    expect(await redis.keys("*")).toEqual([]);
  });

  test("a worker of another version takes no task, and both sides say so", async () => {
    const submitter = start([...JOBS.sweep.command("version"), "--redis", server.url]);
    await until(async () => (await redis.keys("offaxis:*:wait")).length > 0);
    submitter.kill("SIGSTOP");
    const [jobId] = await redis.hkeys("offaxis:jobs");
    await redis.hset("offaxis:jobs", jobId, "99.0.0");
    const worker = startWorker();
    await until(async () => /needs offaxis 99\.0\.0/.test(worker.said()) && await redis.exists(`offaxis:${jobId}:refused`));
    worker.kill("SIGKILL");
    expect([await activeTasks(), await redis.exists(`offaxis:${jobId}:results`)]).toEqual([0, 0]);
    submitter.kill("SIGCONT");
    await until(() => /refused the worker/.test(submitter.said()));
    await redis.flushall();
  });

  test("a wrong password is reported, and not printed", () => {
    const { status, stderr } = offaxis(["worker", "--redis", server.url.replace(PASSWORD, "wrong-word")]);
    expect([status, /cannot reach Redis.*WRONGPASS/.test(stderr), stderr.includes("wrong-word")]).toEqual([1, true, false]);
  });
});

test("a Redis that is absent or silent fails the run", async () => {
  const silent = createServer().listen(0, "127.0.0.1");
  await once(silent, "listening");
  for (const port of [await freePort(), silent.address().port]) {
    const run = start(["sweep", projectFile("data/examples/stations.csv"), "--redis", `redis://user:${PASSWORD}@127.0.0.1:${port}`]);
    expect(await run.ended).toMatchObject({ status: 1, stderr: expect.stringContaining(`cannot reach Redis at redis://127.0.0.1:${port}`) });
  }
  silent.close();
});

test.each([["worker", "--redis", `redis://:${PASSWORD}/x@127.0.0.1`], ["gain", `--redis=redis://:${PASSWORD}@127.0.0.1`]])("a misplaced URL is not repeated (%s)", (...args) => {
  refuses(args, new RegExp(`^(?![^]*${PASSWORD})`));
});

test("a worker takes only checked data", async () => {
  const pool = createPool(1, true);
  const serve = taskService(pool);
  const spec = await resolveScenario(JSON.parse(longScenario()), {});
  for (const setup of [null, { kind: "gain-file" }, { kind: "constructor" }, { kind: "simulate", spec: { ...spec, taskSteps: 1e9 } }, { kind: "simulate", spec: { ...spec, emission: "mask.xml" } }]) {
    await expect(serve(setup)).rejects.toThrow(/no known kind|not valid at/);
  }
  const run = await serve({ kind: "simulate", spec });
  for (const task of [-1, 0.5, 1e9, "0"]) await expect(run(task)).rejects.toThrow(/no such task/);
  expect((await run(0)).length).toBeGreaterThan(100);
  await pool.close();
});
