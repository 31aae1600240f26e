// One transmitter into one receiver: free space over a smooth Earth, with Annex 8B at both ends.
import { RAD_PER_DEG, atan2Deg, cosDeg, norm, sinDeg } from "../angles.js";
import type { Cut } from "./cut.js";
import { combine8b, lineOfSightElevationDeg } from "./fixed.js";

const EARTH_RADIUS_KM = 6371.29;
const CO_SITED_KM = 0.01;
/** Channels that only touch can appear to overlap by this much, through rounding. */
export const TOUCHING_MHZ = 1e-9;

export interface RadioStation {
  latDeg: number;
  lonDeg: number;
  heightM: number;
  azimuthDeg: number;
  elevationDeg: number;
  horizontal: Cut;
  vertical: Cut;
  /** Gain less line losses. */
  netGainDb: number;
  frequencyMhz: number;
  bandwidthMhz: number;
  powerDbw?: number;
  noiseDbw?: number;
}

export interface Interference {
  distanceKm: number;
  isLineOfSight: boolean;
  txAttenuationDb: number;
  rxAttenuationDb: number;
  interferenceDbw: number;
  degradationDb: number;
}

export const lowEdgeMhz = (station: RadioStation): number => station.frequencyMhz - station.bandwidthMhz / 2;
export const highEdgeMhz = (station: RadioStation): number => station.frequencyMhz + station.bandwidthMhz / 2;
export const overlapMhz = (a: RadioStation, b: RadioStation): number => Math.min(highEdgeMhz(a), highEdgeMhz(b)) - Math.max(lowEdgeMhz(a), lowEdgeMhz(b));

/** An antenna below sea level has its horizon at its foot. */
export const horizonKm = (heightM: number, radiusKm: number): number => Math.sqrt((2 * radiusKm * Math.max(0, heightM)) / 1000);

export const freeSpaceLossDb = (distanceKm: number, frequencyMhz: number): number => 20 * Math.log10((4 * Math.PI * distanceKm * frequencyMhz) / 0.299792458);
export const degradationDb = (interferenceOverNoise: number): number => 10 * Math.log10(1 + interferenceOverNoise);

function greatCircle(from: RadioStation, to: RadioStation): { distanceKm: number; azimuthDeg: number } {
  const ahead = cosDeg(to.latDeg) * cosDeg(to.lonDeg - from.lonDeg);
  const east = cosDeg(to.latDeg) * sinDeg(to.lonDeg - from.lonDeg);
  const north = sinDeg(to.latDeg) * cosDeg(from.latDeg) - ahead * sinDeg(from.latDeg);
  const up = sinDeg(to.latDeg) * sinDeg(from.latDeg) + ahead * cosDeg(from.latDeg);
  return { distanceKm: EARTH_RADIUS_KM * Math.atan2(norm(east, north), up), azimuthDeg: atan2Deg(east, north) };
}

/** For stations whose channels overlap. Nothing if they are co-sited. */
export function interferenceBetween(tx: RadioStation, rx: RadioStation, radiusKm: number): Interference | undefined {
  const { distanceKm, azimuthDeg } = greatCircle(tx, rx);
  if (distanceKm < CO_SITED_KM) return undefined;
  const isLineOfSight = distanceKm <= horizonKm(tx.heightM, radiusKm) + horizonKm(rx.heightM, radiusKm);
  const attenuationDb = (near: RadioStation, far: RadioStation, linkAzimuthDeg: number): number => {
    const linkElevationDeg = isLineOfSight ? lineOfSightElevationDeg(distanceKm, near.heightM, far.heightM, radiusKm) : -horizonKm(near.heightM, radiusKm) / radiusKm / RAD_PER_DEG;
    return combine8b(near.horizontal, near.vertical, linkAzimuthDeg - near.azimuthDeg, near.elevationDeg - linkElevationDeg).attenuationDb;
  };
  const txAttenuationDb = attenuationDb(tx, rx, azimuthDeg), rxAttenuationDb = attenuationDb(rx, tx, greatCircle(rx, tx).azimuthDeg);
  const interferenceDbw = tx.powerDbw! + tx.netGainDb + rx.netGainDb - txAttenuationDb - rxAttenuationDb
    - freeSpaceLossDb(distanceKm, tx.frequencyMhz) + 10 * Math.log10(overlapMhz(tx, rx) / tx.bandwidthMhz);
  return { distanceKm, isLineOfSight, txAttenuationDb, rxAttenuationDb, interferenceDbw, degradationDb: degradationDb(10 ** ((interferenceDbw - rx.noiseDbw!) / 10)) };
}
