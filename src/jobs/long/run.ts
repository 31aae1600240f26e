// Runs a long job or one shard of it, on the pool or the queue, through a checkpoint wherever the output is a file.
import { statSync } from "node:fs";
import { hostname } from "node:os";
import { basename, join, resolve } from "node:path";
import { InputError } from "../../common/errors.js";
import { isDevice, prepareTarget } from "../../common/files/output.js";
import { VERSION } from "../../common/package-files.js";
import { grouped } from "../../common/words.js";
import { SpareBuffers } from "../../engine/buffers.js";
import { Checkpoint } from "../../engine/checkpoint.js";
import type { Pool } from "../../engine/pool.js";
import type { RunControls } from "../../engine/tasks.js";
import { loadFormat, outputFormatOf } from "../../formats/table/write.js";
import { finishJob, gather, type Destination } from "./gather.js";
import type { LongJob } from "./job.js";
import { fingerprintOf, partStart, shardTasks, type Shard } from "./parts.js";
import { rowLayout, taskFrame, type LongTask, type TaskOutput, type TaskRecord, type TaskSetup } from "./task.js";

export interface LongOptions extends RunControls {
  /** Hands the tasks to `offaxis worker` processes. */
  redis?: string;
}

/** With fewer tasks than this, the calling thread may be done before a worker has started. */
const LONG_TASKS = 4;

interface Stretch {
  /** Tells this command from any other. */
  identity: string;
  fromTask: number;
  nextTask: number;
  toTask: number;
}

async function* outputsOf(pool: Pool, job: LongJob, setup: TaskSetup, { identity, fromTask, nextTask, toTask }: Stretch, options: LongOptions): AsyncGenerator<TaskOutput> {
  const { redis: url, signal, onNotice, onProgress } = options;
  const spare = new SpareBuffers();
  function* tasks(): Generator<LongTask> {
    for (let task = nextTask; task < toTask; task++) yield { task, transfer: [spare.take()] };
  }
  async function* fromQueue(): AsyncGenerator<TaskOutput> {
    const { runOnQueue } = await import("../../engine/queue/submit.js");
    const jobId = fingerprintOf(identity, VERSION).slice(0, 16);
    for await (const { value, bytes } of runOnQueue({ url: url!, jobId, setup, fromTask: nextTask, toTask, signal, onNotice })) yield { ...(value as TaskRecord), bytes };
  }
  const workTo = (task: number): number => job.workBefore(task) - job.workBefore(fromTask);
  const report = (task: number): void => onProgress?.({ done: workTo(task), fraction: workTo(task) / (workTo(toTask) || 1) });
  let task = nextTask;
  report(task);
  const isLong = toTask - nextTask >= LONG_TASKS;
  for await (const output of url === undefined ? pool.run<LongTask, TaskOutput>({ runner: "long", setup, signal, isLong }, tasks()) : fromQueue()) {
    yield output;
    spare.give(output.transfer?.[0]);
    report(++task);
  }
}

interface Journal {
  folder: string;
  label: string;
  tasks: [from: number, to: number];
  header: Uint8Array;
  /** Records one task's output. */
  add(checkpoint: Checkpoint<unknown>, output: TaskOutput, task: number): void;
}

async function throughCheckpoint<Result>(
  pool: Pool, job: LongJob, setup: TaskSetup, journal: Journal, options: LongOptions, finish: (checkpoint: Checkpoint<unknown>) => Promise<Result>,
): Promise<Result> {
  const { folder, label, header, tasks: [fromTask, toTask] } = journal;
  const fingerprint = fingerprintOf(setup, fromTask, toTask);
  const checkpoint = new Checkpoint({ folder, label, fingerprint, start: { nextTask: fromTask, tally: job.emptyTally(), header }, notify: options.onNotice });
  const { state } = checkpoint;
  const position = (): string =>
    `task ${grouped(state.nextTask - fromTask)} of ${grouped(toTask - fromTask)} (${Math.floor((100 * (state.nextTask - fromTask)) / (toTask - fromTask))} %)`;
  let isFinished = false;
  try {
    if (state.nextTask > fromTask) options.onNotice?.(`resuming from the checkpoint after ${position()}`);
    const stretch = { identity: fingerprintOf(fingerprint, resolve(folder)), fromTask, nextTask: state.nextTask, toTask };
    for await (const output of outputsOf(pool, job, setup, stretch, options)) journal.add(checkpoint, output, state.nextTask);
    const result = await finish(checkpoint);
    isFinished = true;
    return result;
  } finally {
    if (await checkpoint.close(isFinished)) options.onNotice?.(`stopped after ${position()}; the same command resumes from the checkpoint`);
  }
}

export function checkDestination({ folder, rows }: Destination): void {
  if (folder !== undefined && rows !== undefined && resolve(rows) === resolve(folder, "cdf.csv")) throw new InputError(`--series: ${rows} is one of the run's own results; choose another name`);
  if (folder !== undefined && statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) throw new InputError(`cannot write into ${folder}: it is not a folder`);
}

const isFile = (path: string | undefined): path is string => path !== undefined && path !== "-" && !isDevice(path);

/** With `takeRows`, and no place for the rows, they are handed over raw. */
export async function runWhole<Summary>(
  pool: Pool, job: LongJob<unknown, unknown, Summary>, destination: Destination, options: LongOptions, takeRows?: (bytes: Uint8Array) => void,
): Promise<Summary> {
  const { folder, rows } = destination;
  const rowFormat = rows === undefined ? undefined : outputFormatOf(rows);
  const setup: TaskSetup = { kind: job.kind, spec: job.spec, rowFormat: rowFormat ?? (takeRows && "raw") };
  checkDestination(destination);
  if (isFile(rows)) prepareTarget(rows);
  if (folder === undefined && !isFile(rows)) {
    const stretch = { identity: fingerprintOf(hostname(), process.pid, process.hrtime()), fromTask: 0, nextTask: 0, toTask: job.taskCount };
    return gather(job, outputsOf(pool, job, setup, stretch, options), destination, takeRows);
  }
  const format = rowFormat && await loadFormat(rowLayout(job.columns, rowFormat));
  const journal: Journal = {
    folder: folder === undefined ? `${rows}.checkpoint` : join(folder, ".checkpoint"), label: folder ?? rows!,
    tasks: [0, job.taskCount], header: format?.header() ?? new Uint8Array(0),
    add: (checkpoint, { bytes, note, part }, task) => checkpoint.add(bytes, note, (tally) => job.add(tally, part, task)),
  };
  return throughCheckpoint(pool, job, setup, journal, options, (checkpoint) => finishJob(job, checkpoint.state.tally, folder, async () => {
    if (format) await checkpoint.deliverRows(format.footer(checkpoint.readNotes()), rows!);
  }));
}

/** Writes one part. `rows` is the name that rows were asked for under, if they were. */
export async function runShard(pool: Pool, job: LongJob, shard: Shard, path: string, rows: string | undefined, options: LongOptions): Promise<void> {
  if (!isFile(path)) throw new InputError("--shard needs a file for its part; name one with -o");
  prepareTarget(path);
  const journal: Journal = {
    folder: `${path}.checkpoint`, label: path, tasks: shardTasks(job.taskCount, shard), header: partStart(job, shard, rows && basename(rows)),
    add: (checkpoint, { bytes, part }, task) => checkpoint.add(taskFrame({ task, part }, bytes), undefined, () => undefined),
  };
  const setup: TaskSetup & { shard: Shard } = { kind: job.kind, spec: job.spec, rowFormat: rows === undefined ? undefined : "raw", shard };
  await throughCheckpoint(pool, job, setup, journal, options, (checkpoint) => checkpoint.deliverRows(new Uint8Array(0), path));
}
