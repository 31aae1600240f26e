import { setImmediate as nextTurn } from "node:timers/promises";

/** Where tasks can run. */
export interface Lanes<Task, Result> {
  /** The most tasks that may be started and not yet taken. This is the back-pressure. */
  window: number;
  runHere(task: Task): Result;
  /** Returns nothing if no worker is free for this task. */
  runElsewhere(task: Task): Promise<Result> | undefined;
}

/** A promise whose outcome can be read without waiting. */
interface Watched<T> {
  outcome?: { value: T } | { error: unknown };
  settled?: Promise<void>;
}

/** Tiny tasks share one turn of the event loop, up to this long. */
const TURN_MS = 0.2;

/**
 * Runs tasks on the lanes and yields the results in task order. A failure, of a task or of the source, is
 * thrown in its place in that order, so the first bad row is the one reported however many threads run.
 */
export async function* runInOrder<Task, Result>(
  tasks: Iterable<Task> | AsyncIterable<Task>, lanes: Lanes<Task, Result>, signal: AbortSignal,
): AsyncGenerator<Result> {
  const source = Symbol.asyncIterator in tasks ? tasks[Symbol.asyncIterator]() : tasks[Symbol.iterator]();
  const started: Watched<Result>[] = [];
  let drawn: Watched<IteratorResult<Task>> | undefined;
  let isDry = false;
  let turnMs = performance.now();
  let wake = (): void => undefined;
  const onAbort = (): void => wake();
  signal.addEventListener("abort", onAbort);

  function watch<T>(action: () => T | Promise<T>): Watched<T> {
    const watched: Watched<T> = {};
    try {
      const value = action();
      if (!(value instanceof Promise)) return { outcome: { value } };
      watched.settled = value
        .then((result: T) => (watched.outcome = { value: result }), (error: unknown) => (watched.outcome = { error }))
        .then(() => wake());
    } catch (error) {
      watched.outcome = { error };
    }
    return watched;
  }

  try {
    while (!isDry || started.length > 0) {
      signal.throwIfAborted();
      const first = started[0]?.outcome;
      if (first) {
        started.shift();
        if ("error" in first) throw first.error;
        yield first.value;
        continue;
      }
      if (!isDry && started.length < lanes.window) drawn ??= watch(() => source.next());
      const next = drawn?.outcome;
      if (!next) {
        await new Promise<void>((resolve) => (wake = resolve));
        continue;
      }
      drawn = undefined;
      if ("error" in next) started.push({ outcome: next });
      if ("error" in next || next.value.done) {
        isDry = true;
        continue;
      }
      const task = next.value.value;
      const run = watch(() => lanes.runElsewhere(task) ?? lanes.runHere(task));
      started.push(run);
      if (run.outcome && performance.now() - turnMs > TURN_MS) {
        // Lets the workers' replies and signals in.
        await nextTurn();
        turnMs = performance.now();
      }
    }
  } finally {
    signal.removeEventListener("abort", onAbort);
    // Tasks in flight may still be reading a file that the caller is about to close.
    await Promise.all(started.flatMap((run) => run.settled ?? []));
    // A source that is waiting for input would hold this up for as long, so it is not awaited then.
    const closed = Promise.resolve(source.return?.()).catch(() => undefined);
    if (!drawn || drawn.outcome) await closed;
  }
}
