// Naming a curtain antenna: ITU-R BS.80-3, Annex 2, Table 1.
import { InputError } from "../../common/errors.js";
import { quote } from "../../common/words.js";

export type Reflector = "screen" | "tuned" | "tuned-end" | "none";

export interface Designation {
  /** m: dipoles in each row. */
  readonly columns: number;
  /** n */
  readonly rows: number;
  /** h: of the lowest row, in design wavelengths. */
  readonly height: number;
  readonly hasReflector: boolean;
  /** Type 25, which has type 24's vertical pattern at every azimuth. */
  readonly isOmni: boolean;
}

export interface Curtain extends Designation {
  readonly reflector: Reflector;
  readonly frequencyRatio: number;
  readonly slewDeg: number;
  readonly designFrequencyMhz: number;
  readonly groundPermittivity: number;
  readonly groundConductivitySM: number;
}

const STACKS = ["4/1.0", "4/0.8", "4/0.5", "3/0.5", "2/0.5", "2/0.3", "1/0.5", "1/0.3"];

/** Types 1 to 25. */
export const REFERENCE_ANTENNAS: readonly string[] = [
  ...STACKS.slice(0, 6).map((stack) => `HR(S) 4/${stack}`), ...STACKS.map((stack) => `HR(S) 2/${stack}`), ...STACKS.slice(4).map((stack) => `HR 1/${stack}`),
  ...STACKS.slice(6).map((stack) => `H 2/${stack}`), ...STACKS.slice(4).map((stack) => `H 1/${stack}`), "ND",
];

const [MOST_DIPOLES, LEAST_HEIGHT, MOST_HEIGHT] = [16, 0.05, 5];

export function parseDesignation(given: string): Designation {
  const text = given.trim().toUpperCase();
  const named = /^\d+(\.0*)?$/.test(text) ? (REFERENCE_ANTENNAS[Number(text) - 1] ?? "") : text;
  if (named === "ND") return { columns: 1, rows: 1, height: 0.3, hasReflector: false, isOmni: true };
  const match = /^H(R?) ?(?:S|\(S\))?\s*(\d+) ?\/ ?(\d+) ?\/ ?(\d+(?:[.,]\d*)?|[.,]\d+)$/.exec(named);
  if (!match) throw new InputError(`${quote(given)} is not an antenna; expected a Table 1 number from 1 to 25, ND, or H, HR or HRS m/n/h, as in HR 4/4/0.5`);
  const [columns, rows, height] = match.slice(2).map((part) => Number(part.replace(",", ".")));
  if (Math.min(columns, rows) < 1 || Math.max(columns, rows) > MOST_DIPOLES || height < LEAST_HEIGHT || height > MOST_HEIGHT) {
    throw new InputError(`${quote(given)} is out of range; expected m and n from 1 to ${MOST_DIPOLES}, and h from ${LEAST_HEIGHT} to ${MOST_HEIGHT} wavelengths`);
  }
  return { columns, rows, height, hasReflector: match[1] === "R", isOmni: false };
}

export function referenceNumber({ columns, rows, height, hasReflector, isOmni }: Designation): number | undefined {
  const index = REFERENCE_ANTENNAS.map(parseDesignation).findIndex((type) =>
    type.columns === columns && type.rows === rows && type.height === height && type.hasReflector === hasReflector && type.isOmni === isOmni);
  return index < 0 ? undefined : index + 1;
}

export function formatDesignation({ columns, rows, height, reflector, slewDeg, isOmni }: Curtain): string {
  return isOmni ? "ND" : `H${reflector === "none" ? "" : "R"}${slewDeg === 0 ? "" : "S"} ${columns}/${rows}/${Number.isInteger(height) ? height.toFixed(1) : height}`;
}

/** Table 1 names no reflector for types 15 to 18. Their printed gains are those of a tuned one. */
function defaultReflector(designation: Designation): Reflector {
  return !designation.hasReflector ? "none" : designation.columns === 1 && referenceNumber(designation) ? "tuned" : "screen";
}

/** `values` has every numeric input of CURTAIN_INPUTS. */
export function makeCurtain(designation: Designation, reflector: Reflector | undefined, values: Record<string, number>): Curtain {
  if (reflector === "tuned-end" && designation.columns % 2 === 1) {
    throw new InputError(`end feed (reflector tuned-end) joins dipoles in pairs, so it needs an even m, not ${designation.columns}; an odd m allows screen, tuned or none`);
  }
  if (designation.isOmni && (reflector ?? "none") !== "none") throw new InputError(`ND has no reflector; expected none or an empty cell, not ${reflector}`);
  return {
    ...designation, reflector: reflector ?? defaultReflector(designation), frequencyRatio: values.frequency_ratio, slewDeg: values.slew_deg,
    designFrequencyMhz: values.design_frequency_mhz, groundPermittivity: values.ground_permittivity, groundConductivitySM: values.ground_conductivity_s_m,
  };
}

export type Band = "multi" | "dual" | "single";
const RATIO_RANGES: Record<Band, [number, number]> = { multi: [0.6, 1.4], dual: [0.9, 1.1], single: [1, 1] };

/** Where an antenna is used beyond Annex 2, §1 and §3. Table 1 has end-fed antennas as single-band. */
export function rangeWarnings({ columns, reflector, frequencyRatio, slewDeg }: Curtain, band: Band = reflector === "tuned-end" ? "single" : "multi"): string[] {
  const [low, high] = RATIO_RANGES[band];
  const [mostSlewDeg, kind] = columns === 1 ? [0, "one dipole in each row"] : reflector === "tuned-end" ? [15, "end feed"]
    : columns < 4 ? [15, "fewer than four dipoles in each row"] : [30, "four or more centre-fed dipoles in each row"];
  return [
    (frequencyRatio < low || frequencyRatio > high) && `the frequency ratio is outside BS.80's range for a ${band}-band antenna, ${low === high ? "its design frequency" : `${low} to ${high}`}`,
    Math.abs(slewDeg) > mostSlewDeg && (mostSlewDeg === 0 ? `an antenna with ${kind} cannot be slewed` : `the slew is beyond BS.80's limit of ±${mostSlewDeg}° for an antenna with ${kind}`),
  ].filter((warning) => typeof warning === "string");
}
