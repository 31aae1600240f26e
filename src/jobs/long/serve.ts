import { InputError } from "../../common/errors.js";
import type { Pool } from "../../engine/pool.js";
import { workOnQueue, type TaskService } from "../../engine/queue/work.js";
import type { RunControls } from "../../engine/tasks.js";
import { checkedJob } from "./kinds.js";
import { taskFrame, type LongTask, type RowFormat, type TaskOutput, type TaskSetup } from "./task.js";

const ROW_FORMATS: (RowFormat | undefined)[] = [undefined, "raw", "csv", "tsv", "arrow", "arrows", "parquet"];

/** Only the two long jobs can be asked for, and only with a spec that passes its schema. Neither opens a path. */
export function taskService(pool: Pool): TaskService {
  return async (setup) => {
    const { kind, spec, rowFormat } = (setup ?? {}) as TaskSetup;
    if (!ROW_FORMATS.includes(rowFormat)) throw new InputError("its rows are of no known format");
    const { taskCount } = await checkedJob(kind, spec);
    const run = pool.onWorkers<LongTask, TaskOutput>({ runner: "long", setup: { kind, spec, rowFormat } satisfies TaskSetup });
    return async (task) => {
      if (typeof task !== "number" || !Number.isInteger(task) || task < 0 || task >= taskCount) throw new InputError("the job has no such task");
      const { part, note, bytes } = await run({ task });
      return taskFrame({ task, part, note }, bytes);
    };
  };
}

export const serveQueue = (pool: Pool, url: string, controls: RunControls): Promise<never> =>
  workOnQueue({ url, threads: pool.threads, serve: taskService(pool), ...controls });
