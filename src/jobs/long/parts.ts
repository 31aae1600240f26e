// Part format 1: a line of text, a frame with the header, then one frame for each of the shard's tasks.
import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, at, fileError } from "../../common/errors.js";
import { damaged, readAt, type OpenFile } from "../../common/files/bytes.js";
import { VERSION } from "../../common/package-files.js";
import { listOf } from "../../common/words.js";
import { FRAME_HEAD_BYTES, decodeFrame, encodeFrame, frameLength, type Frame } from "../../engine/frames.js";
import type { LongJob } from "./job.js";
import type { TaskRecord } from "./task.js";

const MAGIC = Buffer.from("offaxis part\n");
const FORMAT_VERSION = 1;

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export interface PartHeader extends Shard {
  formatVersion: number;
  version: string;
  kind: string;
  spec: unknown;
  /** The name that the rows were asked for under. Absent if the part has none. */
  rowsName?: string;
  fromTask: number;
  toTask: number;
}

export interface Part {
  path: string;
  header: PartHeader;
}

export const fingerprintOf = (...values: unknown[]): string => createHash("sha256").update(JSON.stringify(values)).digest("hex");

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard: ${JSON.stringify(text)} is not of the form I/N, with I from 1 to N`);
}

export const shardTasks = (taskCount: number, { index, count }: Shard): [from: number, to: number] =>
  [Math.floor((taskCount * (index - 1)) / count), Math.floor((taskCount * index) / count)];

export function partStart({ kind, spec, taskCount }: LongJob, shard: Shard, rowsName: string | undefined): Buffer {
  const [fromTask, toTask] = shardTasks(taskCount, shard);
  return Buffer.concat([MAGIC, encodeFrame({ formatVersion: FORMAT_VERSION, version: VERSION, kind, spec, rowsName, ...shard, fromTask, toTask } satisfies PartHeader)]);
}

function* framesOf(path: string): Generator<Frame> {
  let file: OpenFile;
  try {
    const descriptor = openSync(path, "r");
    file = { descriptor, size: fstatSync(descriptor).size };
  } catch (error) {
    throw fileError("read", path, error);
  }
  try {
    if (file.size < MAGIC.length || !readAt(file, 0, MAGIC.length).equals(MAGIC)) throw new InputError(`${path} is not a part that --shard wrote`);
    for (let offset = MAGIC.length; offset < file.size;) {
      yield at(path, () => {
        const bytes = readAt(file, offset, frameLength(readAt(file, offset, FRAME_HEAD_BYTES)));
        const frame = decodeFrame(bytes);
        if (!frame) throw damaged(`the checksum at byte ${offset} is wrong`);
        offset += bytes.length;
        return frame;
      });
    }
  } finally {
    closeSync(file.descriptor);
  }
}

function openPart(path: string): Part {
  const [first] = framesOf(path);
  const header = first?.value as PartHeader | undefined;
  if (!header) throw new InputError(`${path}: ${damaged("it has no header").message}`);
  if (header.formatVersion !== FORMAT_VERSION) throw new InputError(`${path} has part format ${header.formatVersion}, from a later offaxis; upgrade to merge it`);
  return { path, header };
}

/** A folder stands for the parts in it. */
function partPaths(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith(".part")).sort();
  if (names.length === 0) throw new InputError(`${path} holds no finished part`);
  return names.map((name) => join(path, name));
}

/** The parts in order, once they are known to be one whole job. */
export function openParts(paths: readonly string[]): Part[] {
  const specs = new Map<string, unknown>();
  const parts = paths.flatMap(partPaths).map(openPart).map(({ path, header }) => {
    const identity = fingerprintOf(header.kind, header.spec, header.count, header.rowsName !== undefined);
    if (!specs.has(identity)) specs.set(identity, header.spec);
    return { path, identity, header: { ...header, spec: specs.get(identity) } };
  });
  if (parts.length === 0) throw new InputError("there are no parts to merge");
  const [usual] = [...specs.keys()].map((identity) => parts.filter((part) => part.identity === identity)).sort((a, b) => b.length - a.length);
  const foreign = parts.filter((part) => part.identity !== usual[0].identity).map((part) => part.path);
  if (foreign.length > 0) throw new InputError(`foreign part: ${listOf(foreign)} came from other inputs, options or another number of shards than ${usual[0].path}`);
  const { count } = usual[0].header;
  const byIndex = new Map<number, Part>();
  for (const part of parts) {
    const earlier = byIndex.get(part.header.index);
    if (earlier) throw new InputError(`repeated part: shard ${part.header.index}/${count} is both ${earlier.path} and ${part.path}`);
    byIndex.set(part.header.index, part);
  }
  const indexes = Array.from({ length: count }, (_, index) => index + 1);
  const missing = indexes.filter((index) => !byIndex.has(index)).map((index) => `${index}/${count}`);
  if (missing.length > 0) throw new InputError(`missing part: shard ${listOf(missing)}`);
  return indexes.map((index) => byIndex.get(index)!);
}

export function* tasksOf({ path, header }: Part): Generator<Frame<TaskRecord>> {
  const frames = framesOf(path) as Generator<Frame<TaskRecord>>;
  frames.next();
  let task = header.fromTask;
  for (const frame of frames) {
    if (frame.value.task !== task++) break;
    yield frame;
    if (task === header.toTask) return;
  }
  if (header.toTask > header.fromTask) throw new InputError(`${path}: ${damaged("some of its tasks are missing").message}`);
}
