import { RAD_PER_DEG, cosDeg, sinDeg } from "../models/angles.js";
import type { Vector } from "../models/dish/geometry.js";
import { dishGainDbi } from "../models/dish/pattern.js";
import { arcEndDeg, spreadingDb, type Emission, type Victim } from "../models/epfd/epfd.js";
import type { PfdMask } from "../models/epfd/mask.js";
import { EARTH_RADIUS_KM, GSO_RADIUS_KM, shellRates, startNodeDeg, startPhaseDeg, type Shell } from "../models/epfd/orbits.js";
import { storeDish } from "./dish.js";
import { KernelInstance, type Address } from "./instance.js";
import { storeRun } from "./runs.js";

/** BLOCK_STEPS in assembly/simulation/view.ts. */
export const BLOCK_STEPS = 128;
const MIDDLE_STEP = BLOCK_STEPS / 2;
/** Up to this turn in half a block, a quartic follows a wave to 1e-7 of its swing. */
const MOST_QUARTIC_TURN_RAD = 0.12;

interface StoredShell {
  record: Address;
  /** The farthest that a satellite goes in half a block, in units of its altitude. Infinite if no quartic can follow it. */
  travel: number;
}

interface SimulationCalls {
  simulationFrame(): Address;
  simulationStation(): Address;
  simulationKnots(): Address;
  simulationSetUp(dish: Address, emission: number, mask: Address, hasRules: boolean, coFrequency: number, ranking: Address): void;
  simulationAddShell(shell: Address, middleTimeS: number, isSlow: boolean): void;
  simulationAddTrack(fromStep: number, toStep: number, firstTau: number, tauPerStep: number): void;
  simulationFinishBlock(sums: Address): void;
}

const EMISSION_KINDS = { pfd: 0, eirp: 1, alpha_deltaLongitude: 2, azimuth_elevation: 3 };

/** The runs that assembly/simulation/mask.ts searches. */
function storeMask(instance: KernelInstance, { tables }: PfdMask): Address {
  // An equatorial shell lies exactly between tables at ±a. The model takes the southern one, and so must rounding here.
  const starts = tables.map((table, index) => (index === 0 ? -2 : sinDeg((tables[index - 1].latitudeDeg + table.latitudeDeg) / 2) || 1e-6));
  const rowRuns = tables.map(({ rows }) =>
    storeRun(instance, rows.map((row) => row.bDeg), rows.map((row) => storeRun(instance, row.cDeg, row.pfdDb, "f32")), "i32"));
  return storeRun(instance, starts, rowRuns, "i32");
}

/** The waves of assembly/simulation/shells.ts: for each quad of steps and each term, four of cos − 1 and four of sin. */
function wavesOf(turnsPerStepDeg: number[]): number[] {
  return Array.from({ length: BLOCK_STEPS / 4 }, (_, quad) => turnsPerStepDeg.flatMap((turnDeg) => {
    const anglesDeg = [0, 1, 2, 3].map((lane) => turnDeg * (4 * quad + lane - MIDDLE_STEP));
    return [...anglesDeg.map((angleDeg) => -2 * sinDeg(angleDeg / 2) ** 2), ...anglesDeg.map(sinDeg)];
  })).flat();
}

/** The same waves through five Chebyshev nodes: for τ to the powers 1 to 4, each term's coefficient. Sines are odd and cosines even. */
function quarticsOf(turnsPerStepDeg: number[]): number[] {
  const [inner, outer] = [cosDeg(54), cosDeg(18)];
  const fit = (shape: (tau: number) => number): number[] => {
    const slope = (shape(outer) - shape(inner)) / (outer ** 2 - inner ** 2);
    return [shape(inner) - slope * inner ** 2, slope];
  };
  const odd = turnsPerStepDeg.map((turnDeg) => fit((tau) => sinDeg(turnDeg * MIDDLE_STEP * tau) / tau));
  const even = turnsPerStepDeg.map((turnDeg) => fit((tau) => (-2 * sinDeg((turnDeg * MIDDLE_STEP * tau) / 2) ** 2) / tau ** 2));
  return [0, 1].flatMap((order) => [...odd, ...even].map((terms) => terms[order]));
}

/** The dish's right, up and forward axes and the zenith, with x in the station's meridian. */
function axesOf({ station, aim }: Victim): Vector[] {
  const [sinLat, cosLat] = [sinDeg(station.lat_deg), cosDeg(station.lat_deg)];
  const towards = (azimuthDeg: number, elevationDeg: number): Vector => {
    const [north, up] = [cosDeg(elevationDeg) * cosDeg(azimuthDeg), sinDeg(elevationDeg)];
    return [up * cosLat - north * sinLat, cosDeg(elevationDeg) * sinDeg(azimuthDeg), up * sinLat + north * cosLat];
  };
  return [towards(aim.azimuthDeg + 90, 0), towards(aim.azimuthDeg, aim.elevationDeg + 90), towards(aim.azimuthDeg, aim.elevationDeg), towards(0, 90)];
}

/** The gain at the exclusion angle is linear in sin θ, on each side of the rear lobes' sector edge. */
function exclusionGainLines({ dish, operation }: Victim): number[] {
  const gainAt = (thetaDeg: number): number => dishGainDbi(dish, operation?.exclusion_deg ?? 0, thetaDeg);
  const sectorLiftDb = (gainAt(90) - gainAt(60)) / (1 - sinDeg(60));
  return [gainAt(0), gainAt(90) - sectorLiftDb, 2 * (gainAt(30) - gainAt(0)), sectorLiftDb];
}

/** Sums the epfd at one station, a block of steps at a time, over the shells and tracks that are added to it. */
export class SimulationKernel {
  private readonly instance = new KernelInstance<SimulationCalls>();
  private readonly sums = this.instance.allocate(8 * BLOCK_STEPS);
  private readonly knots = this.instance.calls.simulationKnots() / 8;
  private readonly mask: Address;
  private readonly ranking: Address;
  private readonly dishes = new Map<string, Address>();
  private offsetDb = 0;
  private slowTravel = 0;

  constructor(emission: Emission, private readonly rankingDepth: number, private readonly stepS: number) {
    this.mask = emission.kind === "mask" ? storeMask(this.instance, emission.mask) : 0;
    this.ranking = this.instance.allocate(4 * BLOCK_STEPS * rankingDepth);
  }

  storeShell(shell: Shell, precessionDegS: number): StoredShell {
    const { instance, stepS } = this;
    const { nodeDegS, phaseDegS } = shellRates(shell, precessionDegS);
    const radiusKm = EARTH_RADIUS_KM + shell.altitude_km;
    // Seen from the Earth's centre, a satellite turns no faster than its two rates together. So one that is visible
    // at any step of a block is, at the middle step, within half a block's turn of the horizon.
    const turnRad = (Math.abs(nodeDegS) + phaseDegS) * RAD_PER_DEG * stepS * MIDDLE_STEP;
    const cullHeightKm = radiusKm * Math.cos(Math.min(Math.PI, Math.acos(EARTH_RADIUS_KM / radiusKm) + turnRad)) - 0.01;
    const turnsPerStepDeg = [nodeDegS + phaseDegS, nodeDegS - phaseDegS, phaseDegS].map((rateDegS) => rateDegS * stepS);
    const waves = wavesOf(turnsPerStepDeg);
    const angles: number[] = [];
    const addAngle = (angleDeg: number): number => angles.push(cosDeg(angleDeg), sinDeg(angleDeg));
    for (let plane = 0; plane < shell.planes; plane++) {
      addAngle(startNodeDeg(shell, plane));
      for (let satellite = 0; satellite < shell.satellites_per_plane; satellite++) addAngle(startPhaseDeg(shell, plane, satellite));
    }
    // Each part starts on the next 64-byte line.
    const record = instance.store("f64", [
      radiusKm, cosDeg(shell.inclination_deg), sinDeg(shell.inclination_deg), nodeDegS, phaseDegS, cullHeightKm, shell.planes, shell.satellites_per_plane,
    ]);
    instance.store("f64", quarticsOf(turnsPerStepDeg));
    instance.store("f64", waves);
    instance.store("f32", waves);
    instance.store("f64", angles);
    return { record, travel: turnRad > MOST_QUARTIC_TURN_RAD ? Infinity : (radiusKm * turnRad) / shell.altitude_km };
  }

  setVictim(victim: Victim): void {
    const { instance } = this;
    const { station, dish, aim, emission, operation } = victim;
    const dishKey = `${dish.pattern} ${dish.dOverLambda}`;
    if (!this.dishes.has(dishKey)) this.dishes.set(dishKey, storeDish(instance, dish));
    // Float32 misplaces a satellite by 4e-7 of its travel, and the main lobe falls by up to 29·D/λ dB a radian: this keeps their product under 0.003 dB.
    this.slowTravel = Math.min(2, 200 / dish.dOverLambda);
    const axes = axesOf(victim);
    const [sinLon, cosLon, zenith] = [sinDeg(station.lon_deg), cosDeg(station.lon_deg), axes[3]];
    const frame = axes.flatMap(([x, y, z]) => [x * cosLon - y * sinLon, x * sinLon + y * cosLon, z, -EARTH_RADIUS_KM * (x * zenith[0] + z * zenith[2])]);
    instance.f64.set(frame, instance.calls.simulationFrame() / 8);
    const toMeridian = [0, 1, 2].flatMap((row) => axes.slice(0, 3).map((axis) => axis[row] / GSO_RADIUS_KM));
    instance.f32.set([
      sinDeg(aim.elevationDeg), cosDeg(aim.elevationDeg), ...toMeridian,
      (zenith[0] * EARTH_RADIUS_KM) / GSO_RADIUS_KM, (zenith[2] * EARTH_RADIUS_KM) / GSO_RADIUS_KM, Math.tan((arcEndDeg(station.lat_deg) * RAD_PER_DEG) / 2),
      dish.peakGainDbi, emission.kind === "mask" ? 0 : emission.idleDb, sinDeg(operation?.min_elevation_deg ?? 0), operation?.exclusion_deg ?? 0,
      ...exclusionGainLines(victim),
    ], instance.calls.simulationStation() / 4);
    const coFrequency = (operation?.max_co_frequency ?? Infinity) <= this.rankingDepth ? operation!.max_co_frequency! : -1;
    const kind = EMISSION_KINDS[emission.kind === "mask" ? emission.mask.type : emission.kind];
    instance.calls.simulationSetUp(this.dishes.get(dishKey)!, kind, this.mask, operation !== undefined || emission.kind === "mask", coFrequency, this.ranking);
    this.offsetDb = (emission.kind === "mask" ? 0 : emission.levelDb - (emission.kind === "eirp" ? spreadingDb(1) : 0)) - dish.peakGainDbi;
  }

  addShell({ record, travel }: StoredShell, firstStep: number): void {
    this.instance.calls.simulationAddShell(record, (firstStep + MIDDLE_STEP) * this.stepS, travel <= this.slowTravel);
  }

  /** Knots 0 to 3 are Earth-fixed positions at τ = −1, 0, 1 and 2. */
  setKnot(knot: number, positionsKm: Float64Array, first: number): void {
    const { f64 } = this.instance;
    for (let axis = 0; axis < 3; axis++) f64[this.knots + 3 * knot + axis] = positionsKm[first + axis];
  }

  /** Steps count from the block's start, and are multiples of 4. */
  addTrack(fromStep: number, toStep: number, firstTau: number, tauPerStep: number): void {
    this.instance.calls.simulationAddTrack(fromStep, toStep, firstTau, tauPerStep);
  }

  /** Fills as many steps as `epfdDb` has, with NaN where no satellite counts. */
  finishBlock(epfdDb: Float64Array): void {
    const { calls, f64 } = this.instance;
    calls.simulationFinishBlock(this.sums);
    for (let step = 0, slot = this.sums / 8; step < epfdDb.length; step++, slot++) {
      epfdDb[step] = f64[slot] > 0 ? 10 * Math.log10(f64[slot]) + this.offsetDb : NaN;
    }
  }
}
