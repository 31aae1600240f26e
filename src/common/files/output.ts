import { randomBytes } from "node:crypto";
import { accessSync, closeSync, constants, fchmodSync, mkdirSync, openSync, readdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { InputError, codeOf, fileError } from "../errors.js";
import { writeAll } from "./bytes.js";

/** Where a run's bytes go. */
export interface Output {
  write(bytes: Uint8Array): void | Promise<void>;
  commit(): void;
  discard(): void;
}

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Removes the drafts that killed runs on this machine left behind. */
function removeOrphans(folder: string, prefix: string): void {
  for (const name of readdirSync(folder)) {
    const pid = name.startsWith(prefix) && /^(\d+)-[0-9a-f]+\.partial$/.exec(name.slice(prefix.length))?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
  }
}

/** A device or a pipe, which a rename would replace rather than fill. */
export function isDevice(path: string): boolean {
  try {
    const existing = statSync(path);
    return !existing.isFile() && !existing.isDirectory();
  } catch {
    return false;
  }
}

/** The file that a path leads to, with its folder made, or a clear error if it cannot be written. */
export function prepareTarget(path: string): string {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new InputError(`cannot write ${path}: it is a folder`);
    if (existing) accessSync(path, constants.W_OK);
    else mkdirSync(dirname(path), { recursive: true });
    return existing ? realpathSync(path) : path;
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Writes beside the target and renames, so the output appears whole or not at all. */
export function fileOutput(path: string): Output {
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError("write", path, error);
    }
  };
  const target = isDevice(path) ? undefined : prepareTarget(path);
  const prefix = `.${basename(target ?? path).slice(0, 100)}.${hostname()}-`;
  const draft = target && join(dirname(target), `${prefix}${process.pid}-${randomBytes(4).toString("hex")}.partial`);
  let descriptor: number | undefined = guarded(() => {
    if (!target || !draft) return openSync(path, "w");
    removeOrphans(dirname(target), prefix);
    const opened = openSync(draft, "wx");
    const earlier = statSync(target, { throwIfNoEntry: false });
    if (earlier) fchmodSync(opened, earlier.mode);
    return opened;
  });
  const close = (): void => {
    const open = descriptor;
    descriptor = undefined;
    if (open !== undefined) closeSync(open);
  };
  return {
    write: (bytes) => writeAll(descriptor!, bytes, path),
    commit: () => guarded(() => {
      close();
      if (target && draft) renameSync(draft, target);
    }),
    discard() {
      close();
      if (draft) rmSync(draft, { force: true });
    },
  };
}

export function standardOutput(): Output {
  // A failure reaches the write's callback; with no listener it would also crash the process.
  const ignore = (): void => undefined;
  process.stdout.on("error", ignore);
  return {
    write: (bytes) => new Promise((resolve, reject) => {
      process.stdout.write(bytes, (error) => {
        if (error) reject(codeOf(error) === "EPIPE" ? error : fileError("write", "standard output", error));
        else resolve();
      });
    }),
    commit: () => process.stdout.off("error", ignore),
    discard: ignore,
  };
}

export function writeWholeFile(path: string, content: string | Uint8Array): void {
  const output = fileOutput(path);
  try {
    void output.write(typeof content === "string" ? Buffer.from(content) : content);
    output.commit();
  } catch (error) {
    output.discard();
    throw error;
  }
}
