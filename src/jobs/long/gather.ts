// From task outputs, in order, to a job's finished files.
import { join } from "node:path";
import { fileOutput, type Output } from "../../common/files/output.js";
import { outputFormatOf, writeTable, type EncodedPiece } from "../../formats/table/write.js";
import type { LongJob } from "./job.js";
import { rowLayout, type TaskOutput } from "./task.js";

export interface Destination {
  /** For the job's own files. */
  folder?: string;
  /** For its rows; `-` is standard output. */
  rows?: string;
}

/** Drafts every file before any is put in place, so that a failure leaves earlier results as they were. */
export async function finishJob<Summary>(
  job: LongJob<unknown, unknown, Summary>, tally: unknown, folder: string | undefined, deliverRows: () => Promise<void>,
): Promise<Summary> {
  const { summary, files } = await job.finish(tally);
  const drafts: Output[] = [];
  try {
    for (const [name, chunks] of folder === undefined ? [] : Object.entries(files)) {
      drafts.push(fileOutput(join(folder!, name)));
      for (const chunk of chunks) await drafts.at(-1)!.write(typeof chunk === "string" ? Buffer.from(chunk) : chunk);
    }
    await deliverRows();
    while (drafts.length > 0) drafts.shift()!.commit();
    return summary;
  } finally {
    for (const draft of drafts) draft.discard();
  }
}

/** With no checkpoint. Without a place for the rows, they go to `takeRows`. */
export async function gather<Summary>(
  job: LongJob<unknown, unknown, Summary>, outputs: AsyncIterable<TaskOutput>, { folder, rows }: Destination, takeRows?: (bytes: Uint8Array) => void,
): Promise<Summary> {
  const tally = job.emptyTally();
  async function* pieces(): AsyncGenerator<EncodedPiece> {
    let task = 0;
    for await (const output of outputs) {
      job.add(tally, output.part, task++);
      yield output;
    }
  }
  if (rows === undefined) {
    for await (const { bytes } of pieces()) takeRows?.(bytes);
    return finishJob(job, tally, folder, () => Promise.resolve());
  }
  return writeTable(rows, rowLayout(job.columns, outputFormatOf(rows)), pieces(), (commit) => finishJob(job, tally, folder, commit));
}
