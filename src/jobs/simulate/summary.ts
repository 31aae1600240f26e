import { VERSION } from "../../common/package-files.js";
import { counted, grouped, listOf, rounded } from "../../common/words.js";
import { RAD_PER_DEG } from "../../models/angles.js";
import type { Vector } from "../../models/dish/geometry.js";
import { contributions, type Victim } from "../../models/epfd/epfd.js";
import { EARTH_RADIUS_KM, MU_KM3_S2, shellPositions, type Shell } from "../../models/epfd/orbits.js";
import { fineStepS } from "../../models/epfd/run-length.js";
import { curveMarginDb, leastSteps, testPoint, type Limit } from "../../models/epfd/statistics.js";
import type { LimitPointSummary, SimulationSummary, StationSummary, Verdict, WorstEvent } from "../../models/epfd/summary.js";
import { formatInstant } from "../../models/epfd/time.js";
import { satellitesOf, victimOf } from "./layout.js";
import { findLimit, regionsOf, whyNoLimit } from "./limits.js";
import type { SimulationSpec } from "./spec.js";
import type { StationTally } from "./tasks.js";

export interface SimulationTally {
  /** Those that have been started. */
  stations: StationTally[];
  rejected: number[];
}

interface Sky {
  positionsAt(timeS: number): (Vector | undefined)[];
  nameOf(index: number): string;
  /** The orbits that cross a beam fastest. */
  lowest: Pick<Shell, "altitude_km" | "inclination_deg">[];
}

export async function skyOf({ shells, elements, time }: SimulationSpec): Promise<Sky> {
  if (elements.length === 0) {
    const names = shells.flatMap(({ planes, satellites_per_plane: perPlane }, shell) =>
      Array.from({ length: planes * perPlane }, (_, index) => `shell ${shell}, plane ${Math.floor(index / perPlane)}, satellite ${index % perPlane}`));
    return { positionsAt: (timeS) => shells.flatMap((shell) => shellPositions(shell, timeS, time.precessionDegS)), nameOf: (index) => names[index], lowest: shells };
  }
  const { Orbit } = await import("../../models/epfd/sgp4.js");
  const orbits = elements.map((set) => new Orbit(set, time.startUs));
  const perigees = elements.map(({ revolutionsPerDay, eccentricity, inclinationDeg }) => {
    const axisKm = Math.cbrt(MU_KM3_S2 / ((revolutionsPerDay * 360 * RAD_PER_DEG) / 86400) ** 2);
    return { altitude_km: Math.max(100, axisKm * (1 - eccentricity) - EARTH_RADIUS_KM), inclination_deg: inclinationDeg };
  });
  return {
    positionsAt: (timeS) => orbits.map((orbit) => orbit.stateAt(timeS)?.positionKm),
    nameOf: (index) => elements[index].name,
    lowest: [perigees.reduce((low, next) => (next.altitude_km < low.altitude_km ? next : low))],
  };
}

function worstEvent(spec: SimulationSpec, sky: Sky, victim: Victim, step: number): WorstEvent {
  const timeS = step * spec.time.stepS;
  const when = { step, time_s: rounded(timeS, 6), time_utc: spec.elements.length > 0 ? formatInstant(spec.time.startUs + Math.round(timeS * 1e6)) : undefined };
  const [strongest] = contributions(victim, sky.positionsAt(timeS));
  if (!strongest) return when;
  const [satellite_epfd_dbw_m2, phi_deg, theta_deg, alpha_deg, azimuth_deg, elevation_deg] =
    [strongest.epfdDb, strongest.phiDeg, strongest.thetaDeg, strongest.alphaDeg, strongest.azimuthDeg, strongest.elevationDeg].map((value) => rounded(value, 3));
  return { ...when, satellite: sky.nameOf(strongest.index), satellite_epfd_dbw_m2, phi_deg, theta_deg, alpha_deg, azimuth_deg, elevation_deg };
}

const verdictOf = (marginDb: number | null): Verdict => (marginDb !== null && marginDb < 0 ? "fail" : "pass");
const leastOf = (margins: (number | null | undefined)[]): number | null => {
  const known = margins.filter((margin) => typeof margin === "number");
  return known.length > 0 ? Math.min(...known) + 0 : null;
};

function judge(spec: SimulationSpec, index: number, limit: Limit, tally: StationTally): Partial<StationSummary> {
  const histogram = tally.limitHistogram ?? tally.histogram;
  const maxDb = tally.worst && tally.worst.epfdDb + spec.stations[index].limitShiftDb;
  const byLatitude = limit.latitudeLimitDb === undefined ? [] : [{ epfdDb: rounded(limit.latitudeLimitDb, 4), percentNotExceeded: 100 }];
  const points = [...limit.points, ...byLatitude].map((point, position): LimitPointSummary => {
    const { percentExceeded, marginDb = null } = testPoint(point, histogram, spec.time.steps, maxDb);
    return {
      epfd_dbw_m2: point.epfdDb, percent_not_exceeded: point.percentNotExceeded, percent_exceeded: Number(percentExceeded.toPrecision(9)),
      margin_db: marginDb, verdict: verdictOf(marginDb), by_latitude: position === limit.points.length || undefined,
    };
  });
  const marginDb = leastOf(points.map((point) => point.margin_db));
  const alongCurveDb = leastOf([marginDb, curveMarginDb(limit.points, histogram, spec.time.steps)]);
  return {
    verdict: verdictOf(marginDb), margin_db: marginDb, curve_verdict: verdictOf(alongCurveDb), curve_margin_db: alongCurveDb, rank: undefined,
    limit: { table: limit.table, reference_bandwidth_khz: limit.bandwidthKhz, regions: regionsOf(limit, spec.scenario.frequency_ghz) }, limit_points: points,
  };
}

function summariseStation(spec: SimulationSpec, sky: Sky, index: number, tally: StationTally): StationSummary {
  const victim = victimOf(spec, index);
  const { station, dish, aim } = victim;
  const { stepS, steps } = spec.time;
  const limit = findLimit(station, spec.scenario.frequency_ghz, spec.bandwidthKhz);
  const judged = limit ? judge(spec, index, limit, tally) : {};
  const neededStepS = Math.min(...sky.lowest.map((orbit) => fineStepS(dish.dOverLambda, orbit)));
  const warnings = [
    !limit && whyNoLimit(station, spec.scenario.frequency_ghz),
    aim.elevationDeg < 0 && "the GSO satellite is below the horizon",
    limit && steps < leastSteps(limit) && `the run is too short to resolve the limit's highest percentage, which needs ${grouped(leastSteps(limit))} steps`,
    stepS > neededStepS && `the step is too coarse for the beam, so peaks may be missed: S.1503's fine step is ${neededStepS} s`,
    judged.verdict === "pass" && judged.curve_verdict === "fail" && "every limit point passes, but the curve between them is exceeded",
  ].filter((warning) => typeof warning === "string");
  return {
    ...station, gso_elevation_deg: rounded(aim.elevationDeg, 3), steps,
    max_epfd_dbw_m2: tally.worst ? rounded(tally.worst.epfdDb, 5) : null,
    worst_event: tally.worst && worstEvent(spec, sky, victim, tally.worst.step), ...judged, warnings,
  };
}

export async function summarise(spec: SimulationSpec, tally: SimulationTally): Promise<SimulationSummary> {
  const sky = await skyOf(spec);
  const stations = tally.stations.map((station, index) => summariseStation(spec, sky, index, station));
  // A dish that cannot see its satellite is no real victim, so it ranks last whatever its margin.
  const order = (station: StationSummary): number => (station.gso_elevation_deg < 0 ? 1e6 : 0) + (station.margin_db ?? 1e5);
  stations.filter((station) => station.verdict).sort((a, b) => order(a) - order(b)).forEach((station, index) => (station.rank = index + 1));
  const lost = tally.rejected.toSorted((a, b) => a - b).map((index) => spec.elements[index].name);
  const rejections = ([[spec.leftOut, "left out"], [lost, "left out for part of the run"]] as const)
    .flatMap(([names, fate]) => (names.length > 0 ? `SGP4 rejects ${counted(names.length, "satellite")}, ${fate}: ${listOf(names)}` : []));
  const { stepS, steps, startUs, precessionDegS } = spec.time;
  return {
    format_version: 1, version: VERSION,
    time: { step_s: stepS, steps, start: spec.elements.length > 0 ? formatInstant(startUs) : undefined, artificial_precession_deg_s: precessionDegS || undefined },
    satellites: satellitesOf(spec), left_out: spec.leftOut, lost_during_run: lost, reference_bandwidth_khz: spec.bandwidthKhz,
    warnings: [...spec.warnings, ...rejections], stations, scenario: spec.scenario,
  };
}
