// Element sets through satellite.js (WGS 72), turned to Earth-fixed by Greenwich mean sidereal time.
import { checkForDecay, gstime, json2satrec, sgp4, type OMMJsonObject, type SatRec } from "satellite.js";
import type { Vector } from "../dish/geometry.js";
import type { ElementSet } from "./orbits.js";
import { formatInstant } from "./time.js";

const JULIAN_DAY_OF_1970 = 2440587.5;

export interface OrbitState {
  /** Earth-fixed. */
  positionKm: Vector;
  /** In the inertial frame of the elements. */
  inertial: NonNullable<ReturnType<typeof sgp4>>;
}

export class Orbit {
  private readonly record: SatRec;
  private readonly startMinutes: number;

  constructor(elements: ElementSet, private readonly startUs: number) {
    this.startMinutes = (startUs - elements.epochUs) / 60e6;
    // SGP4 does not use the derivatives of the mean motion.
    this.record = json2satrec({
      NORAD_CAT_ID: 0, EPOCH: formatInstant(elements.epochUs), MEAN_MOTION: elements.revolutionsPerDay, ECCENTRICITY: elements.eccentricity,
      INCLINATION: elements.inclinationDeg, RA_OF_ASC_NODE: elements.nodeDeg, ARG_OF_PERICENTER: elements.perigeeDeg,
      MEAN_ANOMALY: elements.anomalyDeg, BSTAR: elements.dragPerEarthRadius, MEAN_MOTION_DOT: 0, MEAN_MOTION_DDOT: 0,
    } as OMMJsonObject);
  }

  /** Nothing where SGP4 rejects the satellite, or where its drag series has run past the decay and gives nonsense. */
  stateAt(timeS: number): OrbitState | undefined {
    const inertial = sgp4(this.record, this.startMinutes + timeS / 60);
    if (!inertial || checkForDecay(this.record)) return undefined;
    const { x, y, z } = inertial.position;
    if (!Number.isFinite(x + y + z)) return undefined;
    const siderealRad = gstime(JULIAN_DAY_OF_1970 + (this.startUs / 1e6 + timeS) / 86400);
    const cosine = Math.cos(siderealRad), sine = Math.sin(siderealRad);
    return { positionKm: [x * cosine + y * sine, y * cosine - x * sine, z], inertial };
  }
}
