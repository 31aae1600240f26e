// The HCM models as checked, plain functions.
import { checkValue, checkValues } from "../inputs.js";
import { codeField, parseCode } from "./code.js";
import type { Cut, PatternTable } from "./cut.js";
import { EFFECTIVE_RADIUS_KM, checkUntilted, combine8b, lineOfSightElevationDeg } from "./fixed.js";
import { HCM_INPUTS, METHOD_INPUT } from "./inputs.js";
import { combine8a } from "./mobile.js";

/** An Annex 6 code, or one cut of a measured antenna. */
export type HcmPattern = string | PatternTable;

export interface HcmDirections {
  antennaAzimuthDeg: number;
  antennaElevationDeg: number;
  linkAzimuthDeg: number;
  linkElevationDeg: number;
}

const cutOf = (pattern: HcmPattern): Cut => (typeof pattern === "string" ? parseCode(pattern) : pattern);

/** The code in its standard form. Throws an InputError that says which part is wrong. */
export const checkHcmCode = (code: string): string => parseCode(code).text;

/** The relative field, 0.01 to 1, at an angle from the code's main direction. */
export const hcmCodeField = (code: string, angleDeg: number): number => codeField(parseCode(code), checkValue("angle_deg", HCM_INPUTS.hda_deg, angleDeg));

/** Attenuation in dB towards a link, by Annex 8B or 8A. */
export function hcmAttenuationDb(horizontal: HcmPattern, vertical: HcmPattern, directions: HcmDirections, method: "8b" | "8a" = "8b"): number {
  const { antennaAzimuthDeg, antennaElevationDeg, linkAzimuthDeg, linkElevationDeg } = directions;
  checkValues(HCM_INPUTS, {
    antenna_azimuth_deg: antennaAzimuthDeg, antenna_elevation_deg: antennaElevationDeg, link_azimuth_deg: linkAzimuthDeg, link_elevation_deg: linkElevationDeg,
  });
  const [h, v, hdaDeg] = [cutOf(horizontal), cutOf(vertical), linkAzimuthDeg - antennaAzimuthDeg];
  if (checkValue("method", METHOD_INPUT, method) === "8a") return combine8a(h, v, hdaDeg, antennaElevationDeg, linkElevationDeg).attenuationDb;
  checkUntilted(v);
  return combine8b(h, v, hdaDeg, antennaElevationDeg - linkElevationDeg).attenuationDb;
}

/** Annex 8B's elevation of a line-of-sight link. Heights are above sea level. */
export function hcmLinkElevationDeg(distanceKm: number, heightM: number, farHeightM: number, effectiveRadiusKm = EFFECTIVE_RADIUS_KM): number {
  checkValues(HCM_INPUTS, { distance_km: distanceKm, height_m: heightM, far_height_m: farHeightM, effective_radius_km: effectiveRadiusKm });
  return lineOfSightElevationDeg(distanceKm, heightM, farHeightM, effectiveRadiusKm);
}
