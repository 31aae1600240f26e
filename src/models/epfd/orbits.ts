// Circular shells with J2 precession: ITU-R S.1503-4, A2.2 and D6.3, case 1.
import { RAD_PER_DEG, cosDeg, sinDeg } from "../angles.js";
import { EARTH_SHAPES, type Vector } from "../dish/geometry.js";

export const EARTH_RADIUS_KM = EARTH_SHAPES.sphere.radiusKm;
export const GSO_RADIUS_KM = 42164.2;
export const EARTH_RATE_DEG_S = 4.1780745823e-3;
export const MU_KM3_S2 = 398601.2;
const J2 = 0.001082636;

export interface Shell {
  altitude_km: number;
  inclination_deg: number;
  planes: number;
  satellites_per_plane: number;
  node_deg: number;
  node_step_deg: number;
  phase_deg: number;
  phase_step_deg: number;
}

/** A satellite's mean elements, as a TLE or an OMM gives them to SGP4. */
export interface ElementSet {
  name: string;
  id: string;
  /** Whole microseconds since 1970, UTC. */
  epochUs: number;
  revolutionsPerDay: number;
  eccentricity: number;
  inclinationDeg: number;
  nodeDeg: number;
  perigeeDeg: number;
  anomalyDeg: number;
  dragPerEarthRadius: number;
}

export interface ShellRates {
  /** n̄ */
  meanMotionDegS: number;
  /** n̄ + ωr: how fast a satellite moves away from its node. */
  phaseDegS: number;
  /** How fast the node moves over the ground, eastwards. */
  nodeDegS: number;
}

export const isEquatorial = (shell: Shell): boolean => shell.inclination_deg % 180 === 0;
export const satelliteCount = (shells: readonly Shell[]): number => shells.reduce((sum, shell) => sum + shell.planes * shell.satellites_per_plane, 0);

export function shellRates(shell: Shell, artificialPrecessionDegS = 0): ShellRates {
  const radiusKm = EARTH_RADIUS_KM + shell.altitude_km;
  const oblateness = 1.5 * J2 * (EARTH_RADIUS_KM / radiusKm) ** 2;
  const sinSquared = sinDeg(shell.inclination_deg) ** 2;
  const meanMotionDegS = (Math.sqrt(MU_KM3_S2 / radiusKm ** 3) / RAD_PER_DEG) * (1 + oblateness * (1 - 1.5 * sinSquared));
  const nodeDriftDegS = -oblateness * meanMotionDegS * cosDeg(shell.inclination_deg);
  return {
    meanMotionDegS,
    phaseDegS: meanMotionDegS * (1 + oblateness * (2 - 2.5 * sinSquared)),
    nodeDegS: nodeDriftDegS + (isEquatorial(shell) ? 0 : artificialPrecessionDegS) - EARTH_RATE_DEG_S,
  };
}

export const startNodeDeg = (shell: Shell, plane: number): number => shell.node_deg + plane * shell.node_step_deg;
export const startPhaseDeg = (shell: Shell, plane: number, satellite: number): number =>
  shell.phase_deg + plane * shell.phase_step_deg + (satellite * 360) / shell.satellites_per_plane;

/** Earth-fixed positions in km, plane by plane. */
export function shellPositions(shell: Shell, timeS: number, artificialPrecessionDegS = 0): Vector[] {
  const rates = shellRates(shell, artificialPrecessionDegS);
  const radiusKm = EARTH_RADIUS_KM + shell.altitude_km;
  return Array.from({ length: shell.planes * shell.satellites_per_plane }, (_, index) => {
    const plane = Math.floor(index / shell.satellites_per_plane);
    const nodeDeg = startNodeDeg(shell, plane) + rates.nodeDegS * timeS;
    const phaseDeg = startPhaseDeg(shell, plane, index % shell.satellites_per_plane) + rates.phaseDegS * timeS;
    const [alongKm, acrossKm] = [radiusKm * cosDeg(phaseDeg), radiusKm * sinDeg(phaseDeg) * cosDeg(shell.inclination_deg)];
    return [
      alongKm * cosDeg(nodeDeg) - acrossKm * sinDeg(nodeDeg),
      alongKm * sinDeg(nodeDeg) + acrossKm * cosDeg(nodeDeg),
      radiusKm * sinDeg(phaseDeg) * sinDeg(shell.inclination_deg),
    ];
  });
}
