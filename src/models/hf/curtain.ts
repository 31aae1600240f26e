// The power pattern of a curtain of horizontal dipoles over real ground. It reproduces Tables 1 to 4 of BS.80-3.
// Lengths are in design wavelengths: dipoles are 1/2 long and 1/2 apart, and carry equal currents.
import { cosDeg, norm, sinDeg } from "../angles.js";
import type { Curtain } from "./antenna.js";

/** How much a wire screen lets through. It scales with the antenna, so it does not depend on the design frequency. */
const SCREEN_LEAKAGE = 0.16695;
/** A tuned reflector's current over the driven one. */
const TUNED_CURRENT = 0.7;

/** End feed makes each pair of dipoles one full-wave element. */
export const elementLength = (curtain: Curtain): number => (curtain.reflector === "tuned-end" ? 2 : 1);
export const meanHeight = (curtain: Curtain): number => curtain.height + 0.25 * (curtain.rows - 1);

/** The imaginary part of the ground's permittivity, at the operating frequency. */
export const groundLoss = (curtain: Curtain): number => (-18000 * curtain.groundConductivitySM) / (curtain.frequencyRatio * curtain.designFrequencyMhz);

/** Of `count` equal sources, each 2·halfPhase after the last. */
function arrayPower(count: number, halfPhaseDeg: number): number {
  const sine = sinDeg(halfPhaseDeg);
  return (Math.abs(sine) < 1e-7 ? count : sinDeg(count * halfPhaseDeg) / sine) ** 2;
}

/** |1 + R·e^(j·phase)|², for the reflection coefficient R = (a − b)/(a + b). */
function withImage(aRe: number, aIm: number, bRe: number, bIm: number, cosPhase: number, sinPhase: number): number {
  const re = aRe + bRe + (aRe - bRe) * cosPhase - (aIm - bIm) * sinPhase;
  const im = aIm + bIm + (aRe - bRe) * sinPhase + (aIm - bIm) * cosPhase;
  return (re ** 2 + im ** 2) / ((aRe + bRe) ** 2 + (aIm + bIm) ** 2);
}

function groundPower(curtain: Curtain, sinAzimuth: number, cosAzimuth: number, z: number, isPerfect: boolean): number {
  const phaseDeg = -720 * curtain.frequencyRatio * meanHeight(curtain) * z;
  const cosPhase = cosDeg(phaseDeg), sinPhase = sinDeg(phaseDeg);
  if (isPerfect) return ((sinAzimuth * z) ** 2 + cosAzimuth ** 2) * (2 - 2 * cosPhase);
  // w = √(ε − cos²θ)
  const permittivity = curtain.groundPermittivity, loss = groundLoss(curtain), under = permittivity - 1 + z * z;
  const wRe = Math.sqrt((norm(under, loss) + under) / 2), wIm = loss / (2 * wRe);
  return (sinAzimuth * z) ** 2 * withImage(wRe, wIm, permittivity * z, loss * z, cosPhase, sinPhase) + cosAzimuth ** 2 * withImage(z, 0, wRe, wIm, cosPhase, sinPhase);
}

/** Either kind of reflector stands a quarter of a wavelength behind the dipoles. */
function reflectorPower({ reflector, frequencyRatio }: Curtain, forward: number, cosElevation: number): number {
  if (reflector === "none") return 1;
  if (reflector !== "screen") return 1 + TUNED_CURRENT ** 2 + 2 * TUNED_CURRENT * cosDeg(90 * frequencyRatio * (1 - forward));
  const reactance = SCREEN_LEAKAGE * frequencyRatio * cosElevation;
  const through = reactance / Math.sqrt(1 + reactance ** 2), back = 1 - through;
  return forward > 0 ? 1 + back ** 2 - 2 * back * cosDeg(180 * frequencyRatio * forward) : through ** 2;
}

/** Not normalised. */
export function curtainPower(curtain: Curtain, azimuthDeg: number, elevationDeg: number, isGroundPerfect = false): number {
  const sinAzimuth = curtain.isOmni ? 0 : sinDeg(azimuthDeg), cosAzimuth = curtain.isOmni ? 1 : cosDeg(azimuthDeg);
  const z = sinDeg(elevationDeg), cosElevation = cosDeg(elevationDeg), along = cosElevation * sinAzimuth;
  const length = elementLength(curtain), endDeg = 90 * curtain.frequencyRatio * length;
  if (1 - along ** 2 < 1e-12) return 0;
  const element = ((cosDeg(endDeg * along) - cosDeg(endDeg)) / (1 - along ** 2)) ** 2;
  // The slew's phase falls with elevation too. A fixed delay in the feed would not, and does not fit Table 4.
  const row = arrayPower(curtain.columns / length, endDeg * (along - cosElevation * sinDeg(curtain.slewDeg)));
  const stack = arrayPower(curtain.rows, 90 * curtain.frequencyRatio * z);
  return element * row * stack * groundPower(curtain, sinAzimuth, cosAzimuth, z, isGroundPerfect) * reflectorPower(curtain, cosElevation * cosAzimuth, cosElevation);
}
