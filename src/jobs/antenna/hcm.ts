import { InputError, at } from "../../common/errors.js";
import { flagOf, rounded } from "../../common/words.js";
import { CutLibrary } from "../../formats/patterns/read.js";
import type { Code } from "../../models/hcm/code.js";
import { cutAttenuationDb, fieldToDb, isCode, peakOf, type Cut } from "../../models/hcm/cut.js";
import { DATA_SHEET_INPUTS, hcmCodesFromDataSheet } from "../../models/hcm/data-sheet.js";
import { CUT_INPUTS } from "../../models/hcm/inputs.js";
import type { Value } from "../../models/inputs.js";
import { exportTable, wholeNumbers, type Subject } from "./portrait.js";

const decibelsOf = (field: number): string => `${fieldToDb(Math.max(0.01, field)).toFixed(1)} dB`;

function shapeWords({ shape, family, halfWidthDeg, tiltDeg }: Code): string {
  const width = `half power at ±${halfWidthDeg}°`;
  switch (shape.kind) {
    case "circle": return "non-directional: no attenuation at any angle";
    case "lobe": return `one lobe, ${width}, which ends at ±${1.5 * shape.halfWidthDeg}°`;
    case "notch": return `${shape.lobes === 1 ? "one notch, at 180°," : `${shape.lobes} equal lobes, with notches between them`} ${decibelsOf(shape.depth)} deep`;
    case "power": return `a cosine-power beam, ${width}; ${family === "TA" ? "the antenna's elevation is its electrical tilt" : `electrically tilted ${tiltDeg}° down`}`;
    case "ellipse": {
      const lobes = shape.secondLobeDeg === undefined ? "an elliptical lobe" : `two elliptical lobes, the second ${shape.secondLobeDeg}° clockwise from the first`;
      return `${lobes}, ${width}${shape.rear >= 0.01 ? `, ${decibelsOf(shape.rear)} down to the rear` : ""}`;
    }
  }
}

function codeWords(code: Code): string {
  if (code.family === "ND") return shapeWords(code);
  return `${shapeWords(code)}; never more than ${decibelsOf(code.floor)} down${code.innerFloor ? `, or ${decibelsOf(code.innerFloor)} between the lobes` : ""}`;
}

/** Between the half-power points on either side of the peak. */
function beamwidthDegOf(cut: Cut, [peakDeg, peakDb]: readonly [number, number]): number {
  const [left, right] = [-1, 1].map((side) => {
    let hundredths = 0;
    while (hundredths < 36000 && cutAttenuationDb(cut, peakDeg + (side * (hundredths + 0.5)) / 100) < peakDb + 10 * Math.log10(2)) hundredths++;
    return hundredths;
  });
  return Math.min(360, (left + right) / 100);
}

function figuresOf(cut: Cut, isVertical: boolean): { words: string; figures: object } {
  const peak = isCode(cut) ? ([0, 0] as const) : peakOf(cut);
  const [beamwidthDeg, frontToBackDb] = [beamwidthDegOf(cut, peak), rounded(cutAttenuationDb(cut, peak[0] + 180) - peak[1], 2)];
  const peakDeg = isVertical ? 0 - (isCode(cut) ? cut.tiltDeg : peak[0]) : peak[0];
  const words = isCode(cut) ? codeWords(cut) : `measured: peak at ${isVertical ? "elevation" : "azimuth"} ${peakDeg}°, half-power width ${beamwidthDeg}°, front-to-back ${frontToBackDb} dB`;
  return { words, figures: { description: words, [isVertical ? "peak_elevation_deg" : "peak_azimuth_deg"]: peakDeg, beamwidth_deg: beamwidthDeg, front_to_back_db: frontToBackDb } };
}

function patternsFrom(values: Record<string, Value>): (string | undefined)[] {
  const { beamwidth_deg: beamwidthDeg, front_to_back_db: frontToBackDb, vertical_beamwidth_deg: verticalBeamwidthDeg, tilt_deg: tiltDeg } = values as Record<string, number | undefined>;
  const given = [values.h_pattern, values.v_pattern] as (string | undefined)[];
  const figure = Object.keys(DATA_SHEET_INPUTS).find((name) => name in values);
  if (given.some((pattern) => pattern !== undefined)) {
    if (figure) throw new InputError(`${flagOf(figure)} builds a code, so it cannot go with a pattern that is given`);
    return given;
  }
  if (beamwidthDeg === undefined) throw new InputError("give a code or a pattern file with --h-pattern or --v-pattern, or build codes from --beamwidth-deg and --front-to-back-db");
  const { horizontal, vertical } = hcmCodesFromDataSheet({ beamwidthDeg, frontToBackDb, verticalBeamwidthDeg, tiltDeg });
  return [horizontal, vertical];
}

export const HCM_SUBJECT: Subject = {
  summary: "an Annex 6 code, a measured pattern, or codes built from a data sheet",
  inputs: { ...CUT_INPUTS, ...DATA_SHEET_INPUTS, encoding: { kind: "text", help: "a pattern file's text encoding, such as windows-1250; by default it is recognised" } },
  positional: "h_pattern",
  exportHelp: "write both cuts as a CSV, Arrow or Parquet table",
  examples: ["--h-pattern 030EA05 --v-pattern 070PF05 --plot codes.svg", "--beamwidth-deg 65 --front-to-back-db 25 --vertical-beamwidth-deg 7 --tilt-deg 4"],
  describe(values, notify) {
    const warnings: string[] = [];
    const library = new CutLibrary({ encoding: values.encoding as string | undefined, notify: (warning) => warnings.push(warning) && notify(warning) });
    const texts = patternsFrom(values);
    const path = texts.map((text) => library.pathOf(text ?? "", ".")).find((each) => each !== undefined);
    const measured = path === undefined ? undefined : library.antenna(path);
    // One file describes both planes.
    if (measured?.vertical && texts[1] === undefined) texts[1] = texts[0];
    const planes = (["horizontal", "vertical"] as const).flatMap((plane, index) => {
      const cut = texts[index] === undefined ? undefined : at(flagOf(Object.keys(CUT_INPUTS)[index]), () => library.cut(texts[index]!, plane, "."));
      return cut ? [{ plane, cut, name: isCode(cut) ? cut.text : texts[index]!, ...figuresOf(cut, index === 1) }] : [];
    });
    const { format, name, gainDbi, frequencyMhz } = measured ?? {};
    const title = name ?? [...new Set(planes.map((each) => each.name))].join(" with ");
    const facts = [format && ["Format", format], gainDbi !== undefined && ["Peak gain", `${rounded(gainDbi, 2)} dBi`], frequencyMhz && ["Frequency", `${frequencyMhz} MHz`]];
    const isTilted = planes.some(({ plane, cut }) => plane === "vertical" && isCode(cut) && cut.shape.kind === "power");
    return {
      title,
      rows: [...facts.filter((fact) => Array.isArray(fact)), ...planes.map(({ plane, cut, words }) => [plane === "vertical" ? "Vertical" : "Horizontal", isCode(cut) ? `${cut.text}: ${words}` : words])],
      notes: isTilted ? ["TA and Px codes are for the Land Mobile Service: use them with gain hcm --method 8a."] : [],
      json: {
        ...Object.fromEntries(planes.flatMap((each) => [[`${each.plane[0]}_pattern`, each.name], [each.plane, each.figures]]) as [string, unknown][]),
        format, name, gain_dbi: gainDbi && rounded(gainDbi, 6), frequency_mhz: frequencyMhz, warnings,
      },
      plot: async () => (await import("../../report/antennas.js")).cutsFigure(title, planes.map(({ plane, cut }) =>
        ({ plane, curves: [{ label: plane, cut, directionDeg: plane === "vertical" && isCode(cut) ? cut.tiltDeg : 0 }] }))),
      export: (file) => exportTable(file, ["angle_deg", ...planes.map(({ plane }) => `${plane[0]}_attenuation_db`)], wholeNumbers(0, 3599).map((tenths) =>
        [tenths / 10, ...planes.map(({ plane, cut }) => cutAttenuationDb(cut, tenths / 10 - (plane === "vertical" && isCode(cut) ? cut.tiltDeg : 0)))])),
    };
  },
};
