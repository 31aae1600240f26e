// The scenario format, version 1. data/scenario.schema.json is made from it.
import { z } from "zod";
import { LIMITS } from "../../common/limits.js";
import { listOf } from "../../common/words.js";
import type { KeyPath } from "../../formats/text/document.js";
import { parseInstant } from "../../models/epfd/time.js";

const number = (min: number, max: number, help: string): z.ZodNumber => z.number().min(min).max(max).describe(help);
const whole = (min: number, max: number, help: string): z.ZodNumber => number(min, max, help).int();
const angle = (help: string): z.ZodNumber => number(-360, 360, help);
const fileName = (help: string): z.ZodString => z.string().min(1).describe(`${help}, relative to the scenario`);

function exactlyOne(...keys: string[]): (value: object, context: z.RefinementCtx) => void {
  return (value, context) => {
    const given = keys.filter((key) => (value as Record<string, unknown>)[key] !== undefined);
    if (given.length !== 1) context.addIssue({ code: "custom", message: `expected exactly one of ${listOf(keys, "or")}, but found ${listOf(given) || "none"}` });
  };
}

function notBeside(other: string, ...keys: string[]): (value: object, context: z.RefinementCtx) => void {
  return (value, context) => {
    const has = (key: string): boolean => (value as Record<string, unknown>)[key] !== undefined;
    const key = has(other) ? keys.find(has) : undefined;
    if (key) context.addIssue({ code: "custom", path: [key], message: `this key cannot be used with ${other}` });
  };
}

export const SHELL = z.strictObject({
  altitude_km: number(100, 100_000, "Height of the circular orbit"),
  inclination_deg: number(0, 180, "Above 90 is retrograde"),
  planes: whole(1, LIMITS.satellites, "Number of orbital planes"),
  satellites_per_plane: whole(1, LIMITS.satellites, "Evenly spaced"),
  node_deg: angle("Earth longitude of the first plane's node at t = 0").default(0),
  node_step_deg: angle("From one plane's node to the next; by default 360/planes").optional(),
  phase_deg: angle("The first satellite's angle past its node at t = 0").default(0),
  phase_step_deg: angle("Added to the phase from one plane to the next").default(0),
});

const DISH = {
  pattern: z.enum(["bo1443", "s1428"]).describe("bo1443 for satellite TV, s1428 for the fixed-satellite service"),
  diameter_m: number(0.01, 100, "Dish diameter"),
};

export const STATION = z.strictObject({
  name: z.union([z.string().min(1).max(200), z.number()], { error: "text" }).describe("Unique in the scenario"),
  lat_deg: number(-90, 90, "Latitude, north positive"),
  lon_deg: angle("Longitude, east positive"),
  gso_lon_deg: angle("Longitude of the GSO satellite that the dish points at"),
  ...DISH,
});

export const RULES = {
  min_elevation_deg: number(0, 90, "A satellite lower than this is not operating").optional(),
  exclusion_deg: number(0, 180, "A satellite nearer the GSO arc than this is not operating").optional(),
  max_co_frequency: whole(0, 1e6, "How many operating satellites count; by default all").optional(),
};

function range(limit: number, help: string): z.ZodType<Range, Range> {
  const value = z.number().min(-limit).max(limit);
  const steps = z.strictObject({ from: value, to: value, step: z.number().min(1e-6) })
    .refine(({ from, to }) => from <= to, { path: ["to"], error: "expected a value no less than from" });
  return z.union([value, z.array(value).min(1), steps], { error: "a number, a list, or from, to and step" }).describe(help);
}
export type Range = number | number[] | { from: number; to: number; step: number };

export const STEP_S = number(1e-6, 1e8, "Time from one step to the next");
export const STEPS = whole(1, 1e13, "Number of steps");

const TIME = z.strictObject({
  step_s: STEP_S.optional(),
  steps: STEPS.optional(),
  start: z.string().refine((text) => !Number.isNaN(parseInstant(text)), "expected a time such as 2026-04-01T12:00:00Z")
    .describe("UTC, for elements; by default their newest epoch").optional(),
  method: z.literal("s1503").describe("Derive the step and the run length as S.1503 does").optional(),
  tracks: z.enum(["keep", "reduce"]).describe("Whether the ground tracks shrink with the hits, above 10^8 steps; by default keep").optional(),
}).superRefine(notBeside("method", "step_s", "steps")).superRefine(notBeside("steps", "tracks")).superRefine((time, context) => {
  const missing = time.method ? undefined : (["step_s", "steps"] as const).find((key) => time[key] === undefined);
  if (missing) context.addIssue({ code: "custom", path: [missing], message: "this key is missing" });
});

export const SCENARIO = z.strictObject({
  $schema: z.string().optional(),
  format_version: z.literal(1).default(1).describe("The version of the scenario format"),
  title: z.string().max(500).describe("Heads the report").optional(),
  frequency_ghz: number(0.1, 300, "Frequency of the run"),
  constellation: z.strictObject({
    shells: z.array(SHELL).min(1).max(10_000).optional(),
    elements: fileName("TLE, or OMM as JSON, CSV or XML").optional(),
  }).superRefine(exactlyOne("shells", "elements")),
  emission: z.strictObject({
    pfd_dbw_m2: number(-400, 100, "The same pfd everywhere").optional(),
    eirp_dbw: number(-300, 200, "Isotropic, spreading with distance").optional(),
    mask: fileName("An S.1503 pfd mask in XML").optional(),
    mask_id: z.union([z.string(), z.number()], { error: "text or a number" }).describe("Which mask, where several in the file cover the frequency").optional(),
    reference_bandwidth_khz: number(0.001, 1e7, "By default 40; a mask states its own").optional(),
    idle_attenuation_db: number(0, 1000, "How much less a satellite radiates when it is not operating; by default 0").optional(),
  }).superRefine(exactlyOne("pfd_dbw_m2", "eirp_dbw", "mask")).superRefine(notBeside("mask", "idle_attenuation_db"))
    .superRefine(notBeside("pfd_dbw_m2", "mask_id")).superRefine(notBeside("eirp_dbw", "mask_id")),
  operation: z.strictObject({ ...RULES, parameters: fileName("S.1503 operating parameters in XML").optional() })
    .superRefine(notBeside("parameters", ...Object.keys(RULES))).describe("Without it, every satellite above the horizon counts").optional(),
  stations: z.array(STATION).max(LIMITS.simulatedStations).optional(),
  station_grid: z.strictObject({
    lat_deg: range(90, "Latitudes"),
    lon_deg: range(360, "Longitudes").default(0),
    gso_offset_deg: range(180, "The GSO satellite's longitude less the station's").default(0),
    dishes: z.array(z.strictObject(DISH)).min(1),
  }).optional(),
  time: z.union([z.literal("s1503"), TIME], { error: "s1503, or step_s and steps" }),
});

/** A scenario as a user writes it. */
export type Scenario = z.input<typeof SCENARIO>;
export type CheckedScenario = z.output<typeof SCENARIO>;

interface JsonSchema {
  properties?: Record<string, JsonSchema>;
  items?: JsonSchema;
  anyOf?: JsonSchema[];
}

export const scenarioJsonSchema = (): object => z.toJSONSchema(SCENARIO, { io: "input" });

export function keysAt(path: KeyPath): string[] {
  const mapping = (schema?: JsonSchema): JsonSchema | undefined => schema?.anyOf?.find((option) => option.properties) ?? schema;
  const root: JsonSchema = scenarioJsonSchema();
  const found = path.reduce<JsonSchema | undefined>((schema, key) =>
    mapping(typeof key === "number" ? schema?.items : schema?.properties?.[String(key)]), root);
  return Object.keys(found?.properties ?? {}).filter((key) => key !== "$schema");
}
