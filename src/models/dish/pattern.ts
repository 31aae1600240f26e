// Reference patterns of earth-station dishes: ITU-R BO.1443 Annex 1, and S.1428.
import { InputError } from "../../common/errors.js";
import { rounded } from "../../common/words.js";
import { isAtMost, isBelow, sinDeg, wrap360 } from "../angles.js";
import { checkValues } from "../inputs.js";
import { DISH_INPUTS } from "./inputs.js";

export type DishPattern = "bo1443" | "s1428";

export interface Dish {
  readonly pattern: DishPattern;
  readonly dOverLambda: number;
  readonly size: "small" | "medium" | "large";
  /** Gmax */
  readonly peakGainDbi: number;
  /** G1 */
  readonly plateauGainDbi: number;
  /** φm */
  readonly mainLobeEndDeg: number;
  /** 95·λ/D or φr. Below D/λ = 15.708 the main lobe runs past that, and there is no plateau. */
  readonly sideLobeStartDeg: number;
  readonly sideLobeEndDeg: number;
  /** Gain up to 80°, up to 120° and beyond; absent where it depends on θ. */
  readonly tailDbi?: readonly [number, number, number];
}

export const PATTERN_NAMES: Record<DishPattern, string> = { bo1443: "BO.1443", s1428: "S.1428" };
export const SMALLEST_D_OVER_LAMBDA: Record<DishPattern, number> = { bo1443: 11, s1428: 20 };

const METRE_GIGAHERTZ = 0.299792458;
export const sizeInWavelengths = (diameterM: number, frequencyGhz: number): number => (diameterM * frequencyGhz) / METRE_GIGAHERTZ;

export function makeDish(pattern: DishPattern, dOverLambda: number): Dish {
  const smallest = SMALLEST_D_OVER_LAMBDA[pattern];
  if (!(dOverLambda >= smallest)) {
    throw new InputError(`D/λ (d_over_lambda) is ${rounded(dOverLambda, 6)}, but ${PATTERN_NAMES[pattern]} covers only ${smallest} and above`);
  }
  const isBo1443 = pattern === "bo1443";
  const size = dOverLambda > 100 ? "large" : dOverLambda > (isBo1443 ? 25.5 : 25) ? "medium" : "small";
  const isLarge = size === "large";
  const peakGainDbi = 20 * Math.log10(dOverLambda) + (isBo1443 ? 8.1 : isLarge ? 8.4 : 7.7);
  const plateauEndDeg = isLarge ? 15.85 * dOverLambda ** -0.6 : 95 / dOverLambda;
  const plateauGainDbi = isLarge ? -1 + 15 * Math.log10(dOverLambda) : 29 - 25 * Math.log10(plateauEndDeg);
  const mainLobeEndDeg = (20 / dOverLambda) * Math.sqrt(peakGainDbi - plateauGainDbi);
  const hasRearLobes = isBo1443 && size === "small";
  return {
    pattern, dOverLambda, size, peakGainDbi, plateauGainDbi, mainLobeEndDeg,
    sideLobeStartDeg: Math.max(mainLobeEndDeg, plateauEndDeg),
    sideLobeEndDeg: isLarge ? 34.1 : hasRearLobes ? 36.3 : 33.1,
    tailDbi: hasRearLobes ? undefined : isLarge ? [-12, -7, -12] : size === "medium" ? [-9, -4, -9] : [-9, -5, -5],
  };
}

/** The lines M1 to M6 of BO.1443, from 50° on. */
function rearLobeDbi(phiDeg: number, thetaDeg: number): number {
  const planeDeg = wrap360(thetaDeg);
  const topDeg = !isBelow(planeDeg, 56.25) && isBelow(planeDeg, 123.75) ? 90 : 120;
  const liftDb = planeDeg < 180 ? 8 * sinDeg(planeDeg) : 0;
  return phiDeg < topDeg
    ? -10 + ((2 + liftDb) * Math.log10(phiDeg / 50)) / Math.log10(topDeg / 50)
    : -17 + ((9 + liftDb) * Math.log10(180 / phiDeg)) / Math.log10(180 / topDeg);
}

export function dishGainDbi(dish: Dish, phiDeg: number, thetaDeg: number): number {
  if (!dish.tailDbi && Number.isNaN(thetaDeg)) throw new InputError("theta_deg is missing or empty; BO.1443 needs it where D/λ is 25.5 or less");
  if (isBelow(phiDeg, dish.mainLobeEndDeg)) return dish.peakGainDbi - 2.5e-3 * (dish.dOverLambda * phiDeg) ** 2;
  if (isBelow(phiDeg, dish.sideLobeStartDeg)) return dish.plateauGainDbi;
  if (isBelow(phiDeg, dish.sideLobeEndDeg)) {
    return dish.size === "large" && phiDeg >= 10 ? 34 - 30 * Math.log10(phiDeg) : 29 - 25 * Math.log10(phiDeg);
  }
  if (!dish.tailDbi) return phiDeg < 50 ? -10 : rearLobeDbi(phiDeg, thetaDeg);
  // 80° and 120° belong to the upper interval for large dishes, and to the lower one for the others.
  const isWithin = dish.size === "large" ? isBelow : isAtMost;
  return dish.tailDbi[isWithin(phiDeg, 80) ? 0 : isWithin(phiDeg, 120) ? 1 : 2];
}

/** Gain in dBi of a broadcasting-satellite dish by ITU-R BO.1443. θ is needed only where D/λ ≤ 25.5. */
export function bo1443GainDbi(dOverLambda: number, phiDeg: number, thetaDeg?: number): number {
  checkValues(DISH_INPUTS, { d_over_lambda: dOverLambda, phi_deg: phiDeg, theta_deg: thetaDeg ?? 0 });
  return dishGainDbi(makeDish("bo1443", dOverLambda), phiDeg, thetaDeg ?? NaN);
}

/** Gain in dBi of a fixed-satellite dish by ITU-R S.1428. */
export function s1428GainDbi(dOverLambda: number, phiDeg: number): number {
  checkValues(DISH_INPUTS, { d_over_lambda: dOverLambda, phi_deg: phiDeg });
  return dishGainDbi(makeDish("s1428", dOverLambda), phiDeg, 0);
}
