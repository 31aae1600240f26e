// Patterns from the few figures that a data sheet or a licence gives.
import { InputError } from "../../common/errors.js";
import { checkKeys, checkValues, quantity, type Inputs } from "../inputs.js";
import { LEADING, formatCode } from "./code.js";
import { completeTable, type PatternTable, type TablePoint } from "./cut.js";

export const DATA_SHEET_INPUTS = {
  beamwidth_deg: quantity("horizontal width between the half-power points", "deg", 0.1, 360),
  front_to_back_db: quantity("front-to-back ratio, or the level of the highest side lobe", "dB", 0, 100),
  vertical_beamwidth_deg: quantity("vertical width between the half-power points", "deg", 0.1, 178),
  tilt_deg: quantity("electrical downtilt, in whole degrees", "deg", 0, 25),
} as const satisfies Inputs;

export interface DataSheet {
  beamwidthDeg: number;
  /** May be left out for an omnidirectional antenna with no vertical beamwidth. */
  frontToBackDb?: number;
  verticalBeamwidthDeg?: number;
  tiltDeg?: number;
}

/** Annex 6 §2.1. The nearest two digits, unless they would claim over 1 dB too much. */
function floorDigits(frontToBackDb: number): number {
  const percent = 10 ** (2 - frontToBackDb / 20);
  return Math.min(99, Math.round(percent) >= percent * 10 ** (-1 / 20) ? Math.round(percent) : Math.ceil(percent));
}

/** Widths are rounded up, so that a code claims no more than the antenna has. */
export function hcmCodesFromDataSheet(sheet: DataSheet): { horizontal: string; vertical: string } {
  checkKeys(sheet, ["beamwidthDeg", "frontToBackDb", "verticalBeamwidthDeg", "tiltDeg"]);
  const { beamwidthDeg, frontToBackDb, verticalBeamwidthDeg, tiltDeg } = sheet;
  checkValues(DATA_SHEET_INPUTS, { beamwidth_deg: beamwidthDeg, front_to_back_db: frontToBackDb ?? 0, vertical_beamwidth_deg: verticalBeamwidthDeg ?? 1, tilt_deg: tiltDeg ?? 0 });
  if (!Number.isInteger(tiltDeg ?? 0)) throw new InputError(`tilt_deg: ${tiltDeg} is not a whole number, which a Px code needs; leave it out for a TA code, whose tilt is the antenna's elevation`);
  if (tiltDeg !== undefined && verticalBeamwidthDeg === undefined) throw new InputError("tilt_deg needs vertical_beamwidth_deg (--vertical-beamwidth-deg)");
  const halfWidthDeg = Math.ceil(beamwidthDeg / 2 - 1e-9);
  const family = (["EA", "LA"] as const).find((each) => halfWidthDeg <= LEADING[each][1]);
  if (frontToBackDb === undefined && (family || verticalBeamwidthDeg !== undefined)) throw new InputError("a directional code needs front_to_back_db (--front-to-back-db)");
  const trailing = floorDigits(frontToBackDb ?? 0);
  const verticalLetters = tiltDeg === undefined ? "TA" : `P${String.fromCharCode(65 + tiltDeg)}`;
  return {
    horizontal: family ? formatCode(halfWidthDeg, family, trailing) : "000ND00",
    vertical: verticalBeamwidthDeg === undefined ? "000ND00" : formatCode(Math.ceil(5 * verticalBeamwidthDeg - 1e-9), verticalLetters, trailing),
  };
}

/** The envelope of a dish that is known by its gain alone; docs/sweep.md has its formulas. Below 15 dBi, no attenuation is claimed. */
export function envelopeFromGain(gainDbi: number): PatternTable {
  if (gainDbi < 15) return completeTable([[180, 0]]);
  const size = 10 ** ((gainDbi - 7.7) / 20);
  const firstLobeDbi = 2 + 15 * Math.log10(size);
  const sideLobeDbi = (angleDeg: number): number => (size > 100 ? 32 : 52 - 10 * Math.log10(size)) - 25 * Math.log10(angleDeg);
  const mainLobeEndDeg = (20 / size) * Math.sqrt(gainDbi - firstLobeDbi);
  const sideLobeStartDeg = size > 100 ? 15.85 * size ** -0.6 : 100 / size;
  const steps = Array.from({ length: 33 }, (_, index) => index / 32);
  return completeTable([
    ...steps.map((share): TablePoint => [share * mainLobeEndDeg, share ** 2 * (gainDbi - firstLobeDbi)]),
    ...steps.map((share) => sideLobeStartDeg * (48 / sideLobeStartDeg) ** share).map((angleDeg): TablePoint => [angleDeg, gainDbi - sideLobeDbi(angleDeg)]),
  ]);
}
