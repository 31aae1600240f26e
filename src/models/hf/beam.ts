// The figures of a beam, and the choice of an antenna: ITU-R BS.80-3, Annex 2 §4 and §5, and Annex 1 §1.
import { asinDeg, wrap360 } from "../angles.js";
import { REFERENCE_ANTENNAS, type Curtain } from "./antenna.js";
import { curtainPower, meanHeight } from "./curtain.js";
import { curtainFrom, surveyCurtain, type Survey } from "./gain.js";

export interface Beam {
  /** The first whole degrees at or below half the peak's field. */
  lowerDeg: number;
  upperDeg: number;
  widthDeg: number;
  /** Midway between them, in whole degrees as Table 4 prints it. */
  effectiveSlewDeg: number;
  backLobeDeg: number;
  /** §4's estimate of the take-off angle. It has no value for a very low antenna. */
  estimatedElevationDeg?: number;
}

export function beamOf(curtain: Curtain, { azimuthDeg, elevationDeg, peakPower }: Survey): Beam {
  const [lowerDeg, upperDeg] = [-1, 1].map((side) => {
    let edgeDeg = azimuthDeg;
    while (side * edgeDeg < 90 && curtainPower(curtain, edgeDeg, elevationDeg) > peakPower / 4) edgeDeg += side;
    return curtain.isOmni ? 180 * side : edgeDeg;
  });
  // The text prints "arc sin (1/4,5 × hm)". Only with hm below the line does it match Table 1.
  const sine = 1 / (4.5 * curtain.frequencyRatio * meanHeight(curtain));
  return {
    lowerDeg, upperDeg, widthDeg: upperDeg - lowerDeg, effectiveSlewDeg: Math.trunc((upperDeg + lowerDeg) / 2) + 0, backLobeDeg: wrap360(180 - azimuthDeg),
    estimatedElevationDeg: sine <= 1 ? asinDeg(sine) : undefined,
  };
}

const SHORT_RANGE_KM = 2000;
const [LOW_ANGLE_DEG, NARROW_DEG, WIDE_DEG] = [[6, 13], [30, 45], [65, 95]];

export interface Suitable {
  number: number;
  designation: string;
  gainDbi: number;
  elevationDeg: number;
  widthDeg: number;
  reason: string;
}

const ADVICE = [
  "Avoid beams that are very narrow, horizontally or vertically: changes in the ionosphere could move the area served.",
  "Rhombic antennas are discouraged: their many strong side lobes cause avoidable interference.",
];

/** `sectorDeg` is the service area's width, as the transmitter sees it. */
export function chooseAntennas(distanceKm: number, sectorDeg: number): { isShortRange: boolean; antennas: Suitable[]; advice: string[] } {
  const isShortRange = distanceKm <= SHORT_RANGE_KM;
  const isWithin = (value: number, [low, high]: number[]): boolean => value >= low && value <= high;
  const all = REFERENCE_ANTENNAS.map((designation, index) => {
    const { curtain, settings } = curtainFrom(designation, {});
    const survey = surveyCurtain(curtain, settings);
    return { curtain, number: index + 1, designation, gainDbi: survey.peakGainDbi, elevationDeg: survey.elevationDeg, widthDeg: beamOf(curtain, survey).widthDeg };
  });
  const classDeg = sectorDeg <= NARROW_DEG[1] ? NARROW_DEG : WIDE_DEG;
  const steepEnough = all.filter((type) => type.elevationDeg > LOW_ANGLE_DEG[1] && type.widthDeg >= sectorDeg);
  const narrowestDeg = Math.min(...steepEnough.map((type) => type.widthDeg));
  const chosen = isShortRange ? steepEnough.filter((type) => type.widthDeg <= 1.5 * narrowestDeg)
    : all.filter((type) => isWithin(type.elevationDeg, LOW_ANGLE_DEG) && isWithin(type.widthDeg, classDeg));
  const antennas = chosen.map(({ curtain, ...type }) => {
    const reasons = curtain.isOmni ? ["non-directional, for a sector of over 180° round the transmitter"] : [
      isShortRange ? "take-off steep enough for short range" : "take-off within 6° to 13°, for medium and long range",
      `${isShortRange ? "beam" : classDeg === NARROW_DEG ? "narrow beam" : "wide beam"} covers ${type.widthDeg >= sectorDeg ? "" : sectorDeg > WIDE_DEG[1] ? "only part of " : "most of "}the sector`,
      ...(curtain.reflector === "none" ? ["radiates backwards too"] : []),
    ];
    return { ...type, reason: reasons.join("; ") };
  });
  const beyondOne = !isShortRange && sectorDeg > WIDE_DEG[1] ? ["No single long-range antenna is this wide: use several beams, or slew one in turn."] : [];
  return { isShortRange, antennas, advice: [...beyondOne, ...ADVICE] };
}
