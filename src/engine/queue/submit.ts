// The submitter holds the truth. It keeps a window of tasks in the queue and puts back whatever is missing,
// so a lost worker, a restarted Redis and its own restart are all the same case.
import { setTimeout as sleep } from "node:timers/promises";
import { RunError } from "../../common/errors.js";
import { VERSION } from "../../common/package-files.js";
import { decodeFrame, type Frame } from "../frames.js";
import type { RunControls } from "../tasks.js";
import { JOBS_KEY, PREFIX, briefly, connect, keyOf, purge, type Connection } from "./connection.js";

const POLL_MS = 25;
const REPAIR_MS = 1000;
const PATIENCE_MS = 3000;
/** A job whose submitter never returns is cleared away after this. */
const ABANDONED_S = 7 * 86400;
const [LEAST_WINDOW, WINDOW_PER_THREAD, MOST_ATTEMPTS] = [24, 6, 3];
/** A worker that has not reported for this long is not counted. */
const PRESENCE_MS = 2000;

export interface Submission extends RunControls {
  url: string;
  /** The same for the same command, so that a restarted submitter finds its results. */
  jobId: string;
  setup: unknown;
  fromTask: number;
  toTask: number;
}

/** Workers list themselves as `THREADS NAME`, scored by Redis's clock. */
async function threadsAtWork({ redis }: Connection, jobId: string): Promise<number> {
  const [seconds] = await redis.time();
  const present = await redis.zrangebyscore(keyOf(jobId, "workers"), Number(seconds) - PRESENCE_MS / 1000, "+inf");
  return present.reduce((sum, worker) => sum + (parseInt(worker) || 0), 0);
}

async function closeJob(connection: Connection, jobId: string): Promise<void> {
  await connection.redis.hdel(JOBS_KEY, jobId);
  // BullMQ's workers write keys of their own until they have left.
  while (await threadsAtWork(connection, jobId) > 0) await sleep(POLL_MS);
  await purge(connection.redis, jobId);
}

/** Each task's frame, in order and once. */
export async function* runOnQueue({ url, jobId, setup, fromTask, toTask, signal, onNotice }: Submission): AsyncGenerator<Frame> {
  const connection = await connect(url, signal, onNotice);
  const { redis, label } = connection;
  const queue = new connection.bullmq.Queue(jobId, { connection: redis, prefix: PREFIX, streams: { events: { maxLen: 10 } } }).on("error", () => undefined);
  const resultsKey = keyOf(jobId, "results");
  const [said, attempts] = [new Set<string>(), new Map<number, number>()];
  const sayOnce = (notice: string): void => void (said.has(notice) || (said.add(notice) && onNotice?.(notice)));
  let [next, queuedTo, window, repairDueMs, idleSinceMs] = [fromTask, fromTask, LEAST_WINDOW, 0, performance.now()];

  // A task that is already queued is left alone, because its id is taken.
  const enqueue = (tasks: number[]): Promise<unknown> => queue.addBulk(tasks.map((task) =>
    ({ name: "task", data: { task }, opts: { jobId: `task-${task}`, removeOnComplete: true, removeOnFail: true } })));
  const tasksFrom = (first: number): number[] => Array.from({ length: Math.max(0, (queuedTo = Math.min(toTask, next + window)) - first) }, (_, index) => first + index);

  async function repair(): Promise<void> {
    if (await redis.expire(keyOf(jobId, "setup"), ABANDONED_S) === 0) await redis.set(keyOf(jobId, "setup"), JSON.stringify(setup), "EX", ABANDONED_S);
    await redis.hset(JOBS_KEY, jobId, VERSION);
    const threads = await threadsAtWork(connection, jobId);
    if (threads > 0) idleSinceMs = performance.now();
    if (performance.now() - idleSinceMs > PATIENCE_MS) sayOnce(`waiting for workers; start one with: offaxis worker --redis ${label}`);
    for (const worker of await redis.smembers(keyOf(jobId, "refused"))) sayOnce(`refused the worker ${worker}: this job needs offaxis ${VERSION}`);
    window = LEAST_WINDOW + WINDOW_PER_THREAD * threads;
    const finished = new Set((await redis.hkeys(resultsKey)).map(Number));
    const surplus = [...finished].filter((task) => task < next);
    if (surplus.length > 0) await redis.hdel(resultsKey, ...surplus.map(String));
    await enqueue(tasksFrom(next).filter((task) => !finished.has(task)));
    repairDueMs = performance.now() + REPAIR_MS;
  }

  try {
    while (next < toTask) {
      if (performance.now() >= repairDueMs) await connection.ask(repair());
      else if (queuedTo < toTask && queuedTo - next <= window * 0.75) await connection.ask(enqueue(tasksFrom(queuedTo)));
      const [[, stored]] = (await connection.ask(redis.multi().hgetBuffer(resultsKey, String(next)).hdel(resultsKey, String(next)).exec()))!;
      const frame = stored instanceof Buffer ? (decodeFrame<{ failure?: string }>(stored) ?? { value: { failure: "its result is damaged" }, bytes: stored }) : undefined;
      if (frame && !frame.value.failure) {
        yield frame;
        next++;
        continue;
      }
      if (frame && attempts.set(next, (attempts.get(next) ?? 0) + 1).get(next) === MOST_ATTEMPTS) {
        throw new RunError(`task ${next} failed ${MOST_ATTEMPTS} times: ${frame.value.failure}`);
      }
      await connection.ask(sleep(POLL_MS));
    }
    if (!await briefly(closeJob(connection, jobId), 10_000)) onNotice?.(`the job's keys, ${PREFIX}:${jobId}:*, could not be removed from ${label}`);
  } finally {
    await briefly(queue.close(), 500);
    connection.close();
  }
}
