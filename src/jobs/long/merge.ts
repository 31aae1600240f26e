import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "../../common/errors.js";
import type { RunControls } from "../../engine/tasks.js";
import { inFile } from "../../formats/table/open.js";
import { outputFormatOf } from "../../formats/table/write.js";
import { gather, type Destination } from "./gather.js";
import type { JobKind } from "./job.js";
import { checkedJob } from "./kinds.js";
import { openParts, tasksOf, type PartHeader } from "./parts.js";
import { checkDestination } from "./run.js";
import { rawRows, rowEncoder, type TaskOutput } from "./task.js";

export interface MergeOptions extends RunControls {
  /** A simulation's folder, or a sweep's table. */
  output?: string;
  series?: string;
}

function destinationOf({ kind, rowsName }: PartHeader, { output, series, onNotice }: MergeOptions): Destination {
  if (series !== undefined && (kind === "sweep" || rowsName === undefined)) throw new InputError("--series: these parts hold no series; a simulation's shards must be run with --series too");
  if (kind === "sweep") return { rows: output ?? "-" };
  if (output === undefined) throw new InputError("a simulation's parts need a folder for their results; name one with -o");
  checkDestination({ folder: output, rows: series });
  if (series !== undefined || rowsName === undefined) return { folder: output, rows: series };
  const rows = join(output, `series${/\.\w+$/.exec(rowsName)?.[0] ?? ".csv"}`);
  onNotice?.(`the parts hold a series, which goes to ${rows}; --series names another place`);
  return { folder: output, rows };
}

export async function mergeParts(paths: readonly string[], options: MergeOptions): Promise<{ kind: JobKind; summary: unknown }> {
  const parts = openParts(paths);
  const { header } = parts[0];
  const job = await checkedJob(header.kind, header.spec).catch((error: unknown) => Promise.reject(inFile(parts[0].path, error) as Error));
  const destination = destinationOf(header, options);
  const encode = await rowEncoder(job.columns, destination.rows === undefined ? undefined : outputFormatOf(destination.rows));
  async function* outputs(): AsyncGenerator<TaskOutput> {
    options.onProgress?.({ done: 0, fraction: 0 });
    for (const part of parts) {
      for (const { value, bytes } of tasksOf(part)) {
        yield { part: value.part, ...encode(rawRows(bytes, job.columns.length)) };
        options.onProgress?.({ done: value.task + 1, fraction: (value.task + 1) / job.taskCount });
        await nextTurn();
        options.signal?.throwIfAborted();
      }
    }
  }
  return { kind: job.kind, summary: await gather(job, outputs(), destination) };
}
