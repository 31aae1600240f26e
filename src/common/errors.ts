/** Bad input or usage. The message names the place and the cause; the command line exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** The input was sound, but the run could not finish: a full disk, a lost worker. The command line exits with 1. */
export class RunError extends Error {
  override name = "RunError";
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EEXIST: "a file of that name is in the way",
  EROFS: "the file system is read-only",
  ENOSPC: "no space left on the disk",
  EDQUOT: "no space left in the disk quota",
  EFBIG: "the file is larger than the system allows",
};
const OUT_OF_ROOM = new Set(["ENOSPC", "EDQUOT", "EFBIG", "EIO"]);

/** Words a failed file operation. A wrong path is the user's to mend; a full or failing disk fails the run. */
export function fileError(action: "read" | "write", path: string, error: unknown): Error {
  const code = codeOf(error);
  if (code === undefined) return error as Error;
  const message = `cannot ${action} ${path}: ${SYSTEM_CAUSES[code] ?? messageOf(error)} (${code})`;
  return OUT_OF_ROOM.has(code) ? new RunError(message) : new InputError(message);
}

/** Runs `action`, and puts `place` before the message of any InputError. */
export function at<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** Receives warnings and remarks that do not stop a run. */
export type Notify = (notice: string) => void;
