// HCM Annex 8B: combining horizontal and vertical patterns in the Fixed Service.
import { InputError } from "../../common/errors.js";
import { ON_STEP_DEG, RAD_PER_DEG, atan2Deg, cosDeg, norm, sinDeg, wrap180 } from "../angles.js";
import { cutAttenuationDb, isCode, type Cut } from "./cut.js";

/** The annex gives no value. This is 6371 km × 157/(157 − 45), for a refractivity gradient of 45. */
export const EFFECTIVE_RADIUS_KM = 8930.8;

export interface HcmResult {
  attenuationDb: number;
  hdaDeg: number;
  vdaDeg: number;
  tdaDeg: number;
  horizontalDb: number;
  verticalDb: number;
}

/** To ±180. The sign picks a pattern's side, so 0 and +180 are steps. */
export function reduceDifference(angleDeg: number): number {
  const signedDeg = wrap180(angleDeg);
  return Math.abs(signedDeg) >= 180 - ON_STEP_DEG ? 180 : Math.abs(signedDeg) <= ON_STEP_DEG ? 0 : signedDeg;
}

/** arccos(cos hda·cos vda), in a form that keeps its accuracy near 0° and 180°. */
export const totalDifferenceDeg = (hdaDeg: number, vdaDeg: number): number =>
  atan2Deg(norm(sinDeg(hdaDeg), cosDeg(hdaDeg) * sinDeg(vdaDeg)), cosDeg(hdaDeg) * cosDeg(vdaDeg));

export const lineOfSightElevationDeg = (distanceKm: number, heightM: number, farHeightM: number, radiusKm: number): number =>
  ((farHeightM - heightM) / (1000 * distanceKm) - distanceKm / (2 * radiusKm)) / RAD_PER_DEG;

export function checkUntilted(vertical: Cut): void {
  if (isCode(vertical) && (vertical.family === "TA" || vertical.family === "P")) {
    throw new InputError(`the vertical code ${vertical.text} stands for electrical tilt, which Annex 8B does not define; gain hcm takes it with --method 8a`);
  }
}

/** The annex's three cases are one weighted mean. On the axis the weights are 0/0, and the smaller attenuation counts. */
export function combine8b(horizontal: Cut, vertical: Cut, azimuthDifferenceDeg: number, elevationDifferenceDeg: number): HcmResult {
  const hdaDeg = reduceDifference(azimuthDifferenceDeg), vdaDeg = reduceDifference(elevationDifferenceDeg);
  const tdaDeg = totalDifferenceDeg(hdaDeg, vdaDeg);
  const horizontalDb = cutAttenuationDb(horizontal, hdaDeg < 0 ? -tdaDeg : tdaDeg);
  const verticalDb = cutAttenuationDb(vertical, vdaDeg < 0 ? -tdaDeg : tdaDeg);
  const h = Math.abs(hdaDeg), v = Math.abs(vdaDeg);
  const attenuationDb = h + v === 0 ? Math.min(horizontalDb, verticalDb) : (h * horizontalDb + v * verticalDb) / (h + v);
  return { attenuationDb, hdaDeg, vdaDeg, tdaDeg, horizontalDb, verticalDb };
}
