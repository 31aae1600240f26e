// What submitters and workers share: the connection, and the layout of the keys.
import type * as BullMq from "bullmq";
import type { Redis } from "ioredis";
import { InputError, RunError, codeOf, messageOf, type Notify } from "../../common/errors.js";

export const PREFIX = "offaxis";
/** A hash from each open job's id to its submitter's version. Every other key starts with `offaxis:ID:`. */
export const JOBS_KEY = `${PREFIX}:jobs`;
export const keyOf = (jobId: string, name: "setup" | "results" | "workers" | "refused"): string => `${PREFIX}:${jobId}:${name}`;

const FIRST_CONTACT_MS = 4000;
const LONGEST_OUTAGE_MS = 600_000;

export interface Connection {
  bullmq: typeof BullMq;
  redis: Redis;
  /** The server's address, with no password. */
  label: string;
  /** Aborts with the caller's signal, or when an outage has lasted too long. */
  signal: AbortSignal;
  /** Commands wait out an outage, so each is raced against the signal. */
  ask<T>(reply: Promise<T>): Promise<T>;
  close(): void;
}

async function loadLibraries(): Promise<[typeof BullMq, typeof Redis]> {
  try {
    const [bullmq, ioredis] = await Promise.all([import("bullmq"), import("ioredis")]);
    return [bullmq, ioredis.Redis];
  } catch (error) {
    if (codeOf(error) !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError("--redis needs the optional packages bullmq and ioredis; install them beside offaxis: npm install bullmq ioredis");
  }
}

function labelOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // An @ further on means that a password's / or # has been taken for the end of the host.
  if (parsed && /^rediss?:$/.test(parsed.protocol) && parsed.host && !(parsed.pathname + parsed.search + parsed.hash).includes("@")) return `${parsed.protocol}//${parsed.host}`;
  throw new InputError("--redis: expected redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], with any special characters in the password percent-encoded");
}

export async function connect(url: string, callerSignal?: AbortSignal, notify?: Notify): Promise<Connection> {
  const label = labelOf(url);
  const [bullmq, RedisClient] = await loadLibraries();
  const redis = new RedisClient(url, { maxRetriesPerRequest: null, connectTimeout: FIRST_CONTACT_MS, retryStrategy: () => 250, disconnectTimeout: 100 });
  const giveUp = new AbortController();
  const signal = callerSignal ? AbortSignal.any([callerSignal, giveUp.signal]) : giveUp.signal;
  const failAfter = (delayMs: number, cause: string): NodeJS.Timeout => setTimeout(() => giveUp.abort(new RunError(`cannot reach Redis at ${label}: ${cause}`)), delayMs);
  let deadline: NodeJS.Timeout | undefined = failAfter(FIRST_CONTACT_MS, "it does not answer");
  let hasConnected = false;
  redis.on("error", (error) => hasConnected || giveUp.abort(new RunError(`cannot reach Redis at ${label}: ${messageOf(error) || codeOf(error)}`)));
  redis.on("reconnecting", () => {
    if (deadline) return;
    notify?.(`lost Redis at ${label}; trying again for ${LONGEST_OUTAGE_MS / 60_000} minutes`);
    deadline = failAfter(LONGEST_OUTAGE_MS, "it has not come back");
  });
  redis.on("ready", () => {
    if (hasConnected) notify?.(`Redis at ${label} is back`);
    clearTimeout(deadline);
    deadline = undefined;
  });
  const connection: Connection = {
    bullmq, redis, label, signal,
    ask: (reply) => new Promise((resolve, reject) => {
      const onAbort = (): void => reject(signal.reason as Error);
      signal.addEventListener("abort", onAbort);
      if (signal.aborted) onAbort();
      void reply.then(resolve, (error) => reject(new RunError(`Redis at ${label}: ${messageOf(error)}`))).finally(() => signal.removeEventListener("abort", onAbort));
    }),
    close() {
      clearTimeout(deadline);
      redis.removeAllListeners("reconnecting").disconnect();
    },
  };
  await connection.ask(redis.ping()).catch((error: unknown) => {
    connection.close();
    throw error;
  });
  hasConnected = true;
  return connection;
}

/** Runs a command only if the job is open, or only if it is not, in one step, so that a late writer cannot undo a clean-up. */
export function onlyIf(redis: Redis, jobId: string, isOpen: boolean, ...command: (string | number | Buffer)[]): Promise<unknown> {
  const script = "if redis.call('hexists', KEYS[1], ARGV[1]) == tonumber(ARGV[2]) then return redis.call(unpack(ARGV, 3)) end";
  return redis.eval(script, 1, JOBS_KEY, jobId, Number(isOpen), ...command);
}

/** Removes every key of a job that is no longer open, BullMQ's included. */
export async function purge(redis: Redis, jobId: string): Promise<void> {
  for await (const keys of redis.scanStream({ match: `${PREFIX}:${jobId}:*`, count: 1000 }) as AsyncIterable<string[]>) {
    if (keys.length > 0) await onlyIf(redis, jobId, false, "del", ...keys);
  }
}

/** Waits for a courtesy, such as a clean-up, but not for long. Returns whether it finished. */
export function briefly(action: Promise<unknown>, limitMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), limitMs);
    void action.then(() => resolve(true), () => resolve(false)).finally(() => clearTimeout(timer));
  });
}
