// From a scenario to a spec. Every mistake is found here, before any work starts.
import { dirname, isAbsolute, join } from "node:path";
import { InputError, at } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { counted, listOf, quote, rounded } from "../../common/words.js";
import { readText, type TextOptions } from "../../formats/text/decode.js";
import { checkDocument, locatedObject, parseYaml, type KeyPath, type Located } from "../../formats/text/document.js";
import { PATTERN_NAMES } from "../../models/dish/pattern.js";
import { stationDish, type Operation, type Station } from "../../models/epfd/epfd.js";
import { EARTH_RADIUS_KM, satelliteCount } from "../../models/epfd/orbits.js";
import { officialRunLength } from "../../models/epfd/run-length.js";
import { leastSteps } from "../../models/epfd/statistics.js";
import { formatInstant, parseInstant } from "../../models/epfd/time.js";
import { findLimit } from "./limits.js";
import { SCENARIO, keysAt, type CheckedScenario, type Range, type Scenario } from "./scenario.js";
import { taskStepsFor, type SimulationSpec } from "./spec.js";

/** Low orbits drift by kilometres a day from their elements. */
const FRESH_DAYS = 14;

interface Context extends TextOptions {
  scenario: CheckedScenario;
  place: (...path: KeyPath) => string;
  /** Reads a file that the scenario names, and puts the key before any fault. */
  reading<T>(key: KeyPath, name: string, read: (path: string) => T | Promise<T>): Promise<T>;
}

function valuesOf(range: Range): number[] {
  if (typeof range === "number" || Array.isArray(range)) return [...new Set([range].flat())];
  const count = Math.floor((range.to - range.from) / range.step + 1e-9) + 1;
  checkLimit("the number of stations", count, "simulatedStations");
  return Array.from({ length: count }, (_, index) => rounded(range.from + index * range.step, 9));
}

function gridStations(grid: NonNullable<CheckedScenario["station_grid"]>): Station[] {
  const [latitudes, longitudes, offsets] = [grid.lat_deg, grid.lon_deg, grid.gso_offset_deg].map(valuesOf);
  checkLimit("the number of stations", latitudes.length * longitudes.length * offsets.length * grid.dishes.length, "simulatedStations");
  return grid.dishes.flatMap((dish) => latitudes.flatMap((lat_deg) => longitudes.flatMap((lon_deg) => offsets.map((offsetDeg) => ({
    name: `${PATTERN_NAMES[dish.pattern]} ${dish.diameter_m} m lat ${lat_deg} lon ${lon_deg} GSO ${offsetDeg < 0 ? "" : "+"}${offsetDeg}`,
    lat_deg, lon_deg, gso_lon_deg: rounded((lon_deg + offsetDeg) % 360, 9), ...dish,
  })))));
}

function resolveStations({ scenario, place }: Context): { station: Station; isOnGrid: boolean }[] {
  const { stations = [], station_grid: grid, frequency_ghz } = scenario;
  stations.forEach((station, index) => at(place("stations", index, "diameter_m"), () => stationDish(station, frequency_ghz)));
  grid?.dishes.forEach((dish, index) => at(place("station_grid", "dishes", index, "diameter_m"), () => stationDish(dish, frequency_ghz)));
  const all = [
    ...stations.map((station) => ({ station: { ...station, name: String(station.name) }, isOnGrid: false })),
    ...(grid ? at(place("station_grid"), () => gridStations(grid)) : []).map((station) => ({ station, isOnGrid: true })),
  ];
  if (all.length === 0) throw new InputError(`${place("stations")}: expected at least one station, under stations or station_grid`);
  at(place("stations"), () => checkLimit("the number of stations", all.length, "simulatedStations"));
  const names = new Set<string>();
  all.forEach(({ station: { name }, isOnGrid }, index) => {
    if (names.has(name)) throw new InputError(`${isOnGrid ? place("station_grid") : place("stations", index, "name")}: the name ${quote(name)} is used twice`);
    names.add(name);
  });
  return all;
}

async function resolveEmission(context: Context): Promise<Pick<SimulationSpec, "emission" | "bandwidthKhz">> {
  const { scenario: { emission, frequency_ghz }, place } = context;
  if (emission.mask === undefined) {
    const [idleDb, bandwidthKhz] = [(emission.idle_attenuation_db ??= 0), (emission.reference_bandwidth_khz ??= 40)];
    return { emission: { kind: emission.eirp_dbw === undefined ? "pfd" : "eirp", levelDb: emission.eirp_dbw ?? emission.pfd_dbw_m2!, idleDb }, bandwidthKhz };
  }
  const { readMasks } = await import("../../formats/orbits/mask.js");
  const filed = await context.reading(["emission", "mask"], emission.mask, (path) => readMasks(path, context));
  const frequencyMhz = rounded(1000 * frequency_ghz, 6);
  const fitting = filed.filter(({ id, bandMhz }) => bandMhz[0] <= frequencyMhz && frequencyMhz <= bandMhz[1] && String(emission.mask_id ?? id) === id);
  if (fitting.length !== 1) {
    const offered = listOf(filed.map(({ id, bandMhz }) => `mask_id ${id} for ${bandMhz.join(" to ")} MHz`));
    throw new InputError(`${place("emission", "mask")}: ${counted(fitting.length, "mask")} fit ${frequencyMhz} MHz; expected one. The file has ${offered}`);
  }
  const [{ mask }] = fitting;
  if ((emission.reference_bandwidth_khz ??= mask.bandwidthKhz) !== mask.bandwidthKhz) {
    throw new InputError(`${place("emission", "reference_bandwidth_khz")}: the mask states its own, ${mask.bandwidthKhz} kHz; leave this key out`);
  }
  return { emission: { kind: "mask", mask }, bandwidthKhz: mask.bandwidthKhz };
}

async function resolveOperation(context: Context): Promise<(latDeg: number) => Operation | undefined> {
  const { operation, frequency_ghz } = context.scenario;
  if (!operation) return () => undefined;
  if (operation.parameters === undefined) {
    const rules = { min_elevation_deg: (operation.min_elevation_deg ??= 0), exclusion_deg: (operation.exclusion_deg ??= 0), max_co_frequency: operation.max_co_frequency };
    return () => rules;
  }
  const { readOperatingParameters } = await import("../../formats/orbits/operating-parameters.js");
  return context.reading(["operation", "parameters"], operation.parameters, (path) => readOperatingParameters(path, rounded(1000 * frequency_ghz, 6), context));
}

type Orbits = Pick<SimulationSpec, "shells" | "elements" | "leftOut" | "time" | "warnings">;

function resolveShells({ scenario, place }: Context, stations: Station[], bandwidthKhz: number): Orbits {
  const shells = scenario.constellation.shells!.map((shell) => Object.assign(shell, { node_step_deg: shell.node_step_deg ?? 360 / shell.planes }));
  at(place("constellation", "shells"), () => checkLimit("the number of satellites", satelliteCount(shells), "satellites"));
  const time = (scenario.time = scenario.time === "s1503" ? { method: "s1503" } : scenario.time);
  if (time.start !== undefined) throw new InputError(`${place("time", "start")}: only elements have a start; shells begin at their node_deg and phase_deg`);
  let run = { stepS: time.step_s!, steps: time.steps!, precessionDegS: 0 };
  if (time.method) {
    const least = Math.max(1, ...stations.flatMap((station) => findLimit(station, scenario.frequency_ghz, bandwidthKhz) ?? []).map(leastSteps));
    run = officialRunLength(shells, stations.map((station) => stationDish(station, scenario.frequency_ghz).dOverLambda), least, (time.tracks ??= "keep"));
    if (!(run.steps <= 1e13 && run.stepS <= 1e8)) throw new InputError(`${place("time")}: a shell barely moves over the ground, so s1503 gives no run; give step_s and steps`);
  }
  return { shells, elements: [], leftOut: [], time: { ...run, startUs: 0 }, warnings: [] };
}

async function resolveElements(context: Context): Promise<Orbits> {
  const { scenario: { constellation, time }, place } = context;
  if (time === "s1503" || time.method) throw new InputError(`${place("time")}: s1503 needs shells; for elements, give step_s and steps`);
  const [{ readElements }, { Orbit }] = await Promise.all([import("../../formats/orbits/elements.js"), import("../../models/epfd/sgp4.js")]);
  const all = await context.reading(["constellation", "elements"], constellation.elements!, (path) => readElements(path, context));
  const startUs = time.start === undefined ? all.reduce((newest, set) => Math.max(newest, set.epochUs), -Infinity) : parseInstant(time.start);
  time.start = formatInstant(startUs);
  const accepted = new Set(all.filter((set) => new Orbit(set, startUs).stateAt(0)));
  const leftOut = all.filter((set) => !accepted.has(set)).map((set) => set.name);
  if (accepted.size === 0) throw new InputError(`${place("constellation", "elements")}: SGP4 rejects every satellite at ${time.start}: ${listOf(leftOut)}`);
  const endUs = startUs + time.step_s! * (time.steps! - 1) * 1e6;
  if (endUs > Date.UTC(2200, 0) * 1000) throw new InputError(`${place("time", "steps")}: the run would end after the year 2200`);
  const staleDays = [...accepted].map(({ epochUs }) => Math.max(Math.abs(startUs - epochUs), Math.abs(endUs - epochUs)) / 86400e6).filter((days) => days > FRESH_DAYS);
  const worstDays = Math.round(staleDays.reduce((worst, days) => Math.max(worst, days), 0));
  const warnings = staleDays.length === 0 ? []
    : [`the run is up to ${worstDays} days from the epoch of ${counted(staleDays.length, "element set")}; beyond ${FRESH_DAYS} days, positions are only indicative`];
  return { shells: [], elements: [...accepted], leftOut, warnings, time: { stepS: time.step_s!, steps: time.steps!, startUs, precessionDegS: 0 } };
}

function costPerStep({ shells, elements, time }: Orbits, hasRules: boolean): number {
  const visibleShare = (altitudeKm: number): number => altitudeKm / (EARTH_RADIUS_KM + altitudeKm) / 2;
  const inShells = shells.reduce((sum, shell) => sum + satelliteCount([shell]) * (visibleShare(shell.altitude_km) * (hasRules ? 3 : 1) + 0.01), 0);
  return inShells + elements.length * Math.min(100, 0.4 + time.stepS / 2);
}

/** A path is a YAML or JSON file. Files that an object names are relative to the working folder. */
export async function resolveScenario(source: string | Scenario, options: TextOptions): Promise<SimulationSpec> {
  const isFile = typeof source === "string";
  const document: Located = isFile ? parseYaml(source, readText(source, "scenarioBytes", options), ["name", "title", "mask_id"]) : locatedObject("scenario", source);
  const context: Context = {
    ...options,
    scenario: checkDocument(document, SCENARIO, keysAt),
    place: (...path) => document.placeOf(path),
    async reading(key, name, read) {
      try {
        return await read(isAbsolute(name) || !isFile ? name : join(dirname(source), name));
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${document.placeOf(key)}: ${error.message}`) : error;
      }
    },
  };
  const { scenario } = context;
  const sites = resolveStations(context);
  const { emission, bandwidthKhz } = await resolveEmission(context);
  const operationAt = await resolveOperation(context);
  const orbits = scenario.constellation.shells ? resolveShells(context, sites.map(({ station }) => station), bandwidthKhz) : await resolveElements(context);
  const stations = sites.map((site) => {
    const limitKhz = findLimit(site.station, scenario.frequency_ghz, bandwidthKhz)?.bandwidthKhz ?? bandwidthKhz;
    return { ...site, operation: operationAt(site.station.lat_deg), limitShiftDb: 10 * Math.log10(limitKhz / bandwidthKhz) };
  });
  const taskSteps = taskStepsFor(costPerStep(orbits, scenario.operation !== undefined || emission.kind === "mask"));
  return { scenario, ...orbits, emission, bandwidthKhz, stations, taskSteps };
}
