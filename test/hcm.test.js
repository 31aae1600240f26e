import { describe, expect, test } from "vitest";
import { checkHcmCode, hcmAttenuationDb, hcmCodeField, hcmCodesFromDataSheet, hcmLinkElevationDeg, readPatternFile } from "../dist/index.js";
import { parseCode } from "../dist/models/hcm/code.js";
import { combine8b } from "../dist/models/hcm/fixed.js";
import { combine8a } from "../dist/models/hcm/mobile.js";
import { jaggedPattern, randomCode } from "./support/hcm.js";
import { expectWithin, parseCsv, randomSource, refuses, scratchFolder, sharedEngine, succeeds, tableOf, vector } from "./support/index.js";

const file = scratchFolder();
const engine = sharedEngine();
const attenuations = async (rows, options) => (await engine.gain("hcm", tableOf(rows), options)).getChild("attenuation_db");
/** A code such as 030EA05 is no number, but some are to a CSV reader. */
const codeVector = (name) => vector(name, (column) => !/code|pattern/.test(column));
const directionsOf = (row) => ({
  antennaAzimuthDeg: row.antenna_azimuth_deg, antennaElevationDeg: row.antenna_elevation_deg, linkAzimuthDeg: row.link_azimuth_deg, linkElevationDeg: row.link_elevation_deg,
});

describe("outside figures", () => {
  test("the reference program's patterns", async () => {
    const rows = codeVector("hcm-patterns.csv");
    expectWithin(rows.map((row) => hcmCodeField(row.code, row.angle_deg)), rows, (row) => row.rho, 1e-7);
    const level = rows.map((row) => ({ h_pattern: row.code, hda_deg: row.angle_deg }));
    const result = await engine.gain("hcm", tableOf(level), { v_pattern: "000ND00", vda_deg: 0, details: true });
    expectWithin(result.getChild("h_attenuation_db"), rows, (row) => -20 * Math.log10(row.rho), 0.001);
  });

  test("the reference program's Annex 8A", async () => {
    const rows = codeVector("hcm-8a.csv");
    expectWithin(rows.map((row) => hcmAttenuationDb(row.h_code, row.v_code, directionsOf(row), "8a")), rows, (row) => row.attenuation_db, 1e-5);
    expectWithin(await attenuations(rows, { method: "8a", column: { h_pattern: "h_code", v_pattern: "v_code" } }), rows, (row) => row.attenuation_db, 0.001);
  });

  test("Annex 8B", async () => {
    const rows = codeVector("hcm-8b.csv");
    const result = await engine.gain("hcm", tableOf(rows), { details: true });
    expectWithin(result.getChild("attenuation_db"), rows, (row) => row.attenuation_db, 0.001);
    expectWithin(result.getChild("tda_deg"), rows, (row) => row.tda_deg, 1e-5);
  });

  test("the reference program's missing wrap is corrected", async () => {
    const link = (antenna_azimuth_deg, link_azimuth_deg) => ({ antenna_azimuth_deg, link_azimuth_deg, antenna_elevation_deg: 0, link_elevation_deg: 0 });
    expectWithin(await attenuations([link(355, 5), link(5, 355)], { h_pattern: "030LA05", v_pattern: "070TA05", method: "8a" }), [0.04, 0.04], (db) => db, 0.002);
  });
});

describe("codes", () => {
  test("exactly 43 859 of the 676 000 combinations are valid", () => {
    let valid = 0;
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    for (let index = 0; index < 676_000; index++) {
      const code = `${String(index % 1000).padStart(3, "0")}${String.fromCharCode(65 + (Math.floor(index / 1000) % 26), 65 + Math.floor(index / 26_000))}05`;
      try {
        valid += Number(checkHcmCode(code) === code);
      } catch {
        continue;
      }
    }
    Error.stackTraceLimit = stackTraceLimit;
    expect(valid).toBe(43_859);
  });

  test("what the reference program refuses is refused, but for lower case and blanks", () => {
    for (const { code, reason } of codeVector("hcm-refused-codes.csv")) {
      if (/lower case|blank/.test(reason)) expect(checkHcmCode(code)).toBe(code.toUpperCase().trim() || "000ND00");
      else expect(() => checkHcmCode(code), code).toThrow(/not an Annex 6 code/);
    }
  });

  test.each([["066EA00", /half-power angle.*1 to 65/], ["101KA00", /notch.*0 to 100/], ["330VJ00", /after V.*A to I/], ["030XX00", /letters/], ["030EAO5", /last two/], ["7.5EA05", /first three/]])(
    "%s is told what is wrong", (code, message) => expect(() => checkHcmCode(code)).toThrow(message));

  test.each([
    [{ beamwidthDeg: 60, frontToBackDb: 26 }, "030EA05", "000ND00"],
    [{ beamwidthDeg: 65, frontToBackDb: 25, verticalBeamwidthDeg: 7, tiltDeg: 4 }, "033EA06", "035PE06"],
    [{ beamwidthDeg: 180, frontToBackDb: 37, verticalBeamwidthDeg: 14 }, "090LA02", "070TA02"],
    [{ beamwidthDeg: 360 }, "000ND00", "000ND00"],
  ])("the data sheet %j", (sheet, horizontal, vertical) => expect(hcmCodesFromDataSheet(sheet)).toEqual({ horizontal, vertical }));
});

describe("the kernel against the model", () => {
  const tables = [1, 2, 3].map((seed) => file(`jagged-${seed}.txt`, jaggedPattern(randomSource(seed))));
  const measured = new Map(tables.map((path) => [path, readPatternFile(path)]));
  const cutOf = (text, plane) => measured.get(text)?.[plane] ?? parseCode(text);

  function awkwardDeg({ pick, between, nudge, whole }, pattern) {
    const { halfWidthDeg = 5, shape } = measured.has(pattern) ? {} : parseCode(pattern);
    const edge = pick([0, 22.5, 30, 45, 60, 90, 180, 1.5 * halfWidthDeg, shape?.secondLobeDeg ?? 0, (shape?.secondLobeDeg ?? 0) + 90]);
    return pick([-1, 1]) * pick([edge + nudge(), edge + between(-2, 2), between(0, 4 * halfWidthDeg), between(0, 360), whole(0, 360)]);
  }

  function randomRows(seed, families) {
    const random = randomSource(seed);
    const { pick, between, nudge, next } = random;
    return Array.from({ length: 150_000 }, () => {
      const [h_pattern, v_pattern] = [undefined, families].map((allowed) => (next() < 0.1 ? pick(tables) : randomCode(random, allowed)));
      const [antenna_azimuth_deg, antenna_elevation_deg] = [pick([0, between(0, 360)]), pick([0, between(-15, 15), between(-90, 90)])];
      const riseDeg = pick([nudge(), awkwardDeg(random, v_pattern), awkwardDeg(random, v_pattern) - (measured.has(v_pattern) ? 0 : parseCode(v_pattern).tiltDeg)]);
      const link_azimuth_deg = antenna_azimuth_deg + pick([nudge(), awkwardDeg(random, h_pattern), awkwardDeg(random, h_pattern)]);
      return { h_pattern, v_pattern, antenna_azimuth_deg, antenna_elevation_deg, link_azimuth_deg, link_elevation_deg: Math.max(-90, Math.min(90, antenna_elevation_deg + (riseDeg % 100))), riseDeg };
    });
  }

  test("8B, with another antenna on every row", async () => {
    const rows = randomRows(1, "untilted").map(({ h_pattern, v_pattern, link_azimuth_deg, antenna_azimuth_deg, riseDeg }) =>
      ({ h_pattern, v_pattern, hda_deg: link_azimuth_deg - antenna_azimuth_deg, vda_deg: riseDeg }));
    const expected = rows.map((row) => combine8b(cutOf(row.h_pattern, "horizontal"), cutOf(row.v_pattern, "vertical"), row.hda_deg, row.vda_deg));
    const result = await engine.gain("hcm", tableOf(rows), { details: true });
    for (const [column, key] of [["attenuation_db", "attenuationDb"], ["h_attenuation_db", "horizontalDb"], ["v_attenuation_db", "verticalDb"]]) {
      expectWithin(result.getChild(column), rows, (_, index) => expected[index][key], 0.001);
    }
  });

  test("8A, with another antenna on every row", async () => {
    const rows = randomRows(2);
    expectWithin(await attenuations(rows, { method: "8a" }), rows, (row) => combine8a(
      cutOf(row.h_pattern, "horizontal"), cutOf(row.v_pattern, "vertical"), row.link_azimuth_deg - row.antenna_azimuth_deg, row.antenna_elevation_deg, row.link_elevation_deg,
    ).attenuationDb, 0.001);
  });

  test.each(["8b", "8a"])("paths by method %s, within sight and beyond the horizon", async (method) => {
    const { between, pick } = randomSource(3);
    const rows = Array.from({ length: 5000 }, () => ({
      antenna_azimuth_deg: between(0, 360), antenna_elevation_deg: between(-3, 3), link_azimuth_deg: between(0, 360),
      distance_km: between(2, 200), height_m: between(0, 2000), far_height_m: between(0, 2000), horizon_mrad: pick([NaN, between(-20, 50)]),
    }));
    const direct = (row) => (method === "8b" ? hcmLinkElevationDeg(row.distance_km, row.height_m, row.far_height_m) : (Math.atan2(row.far_height_m - row.height_m, 1000 * row.distance_km) * 180) / Math.PI);
    const elevationOf = (row) => (Number.isNaN(row.horizon_mrad) ? direct(row) : (0.18 * row.horizon_mrad) / Math.PI);
    const result = await engine.gain("hcm", tableOf(rows), { h_pattern: "215VB03", v_pattern: "108VA02", method, details: true });
    expectWithin(result.getChild("link_elevation_deg"), rows, elevationOf, 1e-9);
    expectWithin(result.getChild("attenuation_db"), rows, (row) => hcmAttenuationDb("215VB03", "108VA02", directionsOf({ ...row, link_elevation_deg: elevationOf(row) }), method), 0.001);
  });
});

describe("the command", () => {
  test("the link's elevation is the annex's", () => expect(hcmLinkElevationDeg(50, 100, 600)).toBeCloseTo(((0.01 - 50 / 17861.6) * 180) / Math.PI, 12));

  test("codes in any case, blanks, and files beside the input; the sign picks a pattern's side", () => {
    file("lopsided.txt", "0 1\n10 11\n180 20\n350 3\n");
    const input = file("links.csv", "h_pattern,v_pattern,hda_deg,vda_deg\n030ea05,,180,0\nlopsided.txt,,10,0\nlopsided.txt,,350,0\n,lopsided.txt,0,10\nlopsided.txt,,0,0\n");
    expect(parseCsv(succeeds(["gain", "hcm", input]).stdout).map((row) => row.attenuation_db)).toEqual([26.0206, 11, 3, 11, 0].map((db) => expect.closeTo(db, 3)));
  });

  test.each([
    ["030EA05,070TA05", /line 3.*v_pattern.*--method 8a/], ["066EA05,", /line 3.*h_pattern.*1 to 65/], ["gone.msi,", /line 3.*h_pattern.*gone\.msi.*no such file/],
  ])("the antenna %s is refused by row", (cells, message) => refuses(["gain", "hcm", file("bad.csv", `h_pattern,v_pattern,hda_deg,vda_deg\n,,1,1\n${cells},1,1\n`)], message));

  test("a path with neither a profile nor a horizon is refused", () => refuses([
    "gain", "hcm", file("path.csv", "distance_km,height_m,far_height_m,horizon_mrad\n,,,3\n10,,5,\n"),
    "--h-pattern", "030EA05", "--v-pattern", "", "--antenna-azimuth-deg", 0, "--antenna-elevation-deg", 0, "--link-azimuth-deg", 0,
  ], /line 3.*height_m/));
});
