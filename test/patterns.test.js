import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { InputError, fitPatternFile, hcmCodeField, readPatternFile } from "../dist/index.js";
import { cutAttenuationDb, peakOf } from "../dist/models/hcm/cut.js";
import { SAMPLES, damagedCopies, expectWithin, projectFile, scratchFolder, succeeds } from "./support/index.js";

const file = scratchFolder();
const degrees = (from, count) => Array.from({ length: count }, (_, index) => from + index);
const signed = (angleDeg) => ((angleDeg + 540) % 360) - 180;

// One made-up antenna in every format. It is stronger clockwise than anticlockwise, and tilted 2° down.
const horizontalDb = (azimuthDeg) => Math.min(30, Math.abs(signed(azimuthDeg)) * (signed(azimuthDeg) > 0 ? 0.25 : 0.5));
const verticalDb = (downDeg) => Math.min(30, Math.abs(signed(downDeg - 2)) * 0.25);
const MSI = `NAME made up\nFREQUENCY 0.9 GHz\nGAIN 10\nHORIZONTAL 360\n${degrees(0, 360).map((a) => `${a} ${horizontalDb(a)}`).join("\n")}\nVERTICAL 360\n${degrees(0, 360).map((a) => `${a} ${verticalDb(a)}`).join("\n")}\n`;
const nsma = (units, gain, valueOf) => {
  const cut = (plane, polarisation, dbAt) => `PATCUT:,${plane}\nPOLARI:,${polarisation}\nNUPOIN:,361\nFSTLST:,-180,180\n${degrees(-180, 361).map((a) => `${a},${valueOf(dbAt(a))},`).join("\n")}\n`;
  return `REVNUM:,NSMA WG16.99.050\nGUNITS:,${units}\nMDGAIN:,${gain}\nPATFRE:,900\nNUMCUT:,3\n${cut("H", "H/V", () => 40)}${cut("H", "V/V", horizontalDb)}${cut("V", "V/V", (a) => verticalDb(-a))}ENDFIL:,EOF\n`;
};
const RADIO_MOBILE = [...degrees(0, 360).map(horizontalDb), ...degrees(-90, 360).map(verticalDb)].map((db) => -db).join("\r\n");
const TABLE = `Angle (deg),H,V\n${degrees(0, 360).map((a) => [a, horizontalDb(a), verticalDb(a)]).join("\n")}\n`;

describe("formats", () => {
  test.each([
    ["MSI", MSI, 12.15],
    ["MSI", Buffer.from(`\ufeff${MSI.replace("GAIN 10", "gain 10,5 dBi").replace(/(\d)\.(\d+)$/gm, "$1,$2").replaceAll(" ", "\t")}`, "utf16le"), 10.5],
    ["NSMA", nsma("DBI/DBR", 12, (db) => -db), 12],
    ["NSMA", nsma("DBD/DBI", 10, (db) => 12.15 - db), 12.15],
    ["NSMA", nsma("DBI/LIN", 12, (db) => 10 ** (-db / 20)), 12],
    ["Radio Mobile", RADIO_MOBILE, undefined],
    ["Radio Mobile", RADIO_MOBILE.replaceAll(".", ","), undefined],
    ["table", TABLE, undefined],
    ["table", TABLE.replace(/^(.*),(.*),(.*)$/gm, "$3,$1,$2"), undefined],
    ["table", TABLE.replace(/^.+$/gm, (line, offset) => `${line},${offset === 0 ? "Remarks" : "checked"}`), undefined],
    ["table", TABLE.replace(/.*/, "Angle in degrees, then both planes").replaceAll(",", " "), undefined],
    ["table", TABLE.replaceAll(",", ";").replaceAll(".", ","), undefined],
  ])("%s (%#) is recognised by content, with its vertical sign and gain unit", (format, content, gainDbi) => {
    const antenna = readPatternFile(file("pattern.txt", content));
    expect(antenna).toMatchObject({ format, warnings: [] });
    expect(antenna.gainDbi).toBe(gainDbi);
    expectWithin(degrees(-180, 361).map((a) => cutAttenuationDb(antenna.horizontal, a)), degrees(-180, 361), horizontalDb, 1e-9);
    expectWithin(degrees(-180, 361).map((a) => cutAttenuationDb(antenna.vertical, a)), degrees(-180, 361), verticalDb, 1e-9);
  });

  test("a table's second column of levels is vertical only if its header says so", () => {
    const { vertical, warnings } = readPatternFile(file("xpd.csv", "angle_deg,co_polar_db,cross_polar_db\n0,0,30\n180,40,60\n"));
    expect([cutAttenuationDb(vertical, 90), warnings]).toEqual([20, ['its column "cross_polar_db" is not used']]);
    expect(() => readPatternFile(file("two.csv", "angle_deg,low_band_db,high_band_db\n0,0,0\n180,40,60\n"))).toThrow(/line 1.*one headed vertical/);
  });

  test.each([
    ["relative fields", "Angle,Relative field\n0,1\n90,0.1\n180,0.01", 90, 20, 1],
    ["fields in per cent", "angle;E/Emax (%)\n0;100\n90;10\n180;0", -90, 20, 1],
    ["a step, beyond it", "angle,attenuation\n0,0\n10,10\n10,20\n90,20\n180,40", -10.01, 20, 0],
    ["a step, on it", "0 0\n10 30\n10 20\n180 40", 10, 20, 0],
    ["elevations", "elevation_deg,attenuation_db\n-90,30\n-10,3\n0,0\n10,20\n90,30", -10, 20, 1],
    ["planes named by their angles", "angle,elevation,azimuth\n0,0,0\n180,40,10", 90, 20, 0],
  ])("a table of %s", (_, text, downDeg, expectedDb, warningCount) => {
    const { vertical, warnings } = readPatternFile(file("table.csv", text));
    expect([cutAttenuationDb(vertical, downDeg), warnings.length]).toEqual([expect.closeTo(expectedDb, 6), warningCount]);
  });

  test.each([["0,1\n90,0.1\n180,0.01", /may be a linear ratio/], ["PK\x03\x04\xff", /workbook.*expected a text file/]])(
    "%j is refused", (text, message) => expect(() => readPatternFile(file("doubtful", Buffer.from(text, "latin1")))).toThrow(message));

  test("a table of one side is mirrored, and starts at 0 dB", () => {
    const { horizontal } = readPatternFile(file("side.csv", "10,20\n180,54\n"));
    expect([-5, 0, 95, 265].map((angleDeg) => cutAttenuationDb(horizontal, angleDeg))).toEqual([10, 0, 37, 37]);
  });

  test.each([
    [MSI.slice(0, 3000), /cut short/], [MSI.replace("\n7 1.75", "\n7 x"), /line 12: found "7 x"/], [nsma("DBI/DBR", 1, (db) => -db).slice(0, 9000), /cut short|line/],
    [RADIO_MOBILE.slice(0, 2000), /Radio Mobile file has 360/], ["hello\n", /no pattern file/], ["angle (rad),loss\n0,0\n1,3\n", /in degrees/],
  ])("bad file %# is refused", (content, message) => expect(() => readPatternFile(file("bad", content))).toThrow(message));

  test.each([MSI, nsma("DBI/DBR", 12, (db) => -db), RADIO_MOBILE, TABLE])("damaged copies (%#) give a clear error, or a sound table", (text) => {
    for (const { bytes } of damagedCopies(Buffer.from(text), 300, 8)) {
      let antenna;
      try {
        antenna = readPatternFile(file("damaged", bytes));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        continue;
      }
      const { anglesDeg, attenuationsDb } = antenna.horizontal;
      expect(anglesDeg.every((angleDeg, index) => !(angleDeg <= anglesDeg[index - 1]) && attenuationsDb[index] >= 0)).toBe(true);
    }
  });
});

function excessDb(code, directionDeg, table, fromDeg = -180, toDeg = 180) {
  let worstDb = -Infinity;
  for (let angleDeg = fromDeg; angleDeg <= toDeg; angleDeg += 0.0125) {
    worstDb = Math.max(worstDb, -20 * Math.log10(hcmCodeField(code, angleDeg - directionDeg)) - cutAttenuationDb(table, angleDeg));
  }
  return worstDb;
}

function expectRuleKept(path) {
  const [fit, { horizontal, vertical }] = [fitPatternFile(path), readPatternFile(path)];
  for (const each of fit.horizontal) expect(excessDb(each.code, each.direction_deg, horizontal)).toBeLessThanOrEqual(1);
  for (const each of fit.vertical) expect(excessDb(each.code, -each.direction_deg, vertical)).toBeLessThanOrEqual(1);
  expect(fit.horizontal[0].worst_excess_db).toBeCloseTo(excessDb(fit.h_pattern, fit.azimuth_offset_deg, horizontal), 1);
  return fit;
}

describe("fitting", () => {
  const panel = projectFile("data/examples/panel.msi");

  test.each([["030EA05", 40], ["020CB00", 0], ["445WD25", -100], ["002EA01", 0]])("an antenna that is %s, turned %d°, gets a code that claims at least as much", (code, turnDeg) => {
    const angles = degrees(0, 1800).map((index) => index / 5);
    const dbAt = (angleDeg) => -20 * Math.log10(hcmCodeField(code, angleDeg - turnDeg));
    const fit = expectRuleKept(file("exact.txt", angles.map((angleDeg) => `${angleDeg} ${Math.abs(dbAt(angleDeg)).toFixed(4)}`).join("\n")));
    expect(fit.horizontal[0].mean_attenuation_db).toBeGreaterThanOrEqual(angles.reduce((sum, angleDeg) => sum + dbAt(angleDeg), 0) / 1800 - 0.01);
  });

  test("a downtilt is a negative elevation", () => {
    expect(expectRuleKept(panel)).toMatchObject({ elevation_deg: -4 });
    expect(fitPatternFile(panel, { method: "8b" }).vertical.some(({ code }) => code.includes("TA"))).toBe(false);
  });

  test("a sector frees the other directions, and may cross north", () => {
    const { horizontal } = readPatternFile(panel);
    const fit = JSON.parse(succeeds(["fit", panel, "--sector", "150:210", "--sector", "350:10", "--json", "--plot", file("fit.svg")]).stdout);
    for (const sector of [[150, 210], [-10, 10]]) expect(excessDb(fit.h_pattern, fit.azimuth_offset_deg, horizontal, ...sector)).toBeLessThanOrEqual(1);
    expect(excessDb(fit.h_pattern, fit.azimuth_offset_deg, horizontal)).toBeGreaterThan(1);
    expect(readFileSync(file("fit.svg"), "utf8")).toContain(fit.h_pattern);
  });
});

describe.skipIf(!SAMPLES)("real files", () => {
  // By the start of the name: the angle of the vertical peak below the horizon, the gain, and the warning if the file is at fault.
  const FACTS = [
    ["80010465", 2, 5.25], ["AM-V5G", -2, undefined, /cuts differ/], ["AMB4520", 4, 18.61, /peaks at 31°/], ["B800A065", 4, 15.75], ["DB413", 0, undefined, /cuts differ/],
    ["RI 763", 1, 18.5], ["SV460", 0, 17.15], ["TQJ-8010-9011DT0_0791_CO_P45_00T.msi.adf", -1, 10, /declares relative/], ["TQJ", -90, 10, /far from the horizon/],
    ["anonymous", 0, 9.84, /no cut reaches 0 dB/], ["generic", 0, undefined, /cuts differ/], ["panel", 0, undefined, /cuts differ/],
  ];

  test.each(SAMPLES ? readdirSync(`${SAMPLES}/patterns`).filter((name) => !name.endsWith(".md")) : ["none"])("%s loads, and its fit keeps the 1 dB rule", (name) => {
    const [, downDeg, gainDbi, warning] = FACTS.find(([start]) => name.startsWith(start));
    const antenna = readPatternFile(`${SAMPLES}/patterns/${name}`);
    expect(peakOf(antenna.vertical)[0]).toBe(downDeg);
    expect(antenna.gainDbi).toEqual(gainDbi && expect.closeTo(gainDbi, 9));
    expect(antenna.warnings.join()).toMatch(warning ?? /^$/);
    expectRuleKept(`${SAMPLES}/patterns/${name}`);
  });
});
