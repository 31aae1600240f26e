import { execSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { chromium } from "playwright-core";
import { describe, expect, test } from "vitest";
import { findLimit } from "../dist/jobs/simulate/limits.js";
import { curveLevelDb, curveMarginDb, testPoint } from "../dist/models/epfd/statistics.js";
import { expectWithin, readCsv, scratchFolder, sharedEngine, succeeds } from "./support/index.js";

const file = scratchFolder();
const engine = sharedEngine();
const station = (changes) => ({ name: "a", lat_deg: 48.85, lon_deg: 2.35, gso_lon_deg: 19.2, pattern: "bo1443", diameter_m: 0.6, ...changes });
const scenario = (changes) => ({
  frequency_ghz: 11.7, constellation: { shells: [{ altitude_km: 1200, inclination_deg: 87.9, planes: 6, satellites_per_plane: 10 }] },
  emission: { pfd_dbw_m2: -175 }, stations: [station()], time: { step_s: 0.4, steps: 600_000 }, ...changes,
});

describe("limits", () => {
  test.each([
    ["bo1443", 0.6, 12, "22-1D"], ["s1428", 0.6, 11, "22-1A"], ["s1428", 2, 18, "22-1B"], ["s1428", 0.9, 20, "22-1C"],
    ["bo1443", 0.6, 11, undefined], ["bo1443", 0.65, 12, undefined], ["s1428", 1, 19, undefined],
  ])("%s, %d m, %d GHz is in table %s", (pattern, diameter_m, frequencyGhz, table) => {
    expect(findLimit(station({ pattern, diameter_m }), frequencyGhz, 40)?.table).toBe(table);
  });

  test.each([["bo1443", 1.8, -60, -162.125], ["bo1443", 3, 70, -165.3], ["s1428", 1.2, 10, -160], ["bo1443", 1.2, 70, undefined], ["s1428", 0.6, 70, undefined]])(
    "%s, %d m, at latitude %d has the 100 percent limit %s", (pattern, diameter_m, lat_deg, levelDb) => {
      expect(findLimit(station({ pattern, diameter_m, lat_deg }), 12, 40).latitudeLimitDb).toBe(levelDb);
    });

  test("the curve is logarithmic in the percentage exceeded: 22-1B allows 0.0313 % at −164.1 dB", () => {
    expect(curveLevelDb(findLimit(station({ pattern: "s1428", diameter_m: 1 }), 18, 40).points, 0.0313)).toBeCloseTo(-164.1, 2);
  });

  test("a point passes at equality, and fails with one step more", () => {
    const point = { epfdDb: -164.3, percentNotExceeded: 99.9 };
    expect(testPoint(point, { first: -1643, counts: [999, 1] }, 1000, -164.15)).toMatchObject({ marginDb: 0, percentExceeded: 0.1 });
    expect(testPoint(point, { first: -1643, counts: [998, 2] }, 1000, -164.15).marginDb).toBe(-0.1);
    expect(testPoint({ epfdDb: -160, percentNotExceeded: 100 }, { first: -1600, counts: [1] }, 1, -159.95).marginDb).toBeLessThan(0);
  });

  test("a run can pass every point and still cross the curve", () => {
    const points = [[-180, 0], [-170, 90], [-160, 99.9], [-160, 100]].map(([epfdDb, percentNotExceeded]) => ({ epfdDb, percentNotExceeded }));
    const histogram = { first: -1800, counts: Object.assign(new Array(191).fill(0), { 0: 990, 190: 10 }) };
    expect(points.every((point) => !(testPoint(point, histogram, 1000, -161).marginDb < 0))).toBe(true);
    expect(curveMarginDb(points, histogram, 1000)).toBeCloseTo(-4, 2);
  });
});

describe("results", () => {
  test("cdf.csv and the margins follow from the series", async () => {
    const { stations: [result] } = await engine.simulate(scenario({ operation: { min_elevation_deg: 20 }, time: { step_s: 5, steps: 50_000 } }), { output: file("cdf"), series: file("series.csv") });
    expect(readdirSync(file("cdf"))).toEqual(["cdf.csv", "report.html", "summary.json"]);
    const series = readCsv(file("series.csv")).map((row) => row.epfd_dbw_m2);
    expect(series).toContain(null);
    const bins = series.filter((level) => level !== null).map((level) => Math.floor(level * 10)).sort((a, b) => b - a);
    const cdf = readCsv(file("cdf/cdf.csv"));
    expectWithin(cdf.map((row) => row.percent_exceeded), cdf, (row) => bins.filter((bin) => bin > Math.round(row.epfd_dbw_m2 * 10)).length / 500, 0.005);
    const point = result.limit_points.find((each) => each.percent_not_exceeded === 97.8);
    expect(point.margin_db).toBeCloseTo((Math.floor(point.epfd_dbw_m2 * 10) - bins[1100]) / 10, 6);
  });

  test("the margin follows the level and the bandwidth", async () => {
    const run = async (emission) => (await engine.simulate(scenario({ emission }))).stations[0];
    const [quiet, loud, wide] = [await run({ pfd_dbw_m2: -175 }), await run({ pfd_dbw_m2: -145 }), await run({ pfd_dbw_m2: -145, reference_bandwidth_khz: 400 })];
    expect(quiet).toMatchObject({ verdict: "pass", warnings: [] });
    expect(loud).toMatchObject({ verdict: "fail", margin_db: expect.closeTo(quiet.margin_db - 30, 1) });
    expect(wide).toMatchObject({ max_epfd_dbw_m2: loud.max_epfd_dbw_m2, margin_db: expect.closeTo(loud.margin_db + 10, 1) });
  });

  test.each([
    ["no limit", { stations: [station({ diameter_m: 0.7 })] }, /no limit applies.*0\.6, 0\.9/],
    ["qualified pass", { time: { step_s: 0.4, steps: 1000 } }, /too short/],
    ["qualified pass", { time: { step_s: 10, steps: 600_000 } }, /too coarse/],
    ["qualified pass", { stations: [station({ gso_lon_deg: 120 })] }, /below the horizon/],
  ])("the terminal says %s, and why (%#)", (words, changes, reason) => {
    const { stdout } = succeeds(["simulate", file("s.json", JSON.stringify(scenario(changes))), "-o", file("warned")]);
    expect(stdout).toContain(words);
    expect(stdout).toMatch(reason);
    expect(JSON.parse(readFileSync(file("warned/summary.json"), "utf8")).stations[0].warnings).toEqual([expect.stringMatching(reason)]);
  });

  test("a grid gives what its stations give alone, ranked by margin", async () => {
    const time = { step_s: 2, steps: 20_000 };
    const station_grid = { lat_deg: { from: -20, to: 40, step: 30 }, gso_offset_deg: [0, 100], dishes: [{ pattern: "bo1443", diameter_m: 0.6 }] };
    const { stations } = await engine.simulate(scenario({ stations: undefined, station_grid, time }));
    const ranked = stations.toSorted((a, b) => a.rank - b.rank);
    expect(ranked.map((each) => each.gso_lon_deg)).toEqual([0, 0, 0, 100, 100, 100]);
    expect(ranked[0].margin_db).toBe(Math.min(...ranked.slice(0, 3).map((each) => each.margin_db)));
    const alone = await engine.simulate(scenario({ stations: [station({ lat_deg: 40, lon_deg: 0, gso_lon_deg: 0 })], time }));
    expect(stations[4].limit_points).toEqual(alone.stations[0].limit_points);
  });
});

const browserPath = process.env.CHROMIUM ?? execSync("command -v chromium || true", { encoding: "utf8" }).trim();

test.skipIf(!browserPath && !process.env.CI)("the report draws in a browser, loads nothing, and keeps names as text", async () => {
  const name = '=<b>x</b><img src="x">';
  const station_grid = { lat_deg: [0, 30], gso_offset_deg: [0, 20], dishes: [{ pattern: "bo1443", diameter_m: 1.8 }] };
  await engine.simulate(scenario({ title: "</title><i>t", stations: [station({ name })], station_grid, time: { step_s: 2, steps: 20_000 } }), { output: file("page") });
  expect(readCsv(file("page/cdf.csv"))[0].station).toBe(`'${name}`);
  const browser = await chromium.launch({ executablePath: browserPath, args: ["--disable-background-networking", "--disable-component-update"] });
  try {
    const page = await browser.newPage({ viewport: { width: 800, height: 900 } });
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(`file://${file("page/report.html")}`);
    expect(requests).toHaveLength(1);
    expect(await page.locator("b, i, img, script").count()).toBe(0);
    expect(await page.locator("h2").allTextContents()).toEqual(expect.arrayContaining(["Margin map", expect.stringContaining(name), "Inputs"]));
    expect((await page.locator("svg polyline").first().boundingBox()).width).toBeGreaterThan(50);
    expect(await page.content()).not.toMatch(/NaN|undefined/);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(800);
    expect((await page.pdf()).length).toBeGreaterThan(10_000);
  } finally {
    await browser.close();
  }
});
