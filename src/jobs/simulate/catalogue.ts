// Feeds element sets to the kernel. SGP4 is called at knots, and only while a satellite could be visible.
import { BLOCK_STEPS, type SimulationKernel } from "../../kernels/simulation.js";
import { RAD_PER_DEG, cosDeg, norm, sinDeg } from "../../models/angles.js";
import type { Vector } from "../../models/dish/geometry.js";
import type { Station } from "../../models/epfd/epfd.js";
import { EARTH_RADIUS_KM, EARTH_RATE_DEG_S, MU_KM3_S2 } from "../../models/epfd/orbits.js";
import { Orbit, type OrbitState } from "../../models/epfd/sgp4.js";
import type { SimulationSpec } from "./spec.js";

/** A cubic through knots this far apart is within 0.1 m of a low orbit: 0.003 dB on the edge of a 10 m dish's main lobe. */
const KNOT_SPACING_S = 20;
/** Perturbations change an orbit little in this time, so the bounds taken from its present shape hold. */
const LONGEST_WAIT_S = 3000;
const EARTH_CENTRE: Vector = [0, 0, 0];

interface Satellite {
  orbit: Orbit;
  /** It cannot be visible before this step. */
  dueStep: number;
  /** The last four states, each in the slot of its knot number modulo 4. */
  knotSteps: number[];
  knots: (OrbitState | undefined)[];
}

/** The least time in which a satellite could reach the horizon, from its apogee's footprint and its perigee's speed. */
function timeToRiseS({ positionKm, inertial: { position, velocity } }: OrbitState, zenith: Vector): number {
  const radiusKm = norm(position.x, position.y, position.z);
  const speedSquared = velocity.x ** 2 + velocity.y ** 2 + velocity.z ** 2;
  const momentumSquared = radiusKm ** 2 * speedSquared - (position.x * velocity.x + position.y * velocity.y + position.z * velocity.z) ** 2;
  const axisKm = 1 / (2 / radiusKm - speedSquared / MU_KM3_S2);
  const eccentricity = Math.sqrt(Math.max(0, 1 - momentumSquared / (MU_KM3_S2 * axisKm)));
  const fastestRadS = (1.05 * Math.sqrt(momentumSquared)) / (axisKm * (1 - eccentricity)) ** 2 + EARTH_RATE_DEG_S * RAD_PER_DEG;
  const apartRad = Math.acos((positionKm[0] * zenith[0] + positionKm[1] * zenith[1] + positionKm[2] * zenith[2]) / radiusKm);
  const waitS = (apartRad - Math.acos(EARTH_RADIUS_KM / (1.01 * axisKm * (1 + eccentricity)))) / fastestRadS;
  return waitS > 0 ? Math.min(waitS, LONGEST_WAIT_S) : 0;
}

export class Catalogue {
  /** Satellites that SGP4 has rejected at a step of this task. */
  readonly rejected = new Set<number>();
  private readonly satellites: Satellite[];
  /** Steps from knot to knot. With steps too long for that, it is 1 and every step is a knot. */
  private readonly stride: number;
  private zenith: Vector = EARTH_CENTRE;

  constructor(private readonly spec: SimulationSpec, private readonly kernel: SimulationKernel) {
    const stride = 2 ** Math.floor(Math.log2(KNOT_SPACING_S / spec.time.stepS));
    this.stride = stride < 4 ? 1 : stride;
    this.satellites = spec.elements.map((set) => ({ orbit: new Orbit(set, spec.time.startUs), dueStep: 0, knotSteps: [NaN, NaN, NaN, NaN], knots: [] }));
  }

  startTask({ lat_deg, lon_deg }: Station): void {
    this.zenith = [cosDeg(lat_deg) * cosDeg(lon_deg), cosDeg(lat_deg) * sinDeg(lon_deg), sinDeg(lat_deg)];
    this.rejected.clear();
    for (const satellite of this.satellites) satellite.dueStep = 0;
  }

  addBlock(blockStep: number): void {
    const { satellites, stride, spec } = this;
    const span = Math.max(4, stride);
    const endStep = Math.min(blockStep + BLOCK_STEPS, spec.time.steps);
    for (let index = 0; index < satellites.length; index++) {
      const satellite = satellites[index];
      for (let step = Math.max(satellite.dueStep, blockStep - (blockStep % span)); step < endStep; step += span) {
        const state = this.knotAt(satellite, step);
        const idleSpans = state ? Math.floor(timeToRiseS(state, this.zenith) / (span * spec.time.stepS)) : 0;
        if (!state) this.rejected.add(index);
        if (idleSpans > 0) satellite.dueStep = (step += (idleSpans - 1) * span) + span;
        else if (state || stride === 1 || this.knotAt(satellite, step + span)) this.addSpan(index, step, blockStep);
      }
    }
  }

  private knotAt(satellite: Satellite, step: number): OrbitState | undefined {
    const slot = (Math.round(step / this.stride) + 4) % 4;
    if (satellite.knotSteps[slot] !== step) satellite.knots[slot] = satellite.orbit.stateAt(step * this.spec.time.stepS);
    satellite.knotSteps[slot] = step;
    return satellite.knots[slot];
  }

  private addSpan(index: number, spanStep: number, blockStep: number): void {
    const { kernel, stride, spec } = this;
    const satellite = this.satellites[index];
    const [fromStep, toStep] = [Math.max(spanStep, blockStep), Math.min(spanStep + Math.max(4, stride), blockStep + BLOCK_STEPS)];
    let knot = 0;
    for (let state; stride > 1 && knot < 4 && (state = this.knotAt(satellite, spanStep + (knot - 1) * stride)); knot++) kernel.setKnot(knot, state.positionKm);
    if (knot === 4) return kernel.addTrack(fromStep - blockStep, toStep - blockStep, (fromStep - spanStep) / stride, 1 / stride);
    // The four knots are the four steps themselves. That also serves beside a rejection, where a knot is missing.
    for (let step = fromStep; step < toStep; step += 4) {
      for (knot = 0; knot < 4; knot++) {
        const state = stride === 1 ? this.knotAt(satellite, step + knot) : satellite.orbit.stateAt((step + knot) * spec.time.stepS);
        if (!state && step + knot < spec.time.steps) this.rejected.add(index);
        kernel.setKnot(knot, state?.positionKm ?? EARTH_CENTRE);
      }
      kernel.addTrack(step - blockStep, step - blockStep + 4, -1, 1);
    }
  }
}
