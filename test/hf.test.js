import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hfPattern } from "../dist/index.js";
import { HF_SUBJECT } from "../dist/jobs/antenna/hf.js";
import { Calculator } from "../dist/jobs/gain/calculator.js";
import { planGain } from "../dist/jobs/gain/plan.js";
import { SAMPLES, expectWithin, randomSource, refuses, scratchFolder, sharedEngine, succeeds, tableOf, vector } from "./support/index.js";

const file = scratchFolder();
const engine = sharedEngine();
const column = async (name, rows, options) => (await engine.gain("hf", tableOf(rows), options)).getChild(name);
const figures = (values) => HF_SUBJECT.describe(values, () => {}).json;
const PEAKS = vector("bs80-table2-peaks.csv");

describe("the Recommendation's tables", () => {
  test("Table 1", () => {
    const rows = vector("bs80-table1.csv");
    const found = rows.map((row) => figures({ antenna: String(row.number) }));
    expect(rows.map((row) => figures({ antenna: row.designation }))).toEqual(found);
    expect(found.map((each) => each.reflector)).toEqual(rows.map((row) => row.reflector));
    expectWithin(found.map((each) => each.peak_gain_dbi), rows, (row) => row.gain_dbi, 0.1);
    expectWithin(found.map((each) => each.elevation_deg), rows, (row) => row.elevation_deg, 1);
    expectWithin(found.map((each) => each.beamwidth_deg), rows, (row) => row.beamwidth_deg, 2);
  });

  test.each([4, 2])("Table 2, for m = %d", async (m) => {
    const [rows, antenna] = [vector("bs80-table2.csv"), `HRS ${m}/4/0.5`];
    expectWithin(await column("attenuation_db", rows, { antenna, azimuth_deg: 0 }), rows, (row) => row.attenuation_db, 0.15);
    const peaks = PEAKS.map(({ frequency_ratio }) => figures({ antenna, frequency_ratio }));
    expectWithin(peaks.map((peak) => peak.peak_gain_dbi), PEAKS, (row) => row[`gain_m${m}_dbi`], 0.1);
    expectWithin(peaks.map((peak) => peak.elevation_deg), PEAKS, (row) => row.elevation_deg, 0);
  });

  test("Tables 3a and 3b, where 29.4 at F = 1.4 and 150° is a misprint for 30.0", async () => {
    const rows = vector("bs80-table3.csv").map((row) =>
      ({ ...row, antenna: `HR ${row.m}/4/0.5`, elevation_deg: PEAKS.find((peak) => peak.frequency_ratio === row.frequency_ratio).elevation_deg }));
    const isMisprint = (row) => row.m === 4 && row.frequency_ratio === 1.4 && row.azimuth_deg === 150;
    expectWithin(await column("attenuation_db", rows), rows, (row) => (isMisprint(row) ? 30 : row.attenuation_db), 0.15);
  });

  test("Table 4 and its beams", async () => {
    const rows = vector("bs80-table4.csv");
    expectWithin(await column("attenuation_db", rows, { antenna: 3, elevation_deg: 9 }), rows, (row) => row.attenuation_db, 0.15);
    for (const { slew_deg, width_deg, effective_slew_deg, ...edges } of vector("bs80-table4-beams.csv")) {
      const found = figures({ antenna: "3", slew_deg });
      expect(found).toMatchObject({ ...edges, beamwidth_deg: width_deg, effective_slew_deg, back_lobe_azimuth_deg: 180 - edges.azimuth_max_deg });
    }
  });

  test("type 25 is the same all round", () => {
    const gainAt = hfPattern("nd");
    expectWithin([0, 5, 10, 20, 30, 47, 60, 90].map((elevationDeg) => gainAt(77 * elevationDeg, elevationDeg).gainDbi), [-26.1, -10.17, -4.45, 0.64, 2.86, 3.9, 3.59, 2.64], (dbi) => dbi, 0.006);
  });

  test("the estimate of θmax", () => expect(figures({ antenna: "1" })).toMatchObject({ mean_height_wavelengths: 1.75, estimated_elevation_deg: expect.closeTo(7.3, 1) }));
});

describe("VOACAP", () => {
  test("its gains and peaks, with ground loss", async () => {
    const rows = vector("curtain-peer.csv");
    expectWithin(await column("gain_dbi", rows, { ground_loss: true, column: { antenna: "designation" } }), rows, (row) => row.gain_dbi, 0.05);
    const peaks = vector("curtain-peer-peaks.csv");
    const found = peaks.map((row) => figures({ ...row, antenna: row.designation, ground_loss: true }).peak_gain_dbi);
    expectWithin(found, peaks, (row) => row.peak_gain_dbi, 0.005);
  });

  const readType13 = (path) => {
    const lines = readFileSync(path, "utf8").split(/\r?\n/).filter(Boolean);
    const gains = lines.slice(6).flatMap((line) => line.slice(9).trimEnd().match(/.{7}/g).map(Number));
    return { lines, gains, peakDbi: Math.max(...gains) };
  };
  const exported = () => succeeds(["antenna", "hf", "--antenna", "HR 4/4/0.5", "--design-frequency-mhz", 11.85, "--export", file("curtain.13")]) && readType13(file("curtain.13"));

  test("a Type 13 file reads alike by columns and by free scan, with absolute gains", () => {
    const { lines, gains, peakDbi } = exported();
    expect([lines.length, gains.length, ...lines.slice(1, 6).map(parseFloat)]).toEqual([3606, 32760, 4, 0, 13, 0, 11.85]);
    const scanned = lines.slice(6).join(" ").match(/-?\d+(\.\d+)?/g).map(Number);
    expect(scanned.filter((_, index) => index % 92 !== 0)).toEqual(gains);
    expect(scanned.filter((_, index) => index % 92 === 0)).toEqual([...Array(360).keys()]);
    expect(peakDbi).toBeCloseTo(21.5, 1);
  });

  test.skipIf(!SAMPLES)("our export has the attenuations of its sample", () => {
    const [ours, theirs] = [exported(), readType13(`${SAMPLES}/hf/voacap-sample.13`)];
    expectWithin(ours.gains.map((gain) => ours.peakDbi - gain), theirs.gains, (gain) => theirs.peakDbi - gain, 0.01);
  });
});

test.each([{}, { ground_loss: true, interference_floor: true }])("the kernel against the model, for mixed antennas, with %j", async (options) => {
  const { between, pick, whole, nudge } = randomSource(Object.keys(options).length);
  const antennas = Array.from({ length: 60 }, (_, index) => {
    const m = pick([1, 2, 4, whole(1, 16)]);
    const values = {
      reflector: index === 0 ? "none" : pick(["screen", "tuned", "none", m % 2 ? "screen" : "tuned-end"]), frequency_ratio: pick([1, 2, between(0.25, 4), between(0.6, 1.4)]),
      slew_deg: pick([0, 30, between(-90, 90)]), design_frequency_mhz: between(3, 26), ground_permittivity: pick([1, 4, 80]), ground_conductivity_s_m: pick([1e-6, 0.01, 5]),
    };
    const antenna = index === 0 ? "ND" : `HRS ${m}/${pick([1, 4, whole(1, 16)])}/${pick([0.05, 0.5, 5, between(0.1, 2).toFixed(2)])}`;
    return { values: { antenna, ...values }, gainAt: hfPattern(antenna, { ...values, ...options }) };
  });
  const chosen = Array.from({ length: 100_000 }, () => pick(antennas));
  const rows = chosen.map(({ values }) => ({
    ...values, azimuth_deg: pick([between(-360, 360), whole(0, 360), pick([0, 30, 90, 180, 270, values.slew_deg]) + nudge()]),
    elevation_deg: pick([between(0, 90), whole(0, 90), Math.min(90, Math.abs(pick([0, 30, 90]) + nudge()))]),
  }));
  const result = await engine.gain("hf", tableOf(rows), options);
  const expected = rows.map((row, index) => chosen[index].gainAt(row.azimuth_deg, row.elevation_deg));
  expectWithin(result.getChild("gain_dbi"), rows, (_, index) => expected[index].gainDbi, 0.001);
  expectWithin(result.getChild("attenuation_db"), rows, (_, index) => expected[index].attenuationDb, 0.001);
});

test("each distinct antenna is surveyed once, and no row is left to the model", async () => {
  const calculator = await Calculator.create(planGain("hf", ["slew_deg"], { antenna: "3", azimuth_deg: 0, elevation_deg: 9 }, "."), () => {});
  const slews = Float64Array.from({ length: 50_000 }, (_, row) => (row % 200) / 10);
  calculator.calculate(slews.length, [slews], [0, 1].map(() => new Float64Array(slews.length)));
  expect([calculator.evaluator.kernel.surveys, calculator.redoneRows]).toEqual([200, 0]);
});

test("the 222 mV/m rule lifts a high-gain antenna at its main lobe's elevations only, and can be adjusted", () => {
  const gainOf = (antenna, elevationDeg, options) => hfPattern(antenna, { interference_floor: true, ...options })(90, elevationDeg).gainDbi;
  expect(gainOf(3, 9)).toBeCloseTo(2.156, 3);
  expect(gainOf(3, 20)).toBeCloseTo(21.507 - 30, 2);
  expect(gainOf(3, 20, { main_lobe_db: 20 })).toBeCloseTo(2.156, 3);
  expect(gainOf(15, 17)).toBeLessThan(0);
  expect(gainOf(15, 17, { high_gain_dbi: 10 })).toBeCloseTo(2.156, 3);
  expect(hfPattern(3, { interference_floor: true })(0, 9).gainDbi).toBeCloseTo(21.507, 3);
});

test.each([
  [{ antenna: "3", frequency_ratio: 1.4, slew_deg: -30 }, /^$/], [{ antenna: "3", frequency_ratio: 1.5 }, /0\.6 to 1\.4/], [{ antenna: "3", slew_deg: 35 }, /±30°/],
  [{ antenna: "9", slew_deg: 20 }, /±15°/], [{ antenna: "3", reflector: "tuned-end", slew_deg: 20 }, /±15°.*end feed/], [{ antenna: "3", band: "dual", frequency_ratio: 1.2 }, /0\.9 to 1\.1/],
  [{ antenna: "15", slew_deg: 5 }, /cannot be slewed/],
])("%j warns %s", (values, warning) => expect(figures(values).warnings.join()).toMatch(warning));

test.each([[4000, 35, [1, 2, 3, 4]], [4000, 70, [7, 8, 9, 10]], [500, 270, [25]], [1500, 30, [5, 6]]])("for %d km and %d°, types %j", (distance_km, sector_deg, numbers) => {
  const { antennas, advice } = figures({ distance_km, sector_deg });
  expect(antennas.map(({ number }) => number)).toEqual(numbers);
  expect(advice.join()).toMatch(/very narrow.*Rhombic/);
});

test("designations as people write them", () => {
  for (const antenna of ["HRS 2/4/0,5", "HR(S) 2/4/.5", "hr2/4/0.50", "09"]) expect(figures({ antenna }).number).toBe(9);
});

test.each([
  ["HR 4/4,,0,9", /line 3.*1 to 25, ND, or H, HR or HRS m\/n\/h/], ["26,,0,9", /1 to 25/], ["HR 3/4/0.5,tuned-end,0,9", /line 3.*even m/],
  ["3,,0,-1", /elevation_deg.*0 to 90/], ["3,mesh,0,1", /screen, tuned, tuned-end or none/], [",,0,1", /line 3.*antenna/],
])("the row %s is told what is allowed", (row, message) => refuses(["gain", "hf", file("bad.csv", `antenna,reflector,azimuth_deg,elevation_deg\n3,,0,9\n${row}\n`)], message));
