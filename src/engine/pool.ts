import { availableParallelism } from "node:os";
import type { Piscina } from "piscina";
import { InputError, RunError, messageOf } from "../common/errors.js";
import { LIMITS } from "../common/limits.js";
import { runInOrder, type Lanes } from "./ordered.js";
import type { Runner, RunnerLoader, Transferring, WorkerReply, WorkerRequest } from "./tasks.js";

/** Tasks handed to a worker in advance, so that it stays busy while the calling thread runs one of its own. */
const TASKS_PER_WORKER = 3;

/** Work shorter than this is over before a worker would have started. */
const WORTH_A_POOL_MS = 25;

export interface PoolOptions {
  threads?: number;
  workerFile: string;
  load: RunnerLoader;
  /** The calling thread runs no tasks, and every thread is a worker. */
  keepsCallerFree?: boolean;
}

export interface Work<Task> {
  runner: string;
  setup: unknown;
  /** The work is known to be long, so the workers start at once. */
  isLong?: boolean;
  /** Makes a task fit to send, or returns nothing for one too small to be worth sending. */
  pack?: (task: Task) => Task | undefined;
  signal?: AbortSignal;
}

function unwrap(reply: WorkerReply): unknown {
  if ("result" in reply) return reply.result;
  const { name, message, stack } = reply.failure;
  throw name === "InputError" ? new InputError(message) : name === "RunError" ? new RunError(message) : Object.assign(new Error(message), { stack });
}

/** The calling thread and `threads − 1` Piscina workers, which start only when there is enough to do. */
export class Pool {
  readonly threads: number;
  /** How many tasks the workers have finished. */
  workerTasks = 0;
  private workers?: Promise<Piscina<WorkerRequest, WorkerReply>>;
  private readonly closing = new AbortController();
  /** Rejects the requests in flight. Piscina does not, when a worker dies while starting. */
  private readonly waiting = new Set<(error: unknown) => void>();
  private runs = 0;

  constructor(private readonly options: PoolOptions) {
    this.threads = options.threads ?? Math.min(availableParallelism(), LIMITS.threads);
    if (!Number.isInteger(this.threads) || this.threads < 1 || this.threads > LIMITS.threads) {
      throw new InputError(`threads: ${this.threads} is not a whole number from 1 to ${LIMITS.threads}`);
    }
  }

  /** Results in the order of their tasks. Tasks are drawn only as fast as results are taken. */
  async *run<Task, Result>(work: Work<Task>, tasks: Iterable<Task> | AsyncIterable<Task>): AsyncGenerator<Result> {
    const signal = work.signal ? AbortSignal.any([work.signal, this.closing.signal]) : this.closing.signal;
    signal.throwIfAborted();
    yield* runInOrder(tasks, await this.lanes<Task, Result>(work), signal);
  }

  /** Sends tasks straight to the workers. With no task, a worker only gets ready. */
  onWorkers<Task, Result>(work: Work<Task>): (task?: Task) => Promise<Result> {
    const runId = ++this.runs;
    const json = Buffer.from(JSON.stringify(work.setup));
    const setup = new Uint8Array(new SharedArrayBuffer(json.length));
    setup.set(json);
    return (task) => this.request({ runId, runner: work.runner, setup, task }) as Promise<Result>;
  }

  private get workerCount(): number {
    return this.options.keepsCallerFree ? this.threads : this.threads - 1;
  }

  private async lanes<Task, Result>(work: Work<Task>): Promise<Lanes<Task, Result>> {
    const { workerCount } = this;
    let send: ((task?: Task) => Promise<Result>) | undefined;
    let startFailure: Error | undefined;
    let slots = 0;
    let busyMs = 0;
    const enlist = (): void => {
      if (send || workerCount === 0) return;
      send = this.onWorkers<Task, Result>(work);
      for (let worker = 0; worker < workerCount; worker++) {
        send().then(() => (slots += TASKS_PER_WORKER), (error: Error) => (startFailure = error));
      }
    };
    if (work.isLong) enlist();
    const runHere = (await this.options.load(work.runner, work.setup)) as Runner<Task, Result>;
    let tasksHere = 0;
    return {
      window: workerCount === 0 ? 1 : this.threads * (TASKS_PER_WORKER + 1),
      runHere: (task) => {
        if (startFailure) throw startFailure;
        // The first task also pays for warming up, so it says little about the rest.
        if (tasksHere > 1 && (busyMs > WORTH_A_POOL_MS || this.workers)) enlist();
        const startMs = performance.now();
        const result = runHere(task);
        if (tasksHere++ > 0) busyMs += performance.now() - startMs;
        return result;
      },
      runElsewhere: (task) => {
        const packed = slots === 0 ? undefined : work.pack ? work.pack(task) : task;
        if (packed === undefined) return undefined;
        slots--;
        return send!(packed).finally(() => slots++);
      },
    };
  }

  private async request(request: WorkerRequest): Promise<unknown> {
    this.closing.signal.throwIfAborted();
    const workers = await (this.workers ??= this.startWorkers());
    const reply = await new Promise<WorkerReply>((resolve, reject) => {
      this.waiting.add(reject);
      const transferList = ((request.task as Transferring | undefined)?.transfer ?? []) as never;
      void workers.run(request, { transferList }).then(resolve, reject).finally(() => this.waiting.delete(reject));
    }).catch((error: unknown) => {
      throw new RunError(`a worker thread died: ${messageOf(error)}`);
    });
    if (request.task !== undefined) this.workerTasks++;
    return unwrap(reply);
  }

  private async startWorkers(): Promise<Piscina<WorkerRequest, WorkerReply>> {
    const { Piscina } = await import("piscina");
    const workers = new Piscina<WorkerRequest, WorkerReply>({
      filename: this.options.workerFile,
      minThreads: this.workerCount,
      maxThreads: this.workerCount,
      concurrentTasksPerWorker: TASKS_PER_WORKER,
      recordTiming: false,
      // A worker cannot start with some of the flags that its parent may have, such as --input-type.
      execArgv: [],
    });
    workers.on("error", (error) => this.waiting.forEach((reject) => reject(error)));
    return workers;
  }

  async close(): Promise<void> {
    this.closing.abort(new RunError("the engine is closed"));
    await (await this.workers)?.destroy();
  }
}
