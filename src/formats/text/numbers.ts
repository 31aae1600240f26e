// Numbers as people and spreadsheets write them.
import type { NumberInput } from "../../models/inputs.js";

export interface DecimalStyle {
  /** Absent when the file gives no sure sign of it. */
  mark?: "." | ",";
  /** The user named the mark, so the other sign is known to group thousands. */
  isStated?: boolean;
}

/** Why a cell is not a number, in words that follow its text. */
export interface Unreadable {
  cause: string;
}

const NOT_A_NUMBER: Unreadable = { cause: "is not a number" };
const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?$/;
const PART = String.raw`(\d{1,3}(?:[.,]\d+)?)`;
const SEXAGESIMAL = new RegExp(String.raw`^([+-]?)${PART}(?:(?: ?° ?|[: ])${PART}(?:(?: ?['′’] ?|[: ])${PART} ?(?:["″”]|''|′′)?| ?['′’])?| ?°)?$`);

/** Makes the look-alike minus signs, degree signs and spaces plain. */
function tidy(text: string): string {
  return text.trim().replace(/\s+/g, " ").replace(/[−–‒]/g, "-").replace(/[º˚]/g, "°").replace(/^([+-]) /, "$1");
}

const withPoint = (text: string): number => Number(text.replace(",", "."));

/** Whether `1,234` could as well be over a thousand for this input. */
export const admitsThousands = (input?: NumberInput): boolean => input !== undefined && input.unit !== "deg" && input.max >= 1000;

/** The decimal mark that this text proves, if it proves one. */
export function provenMark(text: string, input?: NumberInput): "." | "," | undefined {
  const number = tidy(text).replace(/ ?°$/, "");
  if (!PLAIN.test(number)) return GROUPED.exec(number)?.[3] as "." | "," | undefined;
  return EITHER_WAY.test(number) && admitsThousands(input) ? undefined : (/[.,]/.exec(number)?.[0] as "." | "," | undefined);
}

function parseCoordinate(text: string, hemispheres: string): number | Unreadable {
  // The HCM exchange form, 048N5124, has its letter after the degrees.
  const spaced = text.toUpperCase().replace(/^(\d{1,3})([NSEW])(\d\d)(\d\d)$/, "$1 $3 $4$2");
  const letters = spaced.match(/^[A-Z]|[A-Z]$/g) ?? [];
  const match = SEXAGESIMAL.exec(spaced.replace(/^[A-Z] ?| ?[A-Z]$/g, ""));
  if (!match || letters.length > 1) return NOT_A_NUMBER;
  const [sign, ...texts] = match.slice(1).filter((part) => part !== undefined);
  const [letter] = letters;
  if (letter === undefined && !/[°:]/.test(text)) return NOT_A_NUMBER;
  if (letter !== undefined && !hemispheres.includes(letter)) return { cause: `has the hemisphere ${letter}, not ${hemispheres[0]} or ${hemispheres[1]}` };
  if (letter !== undefined && sign !== "") return { cause: "has both a sign and a hemisphere" };
  const parts = texts.map(withPoint);
  if (parts.slice(1).some((part) => part >= 60)) return { cause: "has 60 or more minutes or seconds" };
  if (parts.slice(0, -1).some((part) => !Number.isInteger(part))) return { cause: "has a fraction before its last part" };
  const sizeDeg = parts.reduce((sum, part, index) => sum + part / 60 ** index, 0);
  return sign === "-" || letter === hemispheres[1] ? -sizeDeg : sizeDeg;
}

/** NaN for blank text. `input` says whether degree signs, hemispheres and thousands make sense. */
export function parseNumber(text: string, input?: NumberInput, style: DecimalStyle = {}): number | Unreadable {
  if (text.length > 400) return NOT_A_NUMBER;
  const tidied = tidy(text);
  if (tidied === "") return NaN;
  const number = input === undefined || input.unit === "deg" ? tidied.replace(/ ?°$/, "") : tidied;
  if (EITHER_WAY.test(number) && !number.includes(style.mark ?? "no mark")) {
    if (style.isStated) return Number(number.replace(/[.,]/, ""));
    if (admitsThousands(input)) {
      return { cause: `could be ${withPoint(number)} or ${number.replace(/[.,]/, "")} (--decimal point or --decimal comma settles it)` };
    }
  }
  if (PLAIN.test(number)) return withPoint(number);
  if (input?.hemispheres) return parseCoordinate(tidied, input.hemispheres);
  const [, whole, separator, mark, fraction] = GROUPED.exec(number) ?? [];
  if (whole === undefined || separator === mark || !admitsThousands(input)) return NOT_A_NUMBER;
  return Number(`${whole.replaceAll(separator, "")}.${fraction ?? 0}`);
}

/** For formats with no thousands and no units: the number, or NaN. */
export function numberOrNaN(text: string): number {
  const value = parseNumber(text);
  return typeof value === "number" && Number.isFinite(value) ? value : NaN;
}
