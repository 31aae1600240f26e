// The time step and run length of ITU-R S.1503-4, D4, for orbits that do not repeat.
import { asinDeg, cosDeg, norm, sinDeg } from "../angles.js";
import { EARTH_RADIUS_KM, EARTH_RATE_DEG_S, isEquatorial, satelliteCount, shellRates, type Shell } from "./orbits.js";

/** Samples in the beam on a pass through its centre; also the ground tracks across it. */
const HITS = 16;
const MOST_STEPS = 1e8;

type Height = Pick<Shell, "altitude_km" | "inclination_deg">;

/** Above 10⁸ steps the hits shrink. The text leaves open whether the tracks do, and official runs exist of both kinds. */
export type TrackRule = "keep" | "reduce";

export interface RunLength {
  stepS: number;
  steps: number;
  precessionDegS: number;
}

/** The Bureau's results match this beamwidth. */
const beamwidthDeg = (dOverLambda: number): number => 70 / dOverLambda;

/** The beam's width at the orbit, as seen from the Earth's centre. */
function footprintDeg(dOverLambda: number, altitudeKm: number): number {
  const halfDeg = beamwidthDeg(dOverLambda) / 2;
  return 2 * (halfDeg - asinDeg((EARTH_RADIUS_KM / (EARTH_RADIUS_KM + altitudeKm)) * sinDeg(halfDeg)));
}

export function fineStepS(dOverLambda: number, { altitude_km, inclination_deg }: Height, hits = HITS): number {
  const rateDegS = 0.071 / ((EARTH_RADIUS_KM + altitude_km) / EARTH_RADIUS_KM) ** 1.5;
  const overGroundDegS = norm(rateDegS * cosDeg(inclination_deg) - EARTH_RATE_DEG_S, rateDegS * sinDeg(inclination_deg));
  return Math.max(1, Math.round((1000 * footprintDeg(dOverLambda, altitude_km)) / (overGroundDegS * hits))) / 1000;
}

function shellRun(dOverLambda: number, shell: Shell, tracks: number): { durationS: number; precessionDegS?: number } {
  const { meanMotionDegS, phaseDegS, nodeDegS } = shellRates(shell);
  if (isEquatorial(shell)) return { durationS: 360 / Math.abs(phaseDegS * cosDeg(shell.inclination_deg) + nodeDegS) };
  const orbits = Math.ceil((180 * tracks) / footprintDeg(dOverLambda, shell.altitude_km));
  const nodalPeriodS = 360 / phaseDegS;
  const spacingDeg = -nodeDegS * nodalPeriodS;
  const evenSpacingDeg = (360 * Math.floor((orbits * spacingDeg) / 360)) / orbits;
  // The official step counts follow from the period 360/n̄, not the nodal one. The text prints the precession
  // with the opposite sign, which would move the spacing away from the even one.
  return { durationS: (orbits * 360) / meanMotionDegS, precessionDegS: (spacingDeg - evenSpacingDeg) / nodalPeriodS };
}

/** For several shells or dishes: the shortest step, the longest run, and the precession of the longest inclined one. */
export function officialRunLength(shells: readonly Shell[], dishSizes: readonly number[], leastSteps: number, rule: TrackRule): RunLength {
  const runOf = (size: number, hits: number): { stepS: number; runs: ReturnType<typeof shellRun>[] } => ({
    stepS: Math.min(...shells.map((shell) => fineStepS(size, shell, hits))),
    runs: shells.map((shell) => shellRun(size, shell, rule === "keep" ? HITS : hits)),
  });
  const byDish = [...new Set(dishSizes)].map((size) => {
    const full = runOf(size, HITS);
    const coarseSteps = Math.max(1, Math.floor((HITS * 1.5) / beamwidthDeg(size)));
    const isTooLong = full.runs.some(({ durationS }) => durationS / full.stepS > MOST_STEPS);
    return isTooLong ? runOf(size, HITS / Math.min(coarseSteps, Math.sqrt(satelliteCount(shells)))) : full;
  });
  const stepS = Math.min(...byDish.map((run) => run.stepS));
  const runs = byDish.flatMap((run) => run.runs).sort((a, b) => b.durationS - a.durationS);
  const precessionDegS = runs.find((run) => run.precessionDegS !== undefined)?.precessionDegS ?? 0;
  return { stepS, steps: Math.max(leastSteps, Math.floor(runs[0].durationS / stepS)), precessionDegS };
}
