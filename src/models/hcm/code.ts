// The seven-character antenna codes of HCM Annex 6. The shapes and their limits are those of the HCM_V7 reference program.
import { InputError } from "../../common/errors.js";
import { quote } from "../../common/words.js";
import { ON_STEP_DEG, cosDeg, isAtMost, isBelow, sinDeg, wrap180 } from "../angles.js";

export type Family = "ND" | "EA" | "EB" | "EC" | "DE" | "LA" | "KA" | "CA" | "CB" | "CC" | "TA" | "P" | "V" | "W";

export type Shape =
  | { kind: "circle" }
  /** `flatness` is g, the squared ratio of the ellipse's axes. `rear` is how far it reaches behind the origin. */
  | { kind: "ellipse"; flatness: number; rear: number; secondLobeDeg?: number }
  | { kind: "lobe"; halfWidthDeg: number }
  | { kind: "notch"; depth: number; lobes: number }
  | { kind: "power"; exponent: number };

export interface Code {
  readonly text: string;
  readonly family: Family;
  /** From the maximum to half power, for the families that state it. */
  readonly halfWidthDeg?: number;
  readonly shape: Shape;
  /** The least relative field. A W code has `innerFloor` in its place between its lobes. */
  readonly floor: number;
  readonly innerFloor?: number;
  /** Electrical, downwards, of a Px code. */
  readonly tiltDeg: number;
}

/** The reference program stops here, at 40 dB. */
export const LEAST_FIELD = 0.01;

/** The range of the three leading digits. */
export const LEADING: Record<Family, readonly [least: number, most: number]> = {
  ND: [0, 999], EA: [1, 65], EB: [1, 79], EC: [1, 96], DE: [1, 65], LA: [1, 120],
  KA: [0, 100], CA: [0, 100], CB: [0, 100], CC: [0, 100], TA: [1, 890], P: [1, 890], V: [0, 999], W: [0, 999],
};
const REARS: Partial<Record<Family, number>> = { EA: 0, DE: 0, EB: 0.2, EC: 0.4 };
const LOBE_COUNTS: Partial<Record<Family, number>> = { KA: 1, CA: 2, CB: 3, CC: 4 };

const threeDigits = (value: number): string => String(value).padStart(3, "0");
export const formatCode = (leading: number, letters: string, trailing: number): string => threeDigits(leading) + letters + String(trailing).padStart(2, "0");

function ellipse(halfWidthDeg: number, rear: number, secondLobeDeg?: number): Shape {
  const flatness = sinDeg(halfWidthDeg) ** 2 / 2 / (((1 + rear) / 2) ** 2 - (cosDeg(halfWidthDeg) * Math.SQRT1_2 - (1 - rear) / 2) ** 2);
  return { kind: "ellipse", flatness, rear, secondLobeDeg };
}

function shapeOf(family: Family, leading: number, letterIndex: number): Pick<Code, "shape" | "halfWidthDeg"> {
  const [rear, lobes] = [REARS[family], LOBE_COUNTS[family]];
  if (family === "ND") return { shape: { kind: "circle" } };
  if (rear !== undefined) return { halfWidthDeg: leading, shape: ellipse(leading, rear, family === "DE" ? 180 : undefined) };
  if (lobes !== undefined) return { shape: { kind: "notch", depth: leading / 100, lobes } };
  if (family === "LA") return { halfWidthDeg: leading, shape: { kind: "lobe", halfWidthDeg: leading } };
  // 0.1505 is the reference program's rounding of log √2.
  if (family === "TA" || family === "P") return { halfWidthDeg: leading / 10, shape: { kind: "power", exponent: -0.1505 / Math.log10(cosDeg(leading / 10)) } };
  const halfWidthDeg = 15 + 5 * Math.floor(leading / 100);
  return { halfWidthDeg, shape: ellipse(halfWidthDeg, 0.05 * letterIndex || 0.00001, 2 * (leading % 100)) };
}

/** Either case is accepted, and blank text is 000ND00. */
export function parseCode(given: string): Code {
  const text = given.trim().replace(/[a-z]/g, (letter) => letter.toUpperCase()) || "000ND00";
  const refuse = (cause: string): never => {
    throw new InputError(`${quote(given)} is not an Annex 6 code: ${cause}`);
  };
  if (text.length !== 7) refuse(`it has ${text.length} characters; expected three digits, two letters and two digits, as in 030EA05`);
  const [digits, letters, lastDigits] = [text.slice(0, 3), text.slice(3, 5), text.slice(5)];
  if (!/^\d{3}$/.test(digits)) refuse(`its first three characters, ${quote(digits)}, must be digits, 000 to 999`);
  if (!/^\d\d$/.test(lastDigits)) refuse(`its last two characters, ${quote(lastDigits)}, must be digits, 00 to 99`);
  const family = ("PVW".includes(letters[0]) ? letters[0] : letters) as Family;
  if (!Object.hasOwn(LEADING, family)) refuse(`its letters, ${quote(letters)}, must be ND, EA, EB, EC, DE, LA, KA, CA, CB, CC, TA, PA to PZ, VA to VI or WA to WI`);
  const lastLetter = family === "P" || family.length === 2 ? "Z" : "I";
  if (letters[1] < "A" || letters[1] > lastLetter) refuse(`the letter after ${family}, ${quote(letters[1])}, must be A to ${lastLetter}`);
  const [leading, trailing, letterIndex, [least, most]] = [Number(digits), Number(lastDigits), letters.charCodeAt(1) - 65, LEADING[family]];
  if (leading < least || leading > most) {
    const meaning = family in LOBE_COUNTS ? "the notch's field in per cent" : `the half-power angle in ${most === 890 ? "tenths of a degree" : "degrees"}`;
    refuse(`its first three digits, ${meaning}, are ${digits}; ${letters} allows ${least} to ${most} (${threeDigits(least)} to ${threeDigits(most)})`);
  }
  const floor = family === "ND" ? 1 : Math.max(LEAST_FIELD, family === "W" ? 0.05 * Math.floor(trailing / 10) : trailing / 100);
  const innerFloor = family === "W" ? 0.35 + 0.05 * (trailing % 10) : undefined;
  return { text, family, ...shapeOf(family, leading, letterIndex), floor, innerFloor, tiltDeg: family === "P" ? letterIndex : 0 };
}

function ellipseField({ flatness, rear }: { flatness: number; rear: number }, angleDeg: number): number {
  const [cosine, sinSquared] = [cosDeg(angleDeg), sinDeg(angleDeg) ** 2];
  const root = Math.sqrt(((flatness * (1 + rear) * cosine) / 2) ** 2 + flatness * rear * sinSquared);
  return ((flatness * (1 - rear) * cosine) / 2 + root) / (flatness * cosine ** 2 + sinSquared);
}

/** The positive root of x² − (1 − q)·cos φ·x − q. */
function notchField(q: number, angleDeg: number): number {
  const u = ((1 - q) * cosDeg(angleDeg)) / 2;
  return Math.max(0, u + Math.sqrt(u * u + q));
}

/** Before any floor. */
export function shapeField(shape: Shape, angleDeg: number): number {
  switch (shape.kind) {
    case "circle": return 1;
    case "ellipse": return Math.max(ellipseField(shape, angleDeg), shape.secondLobeDeg === undefined ? 0 : ellipseField(shape, angleDeg - shape.secondLobeDeg));
    case "lobe": return Math.abs(angleDeg) <= 1.5 * shape.halfWidthDeg ? sinDeg(90 * cosDeg((60 * angleDeg) / shape.halfWidthDeg)) : 0;
    case "notch": return shape.lobes === 1 ? notchField(shape.depth, angleDeg) : Math.sqrt(notchField(shape.depth ** 2, shape.lobes * angleDeg));
    case "power": return isBelow(Math.abs(angleDeg), 90) ? cosDeg(angleDeg) ** shape.exponent : 0;
  }
}

/** The reference program takes 180 as −180, so a W code's inner floor stops there even if its second lobe lies beyond. */
export function isBetweenLobes(shape: Shape, signedDeg: number): boolean {
  return shape.kind === "ellipse" && signedDeg >= -ON_STEP_DEG && isBelow(signedDeg, 180) && isAtMost(signedDeg, shape.secondLobeDeg ?? -1);
}

/** The relative field ρ, 0.01 to 1, at an angle from the main direction. */
export function codeField(code: Code, angleDeg: number): number {
  const signedDeg = wrap180(angleDeg);
  const floor = code.innerFloor !== undefined && isBetweenLobes(code.shape, signedDeg) ? code.innerFloor : code.floor;
  return Math.min(1, Math.max(floor, shapeField(code.shape, signedDeg)));
}
