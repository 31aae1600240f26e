// Progress and messages, on standard error.
import { grouped, printable } from "../common/words.js";
import type { Progress, RunControls } from "../engine/tasks.js";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;

function describeDuration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} min ${Math.floor(seconds % 60)} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function describeRate(perSecond: number, unit: string): string {
  const [scale, word] = perSecond >= 1e9 ? [1e9, " billion"] : perSecond >= 1e6 ? [1e6, " million"] : [1, ""];
  return `${scale === 1 ? grouped(Math.round(perSecond)) : (perSecond / scale).toFixed(1)}${word} ${unit}/s`;
}

/** Thrown when the user stops a run. The exit status is the shell's for that signal. */
export class Interrupted extends Error {
  constructor(readonly exitCode: number) {
    super("interrupted");
  }
}

export class Terminal {
  private readonly startMs = performance.now();
  private readonly stopper = new AbortController();
  /** The first report. Rates count from it, because a resumed run does not start at zero. */
  private origin?: Progress & { atMs: number };
  private drawnMs = 0;
  private isBarShown = false;
  private done = 0;
  private resumedAt = 0;

  readonly controls: Required<RunControls> = {
    signal: this.stopper.signal,
    onProgress: (progress) => this.draw(progress),
    onNotice: (notice) => this.say(`offaxis: ${printable(notice)}`),
  };

  /** `unit` names what progress counts. */
  constructor(private readonly unit: string, private readonly isQuiet: boolean) {
    // A second signal finds no handler, and ends the process at once.
    process.once("SIGINT", () => this.stopper.abort(new Interrupted(130)));
    process.once("SIGTERM", () => this.stopper.abort(new Interrupted(143)));
  }

  say(line: string): void {
    this.clearBar();
    process.stderr.write(`${line}\n`);
  }

  /** The closing line: how much was done, and how fast. */
  finish(what: string): void {
    const seconds = (performance.now() - this.startMs) / 1000;
    if (!this.isQuiet) this.say(`${what} in ${describeDuration(seconds)} (${describeRate((this.done - this.resumedAt) / seconds, this.unit)})`);
  }

  clearBar(): void {
    if (this.isBarShown) process.stderr.write("\r\x1b[K");
    this.isBarShown = false;
  }

  private draw(progress: Progress): void {
    const atMs = performance.now();
    const { done, fraction } = progress;
    this.done = done;
    // A long job reports once before it starts, so its first figure is what a checkpoint already held.
    if (!this.origin && this.unit !== "rows") this.resumedAt = done;
    const origin = (this.origin ??= { ...progress, atMs });
    if (this.isQuiet || atMs - Math.max(this.drawnMs, origin.atMs) < REDRAW_MS || !process.stderr.isTTY) return;
    this.drawnMs = atMs;
    const seconds = (atMs - origin.atMs) / 1000;
    const parts = [`${grouped(done)} ${this.unit}`, describeRate((done - origin.done) / seconds, this.unit)];
    if (fraction !== undefined && fraction > origin.fraction!) {
      parts[0] = `${"█".repeat(Math.round(Math.min(1, fraction) * BAR_WIDTH)).padEnd(BAR_WIDTH, "░")} ${Math.floor(100 * fraction)} %`;
      parts.push(`${describeDuration((seconds * (1 - fraction)) / (fraction - origin.fraction!))} left`);
    }
    process.stderr.write(`\r${parts.join("  ").slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.isBarShown = true;
  }
}

/** Rows of cells as aligned text. Columns whose `isRight` is set are aligned on the right. */
export function alignColumns(rows: string[][], isRight: boolean[] = []): string {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = (cell: string, column: number): string => (isRight[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  return rows.map((row) => printable(row.map(pad).join("  ")).trimEnd()).join("\n");
}
