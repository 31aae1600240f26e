// What the calling thread and the workers agree on.

/** Runs one task. Buffers listed in a task's or result's `transfer` move between threads and are not copied. */
export type Runner<Task = never, Result = unknown> = (task: Task) => Result;

/** Makes the runner of that name. Its setup is JSON, so it can cross threads and machines. */
export type RunnerLoader = (name: string, setup: unknown) => Promise<Runner>;

export interface Transferring {
  transfer?: ArrayBuffer[];
}

export interface WorkerRequest {
  runId: number;
  runner: string;
  /** JSON in shared memory: however large it is, each task carries only a handle. */
  setup: Uint8Array;
  /** Absent when the worker is only to get ready. */
  task?: unknown;
}

export type WorkerReply = { result: unknown } | { failure: { name: string; message: string; stack?: string } };

export interface Progress {
  /** Rows, satellite-steps or pairs finished, those of a resumed checkpoint included. */
  done: number;
  /** From 0 to 1; absent when the input's length is not known. */
  fraction?: number;
}

export interface RunControls {
  /** Stops the run, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Receives warnings and remarks that do not stop the run. */
  onNotice?: (notice: string) => void;
}
