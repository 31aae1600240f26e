// Every kind of task, by name. A job's code loads only when that job runs.
import { packageFile } from "../common/package-files.js";
import { Pool } from "../engine/pool.js";
import type { Runner, RunnerLoader } from "../engine/tasks.js";

const RUNNERS: Record<string, (setup: never) => Promise<Runner>> = {
  "gain-file": async (setup) => (await import("./gain/tasks.js")).fileRunner(setup),
  "gain-columns": async (setup) => (await import("./gain/tasks.js")).columnsRunner(setup),
  "long": async (setup) => (await import("./long/task.js")).longRunner(setup),
  "sample": async (setup) => (await import("./gain/sample.js")).sampleRunner(setup),
};

export const loadRunner: RunnerLoader = (name, setup) => RUNNERS[name](setup as never);

export const createPool = (threads?: number, keepsCallerFree = false): Pool =>
  new Pool({ threads, keepsCallerFree, load: loadRunner, workerFile: packageFile("dist/bin/worker.js") });
