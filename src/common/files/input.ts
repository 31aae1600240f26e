import { closeSync, createReadStream, fstatSync, openSync } from "node:fs";
import type { Readable } from "node:stream";
import { InputError, fileError } from "../errors.js";
import { ScratchFile, readAt, type OpenFile } from "./bytes.js";

const CHUNK_BYTES = 2 ** 20;

export interface Chunk {
  bytes: Uint8Array;
  isLast: boolean;
}

/** A file, a pipe or standard input. */
export interface ByteInput {
  label: string;
  size?: number;
  /** The first chunk. */
  head: Uint8Array;
  /** Chunks of one fixed length, however a pipe delivers them, so that results do not depend on timing. */
  chunks(): AsyncIterable<Chunk> | Iterable<Chunk>;
  /** For formats that are not read from front to back. A pipe is first copied to a temporary file. */
  seekable(): Promise<OpenFile>;
  close(): void;
}

function fileInput(label: string, file: OpenFile): ByteInput {
  const chunkAt = (position: number): Buffer => readAt(file, position, Math.min(CHUNK_BYTES, file.size - position));
  const head = chunkAt(0);
  return {
    label, head, size: file.size,
    *chunks() {
      for (let position = 0; position < file.size; position += CHUNK_BYTES) {
        yield { bytes: position === 0 ? head : chunkAt(position), isLast: position + CHUNK_BYTES >= file.size };
      }
    },
    seekable: () => Promise.resolve(file),
    close: () => closeSync(file.descriptor),
  };
}

async function* evenChunks(label: string, stream: Readable): AsyncGenerator<Chunk> {
  let waiting: Buffer[] = [];
  let length = 0;
  try {
    for await (const part of stream as AsyncIterable<Buffer>) {
      waiting.push(part);
      for (length += part.length; length > CHUNK_BYTES; length -= CHUNK_BYTES) {
        const joined = Buffer.concat(waiting);
        waiting = [joined.subarray(CHUNK_BYTES)];
        yield { bytes: joined.subarray(0, CHUNK_BYTES), isLast: false };
      }
    }
  } catch (error) {
    throw (error as Error).name === "AbortError" ? (error as Error).cause : fileError("read", label, error);
  }
  yield { bytes: Buffer.concat(waiting), isLast: true };
}

async function pipeInput(label: string, stream: Readable, signal?: AbortSignal): Promise<ByteInput> {
  if (signal) (await import("node:stream")).addAbortSignal(signal, stream);
  const rest = evenChunks(label, stream);
  const first = (await rest.next()).value as Chunk;
  let copy: ScratchFile | undefined;
  async function* chunks(): AsyncGenerator<Chunk> {
    yield first;
    yield* rest;
  }
  return {
    label, head: first.bytes, chunks,
    async seekable() {
      copy = new ScratchFile();
      for await (const { bytes } of chunks()) copy.append(bytes);
      return { descriptor: copy.descriptor, size: copy.size };
    },
    close() {
      copy?.close();
      stream.destroy();
    },
  };
}

/** `-` is standard input. */
export async function openInput(path: string, signal?: AbortSignal): Promise<ByteInput> {
  if (path === "-") return pipeInput("standard input", process.stdin, signal);
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch (error) {
    throw fileError("read", path, error);
  }
  const stats = fstatSync(descriptor);
  if (stats.isFile()) return fileInput(path, { descriptor, size: stats.size });
  if (!stats.isDirectory()) return pipeInput(path, createReadStream("", { fd: descriptor }), signal);
  closeSync(descriptor);
  throw new InputError(`cannot read ${path}: it is a folder`);
}
