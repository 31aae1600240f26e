// A long job is a spec, independent tasks, and a merge in task order. Threads, checkpoints, shards and the queue
// are four ways of running the same tasks, which is why they give the same bytes.
import type { ResultColumn } from "../../formats/table/types.js";

export type JobKind = "simulate" | "sweep";

/** A column of a job's rows. A text column's values are indexes into its `texts`. */
export interface RowColumn extends ResultColumn {
  texts?: readonly string[];
}

export interface Computed<Part> {
  /** The task's share of the summary. Plain JSON, but for Float64Arrays at its top level. */
  part: Part;
  /** One array for each column, if rows were asked for. */
  rows: Float64Array[];
}

/** The half of a job that computes. */
export interface JobTasks<Part = unknown> {
  columns: RowColumn[];
  compute(task: number, withRows: boolean): Computed<Part>;
}

/** The half of a job that gathers. `Tally` is plain JSON, since checkpoints hold it. */
export interface LongJob<Tally = unknown, Part = unknown, Summary = unknown> {
  kind: JobKind;
  /** Plain JSON that holds every input, with no path left to open. */
  spec: unknown;
  columns: RowColumn[];
  taskCount: number;
  /** The satellite-steps or pairs in the tasks before this one. */
  workBefore(task: number): number;
  emptyTally(): Tally;
  add(tally: Tally, part: Part, task: number): void;
  /** The summary, and the files that go in the output folder. */
  finish(tally: Tally): Promise<{ summary: Summary; files: Record<string, Iterable<string | Uint8Array>> }>;
}
