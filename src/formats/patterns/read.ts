// Pattern files, recognised by content: makers use every extension for every format.
import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { InputError, at } from "../../common/errors.js";
import { rounded } from "../../common/words.js";
import { parseCode } from "../../models/hcm/code.js";
import { cutAttenuationDb, peakOf, type Cut } from "../../models/hcm/cut.js";
import { readText, type TextOptions } from "../text/decode.js";
import type { MeasuredAntenna } from "./antenna.js";
import { MSI_SECTION, parseMsi } from "./msi.js";
import { parseNsma } from "./nsma.js";
import { isRadioMobile, parseRadioMobile } from "./radio-mobile.js";
import { parseTable } from "./table.js";

const LONGEST_LINE = 2000;

function orientationWarnings({ horizontal, vertical = horizontal, format }: MeasuredAntenna): string[] {
  const [[azimuthDeg, horizontalDb], [downDeg, verticalDb]] = [peakOf(horizontal), peakOf(vertical)];
  const [aheadDb, levelDb] = [cutAttenuationDb(horizontal, 0) - horizontalDb, cutAttenuationDb(vertical, 0) - verticalDb];
  const isSteep = vertical !== horizontal && Math.abs(Math.abs(downDeg) - 90) < 45 && levelDb > 3;
  return [
    isSteep && `its vertical cut peaks far from the horizon, ${90 - Math.abs(90 - Math.abs(downDeg))}° ${downDeg > 0 ? "below" : "above"} it, and is ${rounded(levelDb, 1)} dB down there; `
      + `its angles may not follow the ${format} convention, but were read as they stand`,
    aheadDb > 3 && `its horizontal cut peaks at ${azimuthDeg}°, and is ${rounded(aheadDb, 2)} dB down at 0°, which is taken as the antenna's azimuth`,
    Math.min(horizontalDb, verticalDb) >= 0.05 && `no cut reaches 0 dB; the least attenuation is ${rounded(Math.min(horizontalDb, verticalDb), 2)} dB`,
  ].filter((warning) => typeof warning === "string");
}

export function readPatternFile(path: string, options: TextOptions = {}): MeasuredAntenna {
  const lines = readText(path, "patternFileBytes", options).split("\n")
    .map((text, index) => ({ text: text.trim().slice(0, LONGEST_LINE), number: index + 1 })).filter(({ text }) => text !== "");
  const has = (shape: RegExp): boolean => lines.some(({ text }) => shape.test(text));
  const parse = has(MSI_SECTION) ? parseMsi : has(/^(PATCUT|REVNUM|ANTMAN):/i) ? parseNsma : isRadioMobile(lines) ? parseRadioMobile : parseTable;
  const antenna = at(path, () => parse(lines));
  antenna.warnings.push(...orientationWarnings(antenna));
  antenna.warnings.forEach((warning) => options.notify?.(`${path}: ${warning}`));
  return antenna;
}

/** Finds the cut that a cell names, a code or a file, and reads each file once. The same cell gives the same object. */
export class CutLibrary {
  private readonly codes = new Map<string, Cut>();
  private readonly files = new Map<string, MeasuredAntenna>();

  constructor(private readonly options: TextOptions) {}

  /** Text is a path if it has a folder or an extension, or is no code and names a file. */
  pathOf(cell: string, folder: string): string | undefined {
    const text = cell.trim();
    const path = isAbsolute(text) ? text : join(folder, text);
    return text !== "" && !/^\d{3}[a-z]{2}\d\d$/i.test(text) && (/[\\/]|\.[a-z]\w{0,4}$/i.test(text) && !/^\d\.\w{5}$/.test(text) || existsSync(path)) ? path : undefined;
  }

  antenna(path: string): MeasuredAntenna {
    if (!this.files.has(path)) this.files.set(path, readPatternFile(path, this.options));
    return this.files.get(path)!;
  }

  cut(cell: string, plane: "horizontal" | "vertical", folder: string): Cut {
    const path = this.pathOf(cell, folder);
    if (path === undefined) return this.codes.get(cell) ?? this.codes.set(cell, parseCode(cell)).get(cell)!;
    const cut = this.antenna(path)[plane];
    if (!cut) throw new InputError(`${path} has no vertical cut; give a code or another file`);
    return cut;
  }
}
