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

// A knot's numbers. They are kept in one array: as objects, they outlive young collections and the heap grows to a gigabyte.
// X is NaN where SGP4 rejects the satellite.
const [X, STEP, FOOTPRINT_RAD, FASTEST_RAD_S, KNOT_LENGTH] = [0, 3, 4, 5, 6];
const EARTH_CENTRE = new Float64Array(3);

/** Bounds from the orbit's present shape: its apogee's footprint, and its perigee's speed over the ground. */
function storeBounds({ position, velocity }: OrbitState["inertial"], knots: Float64Array, knot: number): void {
  const radiusKm = norm(position.x, position.y, position.z);
  const speedSquared = velocity.x ** 2 + velocity.y ** 2 + velocity.z ** 2;
  const momentumSquared = radiusKm ** 2 * speedSquared - (position.x * velocity.x + position.y * velocity.y + position.z * velocity.z) ** 2;
  const axisKm = 1 / (2 / radiusKm - speedSquared / MU_KM3_S2);
  const eccentricity = Math.sqrt(Math.max(0, 1 - momentumSquared / (MU_KM3_S2 * axisKm)));
  knots[knot + FOOTPRINT_RAD] = Math.acos(EARTH_RADIUS_KM / (1.01 * axisKm * (1 + eccentricity)));
  knots[knot + FASTEST_RAD_S] = (1.05 * Math.sqrt(momentumSquared)) / (axisKm * (1 - eccentricity)) ** 2 + EARTH_RATE_DEG_S * RAD_PER_DEG;
}

export class Catalogue {
  /** Satellites that SGP4 has rejected at a step of this task. */
  readonly rejected = new Set<number>();
  private readonly orbits: Orbit[];
  /** Each satellite cannot be visible before this step. */
  private readonly dueSteps: Float64Array;
  /** Each satellite's last four knots, in the slots of their numbers modulo 4. */
  private readonly knots: Float64Array;
  /** Steps from knot to knot. With steps too long for that, it is 1 and every step is a knot. */
  private readonly stride: number;
  private zenith: Vector = [0, 0, 0];

  constructor(private readonly spec: SimulationSpec, private readonly kernel: SimulationKernel) {
    const stride = 2 ** Math.floor(Math.log2(KNOT_SPACING_S / spec.time.stepS));
    this.stride = stride < 4 ? 1 : stride;
    this.orbits = spec.elements.map((set) => new Orbit(set, spec.time.startUs));
    this.dueSteps = new Float64Array(this.orbits.length);
    this.knots = new Float64Array(4 * KNOT_LENGTH * this.orbits.length).fill(NaN);
  }

  startTask({ lat_deg, lon_deg }: Station): void {
    this.zenith = [cosDeg(lat_deg) * cosDeg(lon_deg), cosDeg(lat_deg) * sinDeg(lon_deg), sinDeg(lat_deg)];
    this.rejected.clear();
    this.dueSteps.fill(0);
  }

  addBlock(blockStep: number): void {
    const { dueSteps, stride, spec } = this;
    const span = Math.max(4, stride);
    const endStep = Math.min(blockStep + BLOCK_STEPS, spec.time.steps);
    for (let satellite = 0; satellite < dueSteps.length; satellite++) {
      for (let step = Math.max(dueSteps[satellite], blockStep - (blockStep % span)); step < endStep; step += span) {
        const knot = this.knotAt(satellite, step);
        const idleSpans = knot < 0 ? 0 : Math.floor(this.timeToRiseS(knot) / (span * spec.time.stepS));
        if (knot < 0) this.rejected.add(satellite);
        if (idleSpans > 0) dueSteps[satellite] = (step += (idleSpans - 1) * span) + span;
        else if (knot >= 0 || stride === 1 || this.knotAt(satellite, step + span) >= 0) this.addSpan(satellite, step, blockStep);
      }
    }
  }

  /** The least time in which a satellite could reach the horizon. */
  private timeToRiseS(knot: number): number {
    const { knots, zenith } = this;
    const x = knots[knot + X], y = knots[knot + X + 1], z = knots[knot + X + 2];
    const waitS = (Math.acos((x * zenith[0] + y * zenith[1] + z * zenith[2]) / norm(x, y, z)) - knots[knot + FOOTPRINT_RAD]) / knots[knot + FASTEST_RAD_S];
    return waitS > 0 ? Math.min(waitS, LONGEST_WAIT_S) : 0;
  }

  /** Where the knot is in `knots`, or −1 if SGP4 rejects the satellite then. */
  private knotAt(satellite: number, step: number, slot = (Math.round(step / this.stride) + 4) % 4): number {
    const { knots } = this;
    const knot = (4 * satellite + slot) * KNOT_LENGTH;
    if (knots[knot + STEP] !== step) {
      const state = this.orbits[satellite].stateAt(step * this.spec.time.stepS);
      knots[knot + STEP] = step;
      for (let axis = 0; axis < 3; axis++) knots[knot + X + axis] = state ? state.positionKm[axis] : NaN;
      if (state) storeBounds(state.inertial, knots, knot);
    }
    return Number.isNaN(knots[knot + X]) ? -1 : knot;
  }

  private addSpan(satellite: number, spanStep: number, blockStep: number): void {
    const { kernel, knots, stride, spec } = this;
    const [fromStep, toStep] = [Math.max(spanStep, blockStep), Math.min(spanStep + Math.max(4, stride), blockStep + BLOCK_STEPS)];
    let place = 0;
    for (let knot; stride > 1 && place < 4 && (knot = this.knotAt(satellite, spanStep + (place - 1) * stride)) >= 0; place++) kernel.setKnot(place, knots, knot + X);
    if (place === 4) return kernel.addTrack(fromStep - blockStep, toStep - blockStep, (fromStep - spanStep) / stride, 1 / stride);
    // The four knots are the four steps themselves. That also serves beside a rejection, where a knot is missing.
    for (let step = fromStep; step < toStep; step += 4) {
      for (place = 0; place < 4; place++) {
        const knot = this.knotAt(satellite, step + place, place);
        if (knot < 0 && step + place < spec.time.steps) this.rejected.add(satellite);
        if (knot < 0) kernel.setKnot(place, EARTH_CENTRE, 0);
        else kernel.setKnot(place, knots, knot + X);
      }
      kernel.addTrack(step - blockStep, step - blockStep + 4, -1, 1);
    }
  }
}
