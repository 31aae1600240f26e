import { readFileSync } from "node:fs";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { bo1443GainDbi, fitPatternFile, hcmCodeField, hcmCodesFromDataSheet, hfPattern } from "../dist/index.js";
import { expectWithin, projectFile, readCsv, refuses, scratchFolder, succeeds } from "./support/index.js";

const file = scratchFolder();
const panel = projectFile("data/examples/panel.msi");
const figuresOf = (...args) => JSON.parse(succeeds(["antenna", ...args, "--json"]).stdout);

test("a dish's figures", () => {
  expect(figuresOf("bo1443", "--d-over-lambda", 11)).toMatchObject({ peak_gain_dbi: expect.closeTo(28.928, 3), main_lobe_end_deg: expect.closeTo(8.783, 3), depends_on_theta: true });
  expect(figuresOf("s1428", "--d-over-lambda", 1000)).toMatchObject({ peak_gain_dbi: expect.closeTo(68.4), first_side_lobe_dbi: expect.closeTo(44), depends_on_theta: false });
});

test("a code's figures, and a code from a data sheet", () => {
  expect(figuresOf("hcm", "030ea05")).toMatchObject({ h_pattern: "030EA05", horizontal: { beamwidth_deg: 60, front_to_back_db: 26.02 } });
  expect(figuresOf("hcm", "--beamwidth-deg", 60, "--front-to-back-db", 26, "--vertical-beamwidth-deg", 14, "--tilt-deg", 5)).toMatchObject({ h_pattern: "030EA05", v_pattern: "070PF05" });
});

test("a curtain's figures are those of Table 1", () => {
  expect(figuresOf("hf", 3)).toMatchObject({ designation: "HR 4/4/0.5", elevation_deg: 9, back_lobe_azimuth_deg: 180, mean_height_wavelengths: 1.25 });
});

test("exports hold the patterns", () => {
  succeeds(["antenna", "bo1443", "--d-over-lambda", 18, "--export", file("dish.csv")]);
  const dish = readCsv(file("dish.csv"));
  expectWithin(dish.map((row) => row.gain_dbi), dish, (row) => bo1443GainDbi(18, row.phi_deg, row.theta_deg), 0.001);
  succeeds(["antenna", "hcm", "445WD25", "--export", file("code.csv")]);
  const code = readCsv(file("code.csv"));
  expectWithin(code.map((row) => row.h_attenuation_db), code, (row) => -20 * Math.log10(hcmCodeField("445WD25", row.angle_deg)), 0.001);
});

test.each([
  ["Rear lobes", ["antenna", "bo1443", "--d-over-lambda", 18]],
  ["Sky map", ["antenna", "hf", "ND"]],
  ["<b>&", ["antenna", "hcm", file("named.msi", readFileSync(panel, "utf8").replace(/NAME.*/, "NAME <b>&"))]],
  ["measured", ["fit", panel]],
])("a plot is sound SVG that says %s", (words, args) => {
  succeeds([...args, "--plot", file("plot.svg")]);
  const [svg, parser, texts] = [readFileSync(file("plot.svg"), "utf8"), new SaxesParser(), []];
  parser.on("text", (text) => texts.push(text));
  parser.write(svg).close();
  expect(texts.join(" ")).toContain(words);
  expect(svg).not.toMatch(/[ ",LM]NaN|Infinity|<b>/);
});

test("help gives each input its own unit", () => {
  expect(succeeds(["sweep", "--help"]).stdout.replace(/\s+/g, " ")).toMatch(/radius of the Earth \(1,000 to 1,000,000,000 km.*channel \(0\.000001 to/);
});

test("what is missing or misspelt is named", () => {
  refuses(["antenna", "bo1443", "--diameter-m", 0.6], "--frequency-ghz");
  refuses(["antenna", "hcm", "066EA05"], "1 to 65");
  expect(() => hfPattern(3, { slewDeg: 15 })).toThrow("did you mean slew_deg?");
  expect(() => fitPatternFile(panel, { sector: ["0:90"] })).toThrow("did you mean sectors?");
  expect(() => hcmCodesFromDataSheet({ beamwidthDeg: 60, frontToBackDb: 20, tilt: 3 })).toThrow("not an option");
});
