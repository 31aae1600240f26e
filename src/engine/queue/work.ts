// A worker process: it watches the list of open jobs and serves each one's BullMQ queue.
import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Worker } from "bullmq";
import { messageOf } from "../../common/errors.js";
import { VERSION } from "../../common/package-files.js";
import { encodeFrame } from "../frames.js";
import type { RunControls } from "../tasks.js";
import { JOBS_KEY, PREFIX, briefly, connect, keyOf, onlyIf, purge, type Connection } from "./connection.js";

const WATCH_MS = 200;
/** A lost worker's tasks are handed out again once their locks have lapsed. */
const [LOCK_MS, STALL_CHECK_MS] = [5000, 1000];

/** Checks a job's setup, which anyone with access to Redis could have written, and returns what runs a task to a frame. */
export type TaskService = (setup: unknown) => Promise<(task: unknown) => Promise<Buffer>>;

export interface WorkerOptions extends RunControls {
  url: string;
  threads: number;
  serve: TaskService;
}

async function join({ bullmq, redis }: Connection, jobId: string, name: string, options: WorkerOptions, onTask: () => void): Promise<Worker | undefined> {
  const setup = await redis.get(keyOf(jobId, "setup"));
  if (setup === null) {
    await redis.hdel(JOBS_KEY, jobId);
    return void await purge(redis, jobId);
  }
  // A setup that is refused fails each task, which is how its submitter hears of it.
  const runner = (async () => options.serve(JSON.parse(setup)))();
  options.onNotice?.(await runner.then(() => `working on job ${jobId}`, (error) => `refused job ${jobId}: ${messageOf(error)}`));
  return new bullmq.Worker<{ task: unknown }>(jobId, async ({ data: { task } }) => {
    const frame = await runner.then((run) => run(task)).catch((error: unknown) => encodeFrame({ failure: `${name}: ${messageOf(error)}` }));
    await onlyIf(redis, jobId, true, "hset", keyOf(jobId, "results"), String(task), frame);
    onTask();
  }, {
    connection: redis, prefix: PREFIX, concurrency: 2 * options.threads + 1, lockDuration: LOCK_MS, stalledInterval: STALL_CHECK_MS, drainDelay: 1, runRetryDelay: 500,
  }).on("error", () => undefined);
}

/** Runs until the signal aborts, then finishes the tasks in hand. */
export async function workOnQueue(options: WorkerOptions): Promise<never> {
  const connection = await connect(options.url, options.signal, options.onNotice);
  const { redis } = connection;
  const name = `${hostname()}-${process.pid}-${randomBytes(2).toString("hex")}`;
  const presence = `${options.threads} ${name}`;
  const [joined, refused] = [new Map<string, Worker>(), new Set<string>()];
  let done = 0;

  async function leave(jobId: string): Promise<void> {
    const worker = joined.get(jobId)!;
    joined.delete(jobId);
    await worker.close();
    await redis.zrem(keyOf(jobId, "workers"), presence);
    await purge(redis, jobId);
  }

  async function watch(): Promise<void> {
    const open = new Map(Object.entries(await redis.hgetall(JOBS_KEY)).filter(([jobId]) => /^[0-9a-f]{16}$/.test(jobId)));
    for (const jobId of joined.keys()) if (open.get(jobId) !== VERSION) await leave(jobId);
    for (const [jobId, version] of open) {
      if (version !== VERSION) {
        if (!refused.has(jobId)) options.onNotice?.(`job ${jobId} refuses this worker: it needs offaxis ${version}, and this is ${VERSION}`);
        refused.add(jobId);
        await onlyIf(redis, jobId, true, "sadd", keyOf(jobId, "refused"), `${name} (offaxis ${VERSION})`);
        continue;
      }
      await onlyIf(redis, jobId, true, "zadd", keyOf(jobId, "workers"), (await redis.time())[0], presence);
      const worker = joined.get(jobId) ?? await join(connection, jobId, name, options, () => options.onProgress?.({ done: ++done }));
      if (worker) joined.set(jobId, worker);
    }
  }

  options.onNotice?.(`worker ${name} is ready, on ${connection.label}`);
  try {
    for (;;) await connection.ask(watch().then(() => sleep(WATCH_MS)));
  } finally {
    const workers = [...joined.values()];
    if (!await briefly(Promise.all([...joined.keys()].map(leave)), LOCK_MS)) await briefly(Promise.all(workers.map((worker) => worker.disconnect())), 500);
    connection.close();
  }
}
