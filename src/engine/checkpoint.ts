// Checkpoint format 1. In the folder, under the fingerprint of the inputs:
//   .rows   the output so far      .notes  a line of JSON for each piece that the output's footer must list
//   .state  one frame: the next task, the tally, and the length and checksum of the other two
// Those two only grow, and .state is replaced whole after they are on the disk, so a kill at any moment leaves a sound checkpoint.
import { closeSync, constants, existsSync, fdatasync, fstatSync, ftruncateSync, openSync, readFileSync, readdirSync, renameSync, rmSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { InputError, codeOf, fileError, type Notify } from "../common/errors.js";
import { readInto, writeAll } from "../common/files/bytes.js";
import { fileOutput, isDevice, prepareTarget, standardOutput } from "../common/files/output.js";
import { decodeFrame, encodeFrame, extendChecksum } from "./frames.js";
import { acquireLock, type Lock } from "./lock.js";

const FORMAT_VERSION = 1;
const SHORTEST_INTERVAL_MS = 400;
/** Saves are spaced so that they take at most this share of the calling thread. */
const MOST_COST = 0.01;
const CHUNK_BYTES = 2 ** 22;
const OWN_FILE = /^[0-9a-f]{16}\.(state|next|rows|notes)$/;

interface Mark {
  length: number;
  checksum: number;
}

interface State<Tally> {
  formatVersion: number;
  fingerprint: string;
  nextTask: number;
  tally: Tally;
  rows: Mark;
  notes: Mark;
}

/** A file that only grows. */
class Log {
  readonly descriptor: number;

  constructor(readonly path: string, private readonly label: string) {
    this.descriptor = openSync(path, constants.O_RDWR | constants.O_CREAT);
  }

  *chunks(length: number): Generator<Buffer> {
    for (let at = 0; at < length; at += CHUNK_BYTES) yield readInto(this.descriptor, at, Buffer.allocUnsafe(Math.min(CHUNK_BYTES, length - at)));
  }

  holds(mark: Mark): boolean {
    if (fstatSync(this.descriptor).size < mark.length) return false;
    let checksum = 0;
    for (const chunk of this.chunks(mark.length)) checksum = extendChecksum(checksum, chunk);
    return checksum === mark.checksum;
  }

  append(mark: Mark, bytes: Uint8Array): Mark {
    writeAll(this.descriptor, bytes, this.label, mark.length);
    return { length: mark.length + bytes.length, checksum: extendChecksum(mark.checksum, bytes) };
  }
}

export interface CheckpointOptions<Tally> {
  folder: string;
  /** The output, as messages name it. */
  label: string;
  fingerprint: string;
  start: { nextTask: number; tally: Tally; header: Uint8Array };
  notify?: Notify;
}

export class Checkpoint<Tally> {
  readonly state: State<Tally>;
  private readonly lock: Lock;
  private readonly rows: Log;
  private readonly notes: Log;
  private savedTask: number;
  private dueMs = performance.now() + SHORTEST_INTERVAL_MS;
  private saving?: Promise<void>;
  private failure?: Error;

  constructor(private readonly options: CheckpointOptions<Tally>) {
    const { folder, label, fingerprint, start } = options;
    this.lock = acquireLock(folder, label);
    try {
      [this.rows, this.notes] = [new Log(this.path("rows"), label), new Log(this.path("notes"), label)];
      const [earlier, empty] = [this.readState(), { length: 0, checksum: 0 }];
      this.state = earlier ?? { formatVersion: FORMAT_VERSION, fingerprint, nextTask: start.nextTask, tally: start.tally, rows: this.rows.append(empty, start.header), notes: empty };
      ftruncateSync(this.rows.descriptor, this.state.rows.length);
      ftruncateSync(this.notes.descriptor, this.state.notes.length);
      this.savedTask = this.state.nextTask;
    } catch (error) {
      this.lock.release();
      throw fileError("write", label, error);
    }
  }

  private path(extension: string): string {
    return join(this.options.folder, `${this.options.fingerprint.slice(0, 16)}.${extension}`);
  }

  private readState(): State<Tally> | undefined {
    const { folder, fingerprint, notify } = this.options;
    if (!existsSync(this.path("state"))) {
      if (readdirSync(folder).some((name) => name.endsWith(".state"))) notify?.(`the checkpoint in ${folder} is of other inputs or options, so this run starts from the beginning`);
      return undefined;
    }
    const state = decodeFrame<State<Tally>>(readFileSync(this.path("state")))?.value;
    if (state && state.formatVersion > FORMAT_VERSION) throw new InputError(`the checkpoint in ${folder} has format ${state.formatVersion}, from a later offaxis; upgrade, or remove it`);
    if (state?.fingerprint === fingerprint && this.rows.holds(state.rows) && this.notes.holds(state.notes)) return state;
    notify?.(`the checkpoint in ${folder} is damaged, so its work is redone`);
    rmSync(this.path("state"));
    return undefined;
  }

  /** Records the next task. `addTo` runs only once its bytes are written, so a full disk leaves the state as it was. */
  add(bytes: Uint8Array, note: unknown, addTo: (tally: Tally) => void): void {
    if (this.failure) throw this.failure;
    const { state } = this;
    const rows = this.rows.append(state.rows, bytes);
    if (note !== undefined) state.notes = this.notes.append(state.notes, Buffer.from(`${JSON.stringify({ offset: state.rows.length, note })}\n`));
    state.rows = rows;
    addTo(state.tally);
    state.nextTask++;
    if (!this.saving && performance.now() >= this.dueMs) {
      this.saving = this.save().catch((error: Error) => void (this.failure = error)).finally(() => (this.saving = undefined));
    }
  }

  /** The waiting for the disk is done off the calling thread. */
  private async save(): Promise<void> {
    const startMs = performance.now();
    const { nextTask } = this.state;
    let descriptor: number | undefined;
    try {
      this.lock.check();
      descriptor = openSync(this.path("next"), "w");
      writeAll(descriptor, encodeFrame(this.state), this.options.label);
      const costMs = performance.now() - startMs;
      this.dueMs = startMs + Math.max(SHORTEST_INTERVAL_MS, costMs / MOST_COST);
      await Promise.all([descriptor, this.rows.descriptor, this.notes.descriptor].map((file) => promisify(fdatasync)(file)));
      renameSync(this.path("next"), this.path("state"));
      this.savedTask = nextTask;
    } catch (error) {
      throw fileError("write", this.options.label, error);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  readNotes<Note>(): Note[] {
    return Buffer.concat([...this.notes.chunks(this.state.notes.length)]).toString().split("\n").slice(0, -1).map((line) => JSON.parse(line) as Note);
  }

  /** Ends the rows with their footer, and moves them to their place. */
  async deliverRows(footer: Uint8Array, path: string): Promise<void> {
    await this.saving;
    this.lock.check();
    const { length } = this.rows.append(this.state.rows, footer);
    try {
      if (path !== "-" && !isDevice(path)) return renameSync(this.rows.path, prepareTarget(path));
    } catch (error) {
      if (codeOf(error) !== "EXDEV") throw fileError("write", path, error);
    }
    const output = path === "-" ? standardOutput() : fileOutput(path);
    try {
      for (const chunk of this.rows.chunks(length)) await output.write(chunk);
      output.commit();
    } catch (error) {
      output.discard();
      throw error;
    }
  }

  /** After a finished run the folder goes. After any other, the work so far is saved; returns whether there is any. */
  async close(isFinished: boolean): Promise<boolean> {
    const { folder, fingerprint } = this.options;
    await this.saving;
    if (!isFinished && this.state.nextTask > this.savedTask) await this.save().catch(() => undefined);
    closeSync(this.rows.descriptor);
    closeSync(this.notes.descriptor);
    const isKept = !isFinished && existsSync(this.path("state"));
    try {
      this.lock.check();
      const isSpent = (name: string): boolean => OWN_FILE.test(name) && (isFinished || (!isKept && name.startsWith(fingerprint.slice(0, 16))));
      // States go first: without one, the other files are ignored.
      const names = readdirSync(folder).sort((a, b) => Number(b.endsWith(".state")) - Number(a.endsWith(".state")));
      for (const name of [...names.filter(isSpent), ...names.filter((each) => each.startsWith("lock."))]) rmSync(join(folder, name), { force: true });
      rmdirSync(folder);
    } catch {
      // The folder still holds a checkpoint, or is now another run's.
    }
    this.lock.release();
    return isKept;
  }
}
