// HCM Annex 8A, the Land Mobile Service, as the HCM_V7 reference program computes it.
// That program does not reduce the azimuth difference for a TA code; this does.
import { atan2Deg, clamp, cosDeg, norm, sinDeg } from "../angles.js";
import { LEAST_FIELD } from "./code.js";
import { cutField, fieldToDb, isCode, type Cut } from "./cut.js";
import { reduceDifference, totalDifferenceDeg, type HcmResult } from "./fixed.js";

export const clipField = (field: number): number => clamp(field, LEAST_FIELD, 1);
const fieldAt = (cut: Cut, angleDeg: number): number => clipField(cutField(cut, angleDeg));

/** No Earth curvature. */
export const slopeElevationDeg = (distanceKm: number, heightM: number, farHeightM: number): number => atan2Deg(farHeightM - heightM, 1000 * distanceKm);

/** The link's azimuth ψ and elevation η in the frame of a mechanically tilted antenna. At that frame's poles, ψ is the plain difference. */
function inAntennaFrame(hdaDeg: number, antennaElevationDeg: number, linkElevationDeg: number): [psiDeg: number, etaDeg: number] {
  const ahead = cosDeg(linkElevationDeg) * cosDeg(hdaDeg);
  const x = ahead * cosDeg(antennaElevationDeg) + sinDeg(linkElevationDeg) * sinDeg(antennaElevationDeg);
  const y = cosDeg(linkElevationDeg) * sinDeg(hdaDeg);
  const z = sinDeg(linkElevationDeg) * cosDeg(antennaElevationDeg) - ahead * sinDeg(antennaElevationDeg);
  return [norm(x, y) < 1e-11 ? hdaDeg : atan2Deg(y, x), atan2Deg(z, norm(x, y))];
}

/** The vertical pattern's front and rear branches are blended by how far to the rear the link lies. */
function blendBranches(horizontal: Cut, vertical: Cut, psiDeg: number, etaDeg: number): number {
  const [h, front, rear] = [fieldAt(horizontal, psiDeg), fieldAt(vertical, -etaDeg), fieldAt(vertical, 180 + etaDeg)];
  const [hBack, vBack] = [fieldAt(horizontal, 180), fieldAt(vertical, 180)];
  const stretch = (k: number): number => norm(sinDeg(etaDeg), k * cosDeg(etaDeg));
  // Both patterns must agree straight behind the antenna.
  const altered = vBack < hBack ? rear + (Math.max(0, front - rear) * (hBack - vBack)) / (1 - vBack) : Math.max(LEAST_FIELD, rear * stretch(hBack / vBack));
  const byLevel = Math.min(1, 10 * (1 - hBack));
  const rearward = ((1 - byLevel) * Math.abs(psiDeg)) / 180 + (hBack === 1 ? 0 : byLevel * Math.min(1, (1 - h) / (1 - hBack)));
  return (front + rearward * (altered - front)) * stretch(h / (1 - rearward * (1 - hBack)));
}

/** The vertical code picks the method. For TA the antenna's elevation is its electrical tilt; for the others, its mechanical one. */
export function combine8a(horizontal: Cut, vertical: Cut, azimuthDifferenceDeg: number, antennaElevationDeg: number, linkElevationDeg: number): HcmResult {
  const [hdaDeg, vdaDeg] = [reduceDifference(azimuthDifferenceDeg), reduceDifference(antennaElevationDeg - linkElevationDeg)];
  const result = (field: number, h: number, v: number): HcmResult =>
    ({ attenuationDb: fieldToDb(clipField(field)), hdaDeg, vdaDeg, tdaDeg: totalDifferenceDeg(hdaDeg, vdaDeg), horizontalDb: fieldToDb(h), verticalDb: fieldToDb(v) });
  if (isCode(vertical) && vertical.family === "TA") {
    const [h, v] = [fieldAt(horizontal, hdaDeg), fieldAt(vertical, vdaDeg)];
    return result(v * (h * cosDeg(linkElevationDeg) ** 2 + sinDeg(linkElevationDeg) ** 2), h, v);
  }
  const [psiDeg, etaDeg] = inAntennaFrame(hdaDeg, antennaElevationDeg, linkElevationDeg);
  const h = fieldAt(horizontal, psiDeg);
  if (!isCode(vertical) || vertical.family !== "P") return result(blendBranches(horizontal, vertical, psiDeg, etaDeg), h, fieldAt(vertical, -etaDeg));
  const [deltaDeg, squeeze] = [etaDeg + vertical.tiltDeg, 1 - vertical.tiltDeg / 90];
  const v = fieldAt(vertical, deltaDeg);
  return result(Math.max(h * v, vertical.floor * (1 - (1 - h) * cosDeg(deltaDeg > 0 ? deltaDeg * squeeze : deltaDeg / squeeze) ** 12)), h, v);
}
