import { Option, type Command } from "commander";
import { serveQueue } from "../jobs/long/serve.js";
import { addRunFlags, steadyTheHeap, withRun, type RunFlags } from "./options.js";
import { Interrupted } from "./terminal.js";

export function defineWorker(command: Command): void {
  addRunFlags(command.addOption(new Option("--redis <url>", "the server that the submitter uses").env("OFFAXIS_REDIS").makeOptionMandatory()))
    .hook("preAction", steadyTheHeap)
    .addHelpText("after", "\nRuns until it is stopped. Needs the packages bullmq and ioredis.\n\nExample:\n  offaxis worker --redis redis://localhost:6379")
    .action((flags: RunFlags & { redis: string }) => withRun(flags, "tasks", (pool, terminal) => serveQueue(pool, flags.redis, terminal.controls).catch((error: unknown) => {
      // BullMQ keeps reconnecting if it was closed during an outage, which would hold the process open.
      setTimeout(() => process.exit(), 1000).unref();
      // Being stopped is how a worker ends.
      if (!(error instanceof Interrupted)) throw error;
    }), true));
}
