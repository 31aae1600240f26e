// A simulation as plain data, with its files read in. Shards and the queue carry this, and check it on arrival.
import { z } from "zod";
import { LIMITS } from "../../common/limits.js";
import { BLOCK_STEPS } from "../../kernels/simulation.js";
import { satelliteCount } from "../../models/epfd/orbits.js";
import { RULES, SCENARIO, SHELL, STATION, STEPS, STEP_S } from "./scenario.js";

const MOST_TASK_STEPS = 2 ** 17;

const numbers = z.array(z.number()).min(1);
const MASK = z.strictObject({
  type: z.enum(["alpha_deltaLongitude", "azimuth_elevation"]),
  bandwidthKhz: z.number(),
  tables: z.array(z.strictObject({
    latitudeDeg: z.number(),
    rows: z.array(z.strictObject({ bDeg: z.number(), cDeg: numbers, pfdDb: numbers }).refine((row) => row.cDeg.length === row.pfdDb.length)).min(1),
  })).min(1),
});

const ELEMENT_SET = z.strictObject({
  name: z.string(), id: z.string(), epochUs: z.int(), revolutionsPerDay: z.number(), eccentricity: z.number(), inclinationDeg: z.number(),
  nodeDeg: z.number(), perigeeDeg: z.number(), anomalyDeg: z.number(), dragPerEarthRadius: z.number(),
});

export const SIMULATION_SPEC = z.strictObject({
  /** With its defaults filled in. It is only shown in the results; no path in it is opened again. */
  scenario: SCENARIO,
  shells: z.array(SHELL.required()).refine((shells) => satelliteCount(shells) <= LIMITS.satellites),
  elements: z.array(ELEMENT_SET).max(LIMITS.satellites),
  /** Satellites that SGP4 rejects from the start. */
  leftOut: z.array(z.string()),
  emission: z.union([
    z.strictObject({ kind: z.enum(["pfd", "eirp"]), levelDb: z.number(), idleDb: z.number() }),
    z.strictObject({ kind: z.literal("mask"), mask: MASK }),
  ]),
  bandwidthKhz: z.number().positive(),
  stations: z.array(z.strictObject({
    station: STATION.extend({ name: z.string() }),
    operation: z.strictObject(RULES).required({ min_elevation_deg: true, exclusion_deg: true }).optional(),
    /** From the emission's bandwidth to that of the station's limit. */
    limitShiftDb: z.number(),
    isOnGrid: z.boolean(),
  })).min(1).max(LIMITS.simulatedStations),
  time: z.strictObject({ stepS: STEP_S, steps: STEPS, startUs: z.int(), precessionDegS: z.number() }),
  taskSteps: z.int().min(BLOCK_STEPS).max(MOST_TASK_STEPS).multipleOf(BLOCK_STEPS),
  warnings: z.array(z.string()),
});

export type SimulationSpec = z.output<typeof SIMULATION_SPEC>;

/** About 50 ms of work, in whole blocks. `costPerStep` is in visible satellites under no rules. */
export const taskStepsFor = (costPerStep: number): number =>
  Math.min(MOST_TASK_STEPS, BLOCK_STEPS * Math.max(1, Math.round(8e6 / (costPerStep + 10) / BLOCK_STEPS)));
