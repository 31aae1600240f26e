import { setImmediate as nextTurn } from "node:timers/promises";
import { move, transferableSymbol, valueSymbol } from "piscina";
import { messageOf } from "../common/errors.js";
import type { Runner, RunnerLoader, Transferring, WorkerReply, WorkerRequest } from "./tasks.js";

/** Runs may interleave on one pool; this many keep their runners. */
const KEPT_RUNNERS = 4;

/** The function that a pool's worker file exports. */
export function serveTasks(load: RunnerLoader): (request: WorkerRequest) => Promise<unknown> {
  const runners = new Map<number, Promise<Runner>>();
  async function serve({ runId, runner, setup, task }: WorkerRequest): Promise<unknown> {
    try {
      const loading = runners.get(runId) ?? load(runner, JSON.parse(Buffer.from(setup).toString()));
      runners.delete(runId);
      runners.set(runId, loading);
      if (runners.size > KEPT_RUNNERS) runners.delete(runners.keys().next().value!);
      const run = await loading;
      const result = task === undefined ? undefined : run(task as never);
      const reply: WorkerReply = { result };
      return move({ [transferableSymbol]: (result as Transferring | undefined)?.transfer ?? [], [valueSymbol]: reply });
    } catch (error) {
      const { name, stack } = error as Error;
      return { failure: { name, message: messageOf(error), stack } } satisfies WorkerReply;
    }
  }
  // Requests that arrive together would all run before any reply left, and the worker would then stand idle. So they take turns.
  let turn: Promise<unknown> = Promise.resolve();
  return (request) => {
    const reply = turn.then(() => serve(request));
    turn = reply.then(() => nextTurn());
    return reply;
  };
}
