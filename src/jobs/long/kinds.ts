// The long jobs, by name. Each loads only when it runs.
import type { z } from "zod";
import { InputError } from "../../common/errors.js";
import type { JobKind, JobTasks, LongJob } from "./job.js";

interface Kind {
  schema(): Promise<z.ZodType>;
  job(spec: never): Promise<LongJob>;
  tasks(spec: never): Promise<JobTasks>;
}

export const KINDS: Record<JobKind, Kind> = {
  simulate: {
    schema: async () => (await import("../simulate/spec.js")).SIMULATION_SPEC,
    job: async (spec) => (await import("../simulate/job.js")).simulationJob(spec),
    tasks: async (spec) => (await import("../simulate/tasks.js")).simulationTasks(spec),
  },
  sweep: {
    schema: async () => (await import("../sweep/spec.js")).SWEEP_SPEC,
    job: async (spec) => (await import("../sweep/job.js")).sweepJob(spec),
    tasks: async (spec) => (await import("../sweep/tasks.js")).sweepTasks(spec),
  },
};

/** The job for a spec that has come from a file or the network. */
export async function checkedJob(kind: unknown, spec: unknown): Promise<LongJob> {
  if (typeof kind !== "string" || !Object.hasOwn(KINDS, kind)) throw new InputError("it is of no known kind of job");
  const checked = (await KINDS[kind as JobKind].schema()).safeParse(spec);
  if (!checked.success) throw new InputError(`its job is not valid at ${checked.error.issues[0].path.join(".")}: ${checked.error.issues[0].message}`);
  // The spec as it came: the checked copy may order its keys otherwise, which the summary would show.
  return KINDS[kind as JobKind].job(spec as never);
}
