// One run at a time in a checkpoint folder. Locks are numbered files, and the highest holds. A dead run's lock is
// passed by creating the next number, which only one contender can do; removing it instead could remove a live one.
import { mkdirSync, readFileSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { RunError, codeOf, fileError } from "../common/errors.js";
import { isRunning } from "../common/files/output.js";

const HEARTBEAT_MS = 2000;
/** A run on another machine cannot be asked whether it lives, so its silence decides. */
const SILENCE_MS = 30_000;
/** A lock is empty between its creation and its first write. */
const UNWRITTEN_MS = 1000;

interface Holder {
  host: string;
  pid: number;
  startTicks?: string;
}

/** On Linux, what tells a process from a later one with its number. Empty for one that is dead and not yet reaped. */
function startTicksOf(pid: number): string | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/^.*\) /s, "").split(" ");
    return fields[0] === "Z" ? "" : fields[19];
  } catch {
    return undefined;
  }
}

function readHolder(path: string): Holder | undefined {
  try {
    const holder = JSON.parse(readFileSync(path, "utf8")) as Holder;
    return holder.pid > 0 ? holder : undefined;
  } catch {
    return undefined;
  }
}

function liveHolder(path: string): Holder | undefined {
  const silentMs = (): number => Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  if (!readHolder(path) && silentMs() < UNWRITTEN_MS) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, UNWRITTEN_MS);
  const holder = readHolder(path);
  if (!holder) return undefined;
  const isAlive = holder.host === hostname() ? isRunning(holder.pid) && startTicksOf(holder.pid) === holder.startTicks : silentMs() < SILENCE_MS;
  return isAlive ? holder : undefined;
}

const highestLock = (folder: string): number => Math.max(0, ...readdirSync(folder).map((name) => Number(/^lock\.(\d+)$/.exec(name)?.[1] ?? 0)));

export interface Lock {
  /** Throws if another run has taken over, as it may when this one has been silent. */
  check(): void;
  release(): void;
}

export function acquireLock(folder: string, outputLabel: string): Lock {
  for (let attempt = 0; ; attempt++) {
    try {
      mkdirSync(folder, { recursive: true });
      const number = highestLock(folder) + 1;
      const holder = liveHolder(join(folder, `lock.${number - 1}`));
      if (holder) throw new RunError(`another run (process ${holder.pid} on ${holder.host}) is writing ${outputLabel}; wait for it, or choose another output`);
      const path = join(folder, `lock.${number}`);
      writeFileSync(path, JSON.stringify({ host: hostname(), pid: process.pid, startTicks: startTicksOf(process.pid) } satisfies Holder), { flag: "wx" });
      const heartbeat = setInterval(() => {
        try {
          utimesSync(path, new Date(), new Date());
        } catch {
          // `check` reports a lock that has gone.
        }
      }, HEARTBEAT_MS).unref();
      return {
        check() {
          if (highestLock(folder) !== number) throw new RunError(`another run has taken over ${outputLabel}`);
        },
        release() {
          clearInterval(heartbeat);
          rmSync(path, { force: true });
        },
      };
    } catch (error) {
      // Another run has just taken that number, or finished and removed the folder.
      if (attempt > 3 || !["EEXIST", "ENOENT"].includes(codeOf(error) ?? "")) throw fileError("write", outputLabel, error);
    }
  }
}
