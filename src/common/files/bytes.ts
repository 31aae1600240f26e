import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, fileError } from "../errors.js";

/** An open file. Descriptors belong to the process, so workers read through the same one. */
export interface OpenFile {
  descriptor: number;
  size: number;
}

export const damaged = (what: string): InputError => new InputError(`the file is truncated or damaged: ${what}`);

/** Fills `target` from the file. */
export function readInto<Bytes extends Uint8Array>(descriptor: number, position: number, target: Bytes): Bytes {
  for (let filled = 0; filled < target.length;) {
    const length = readSync(descriptor, target, filled, Math.min(target.length - filled, 2 ** 30), position + filled);
    if (length === 0) throw damaged(`it ends at byte ${position + filled}, before the data that it announces`);
    filled += length;
  }
  return target;
}

export function readAt(file: OpenFile, position: number, length: number): Buffer {
  if (!(position >= 0 && length >= 0 && position + length <= file.size)) {
    throw damaged(`it has ${file.size} bytes, but refers to bytes ${position} to ${position + length}`);
  }
  return readInto(file.descriptor, position, Buffer.allocUnsafeSlow(length));
}

/** With no position, writes at the file's own. `label` names the file if the write fails. */
export function writeAll(descriptor: number, bytes: Uint8Array, label: string, position?: number): void {
  try {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), position === undefined ? null : position + done);
    }
  } catch (error) {
    throw fileError("write", label, error);
  }
}

/** A file with no name, which the system removes when it is closed or the process dies. */
export class ScratchFile implements OpenFile {
  readonly descriptor: number;
  size = 0;
  private readonly label = `a temporary file in ${tmpdir()}`;

  constructor() {
    try {
      const folder = mkdtempSync(join(tmpdir(), "offaxis-"));
      this.descriptor = openSync(join(folder, "scratch"), "w+");
      rmSync(folder, { recursive: true, force: true });
    } catch (error) {
      throw fileError("write", this.label, error);
    }
  }

  append(bytes: Uint8Array): void {
    writeAll(this.descriptor, bytes, this.label, this.size);
    this.size += bytes.length;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** Bytes that grow at the end. Hot loops `reserve`, then write to `bytes` and move `length` themselves. */
export class ByteSink {
  bytes: Uint8Array;
  length = 0;
  private words: DataView;

  constructor(buffer: ArrayBuffer = new ArrayBuffer(0)) {
    this.bytes = new Uint8Array(buffer);
    this.words = new DataView(buffer);
  }

  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) {
      const grown = new Uint8Array(Math.max(Math.ceil((this.length + count) * 1.05), this.bytes.length * 2, 256));
      grown.set(this.bytes.subarray(0, this.length));
      this.bytes = grown;
      this.words = new DataView(grown.buffer);
    }
    return this.bytes;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  append(source: Uint8Array): void {
    this.reserve(source.length).set(source, this.length);
    this.length += source.length;
  }

  /** For a few bytes. It moves 16 at a time, so it may read 15 beyond `end`; a loop of the exact length would be mispredicted on most cells. */
  appendShort(source: DataView, start: number, end: number): void {
    this.reserve(end - start + 16);
    const { words } = this;
    for (let from = start, to = this.length; from < end; from += 16, to += 16) {
      words.setInt32(to, source.getInt32(from, true), true);
      words.setInt32(to + 4, source.getInt32(from + 4, true), true);
      words.setInt32(to + 8, source.getInt32(from + 8, true), true);
      words.setInt32(to + 12, source.getInt32(from + 12, true), true);
    }
    this.length += end - start;
  }

  padTo(multiple: number): void {
    while (this.length % multiple !== 0) this.byte(0);
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

/** Memory for one task's columns, used again by the next task. */
export class Arena {
  private buffer = new ArrayBuffer(0);
  private used = 0;

  /** Not zeroed. */
  bytes(length: number): Uint8Array {
    const start = this.used;
    this.used += Math.ceil(length / 64) * 64;
    return this.used <= this.buffer.byteLength ? new Uint8Array(this.buffer, start, length) : new Uint8Array(length);
  }

  float64(length: number): Float64Array {
    const { buffer, byteOffset } = this.bytes(length * 8);
    return new Float64Array(buffer, byteOffset, length);
  }

  reset(): void {
    if (this.used > this.buffer.byteLength) this.buffer = new ArrayBuffer(Math.ceil(this.used * 1.1));
    this.used = 0;
  }
}
