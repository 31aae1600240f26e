import { describe, expect, test } from "vitest";
import { bo1443GainDbi, lookAngles, offAxisAngles, s1428GainDbi } from "../dist/index.js";
import { Calculator } from "../dist/jobs/gain/calculator.js";
import { planGain } from "../dist/jobs/gain/plan.js";
import { makeDish } from "../dist/models/dish/pattern.js";
import { angleDifference, expectWithin, randomSource, sharedEngine, tableOf, vector } from "./support/index.js";

const engine = sharedEngine();
const RAD = Math.PI / 180;
const MODELS = { bo1443: bo1443GainDbi, s1428: s1428GainDbi };
const SIZES = { bo1443: [11, 11.708, 15.7, 18, 25.5, 25.500001, 60, 100, 100.000001, 400, 3000], s1428: [20, 25, 25.000001, 100, 400] };
const CASES = Object.entries(SIZES).flatMap(([pattern, sizes]) => [...sizes, "by row"].map((size) => [pattern, size]));

describe("outside figures", () => {
  test("the Recommendation's worked example", () => {
    const station = { latDeg: 10, lonDeg: 20, altKm: 0 };
    const gso = lookAngles(station, { latDeg: 0, lonDeg: 30, altKm: 35786.055 });
    const sat = lookAngles(station, { latDeg: 0, lonDeg: -5, altKm: 1469.2 });
    const { phiDeg, thetaDeg } = offAxisAngles(gso, sat);
    const printed = [134.5615, 73.42, 360 - 110.4248, 10.03, 87.2425, 26.69746];
    expectWithin([gso.azimuthDeg, gso.elevationDeg, sat.azimuthDeg, sat.elevationDeg, phiDeg, thetaDeg], printed, (value) => value, 1e-4);
  });

  test("SHARC-Orbit's gains", async () => {
    const rows = vector("bo1443-peer.csv");
    expectWithin(rows.map((row) => bo1443GainDbi(row.d_over_lambda, row.phi_deg, row.theta_deg)), rows, (row) => row.gain_dbi, 1e-8);
    expectWithin((await engine.gain("bo1443", tableOf(rows))).getChild("gain_dbi"), rows, (row) => row.gain_dbi, 0.001);
  });

  test("positions to gain", async () => {
    const rows = vector("bo1443-geometry.csv");
    const result = await engine.gain("bo1443", tableOf(rows, Object.keys(rows[0]).slice(0, 7)), { details: true });
    expectWithin(result.getChild("gain_dbi"), rows, (row) => row.gain_dbi, 0.001);
    for (const name of ["phi_deg", "theta_deg"]) expectWithin(result.getChild(name), rows, (row) => row[name], 1e-6);
  });

  test.each([
    [60, 0, 0, 20 * Math.log10(60) + 8.1], [60, 33.1, 0, -9], [60, 80, 0, -9], [60, 80 + 5e-10, 0, -9], [60, 80 + 2e-9, 0, -4], [60, 120, 0, -4],
    [101, 80, 0, -7], [101, 80 - 5e-10, 0, -7], [101, 120, 0, -12], [101, 180, 0, -12], [100, 100, 0, -4], [25.5, 45, 0, -10],
    [18, 180, 10, -17], [18, 90, 90, 0], [18, 90, 450, 0], [18, 120, 270, -8], [18, 90, 56.25, -8 + 8 * Math.sin(56.25 * RAD)],
    [18, 120, 123.75, -8 + 8 * Math.sin(56.25 * RAD)], [11, 8.7, 0, 20 * Math.log10(11) + 8.1 - 0.0025 * (11 * 8.7) ** 2],
  ])("BO.1443 at D/λ %d, φ %d, θ %d", (size, phi, theta, gain) => expect(bo1443GainDbi(size, phi, theta)).toBeCloseTo(gain, 9));

  test.each([[20, 0, 33.7206], [25, 150, -5], [25, 80, -9], [26, 120, -4], [26, 150, -9], [200, 0, 54.4206], [200, 20, -5.0309], [200, 80, -7]])(
    "S.1428 at D/λ %d, φ %d", (size, phi, gain) => expect(s1428GainDbi(size, phi)).toBeCloseTo(gain, 4));

  test("θ at the zenith is the limit along the dish's azimuth, or along due south", async () => {
    const sat = { azimuthDeg: 100, elevationDeg: 20 };
    expect(offAxisAngles({ azimuthDeg: 40, elevationDeg: 90 }, sat).thetaDeg).toBeCloseTo(offAxisAngles({ azimuthDeg: 40, elevationDeg: 89.99999 }, sat).thetaDeg, 4);
    const table = tableOf([{ station_lat_deg: 0, station_lon_deg: 7, gso_lon_deg: 7, sat_lat_deg: 5, sat_lon_deg: 7, sat_alt_km: 500 }]);
    expect((await engine.gain("bo1443", table, { d_over_lambda: 18, details: true })).get(0).toJSON()).toMatchObject({ gso_azimuth_deg: 180, theta_deg: 90 });
  });

  test("WGS 84 puts the pole at 6356.752 km", () => {
    const level = lookAngles({ latDeg: 90, lonDeg: 0, altKm: 0 }, { xKm: 1000, yKm: 0, zKm: 6356.752314245 }, "wgs84");
    expect(level.elevationDeg).toBeCloseTo(0, 8);
  });

  test("the kernel refuses a dish just below its pattern's range, on any row", async () => {
    const errors = async (model, sizes) => [...(await engine.gain(model, tableOf(sizes.map((d_over_lambda) => ({ d_over_lambda }))), { phi_deg: 2, theta_deg: 0, keep_going: true })).getChild("error")];
    expect(await errors("s1428", [20, 19.999999999999996, 15])).toEqual([null, expect.stringMatching(/only 20/), expect.stringMatching(/only 20/)]);
    expect(await errors("bo1443", [11, 10.999999999999998])).toEqual([null, expect.stringMatching(/11/)]);
  });

  test("the plain functions refuse what the patterns do not cover", () => {
    expect(() => bo1443GainDbi(10.9, 1, 1)).toThrow(/11/);
    expect(() => bo1443GainDbi(18, 60)).toThrow(/theta_deg/);
    expect(() => s1428GainDbi(19, 1)).toThrow(/20/);
    expect(() => s1428GainDbi(30, 181)).toThrow(/phi_deg/);
  });
});

/** Directions that crowd round every step of this dish. */
function awkwardAngles(random, dish) {
  const { pick, between, nudge, whole } = random;
  const steps = [0, dish.mainLobeEndDeg, dish.sideLobeStartDeg, 10, 33.1, 34.1, 36.3, 50, 80, 90, 120, 180];
  const phi = pick([pick(steps) + nudge(), pick(steps) + nudge(3), between(0, 180), whole(0, 180), between(0, dish.mainLobeEndDeg)]);
  return { phi_deg: Math.min(180, Math.abs(phi)), theta_deg: pick([pick([0, 56.25, 123.75, 180, 360]) + nudge(3), between(-720, 720), whole(0, 360)]) };
}

function lookAnglesFor(random, gso, { phi_deg, theta_deg }) {
  const [across, forward, tilt] = [Math.sin(phi_deg * RAD), Math.cos(phi_deg * RAD), gso.elevationDeg * RAD];
  const [right, up] = [across * Math.cos(theta_deg * RAD), across * Math.sin(theta_deg * RAD)];
  const [ahead, high] = [forward * Math.cos(tilt) - up * Math.sin(tilt), forward * Math.sin(tilt) + up * Math.cos(tilt)];
  return { azimuthDeg: gso.azimuthDeg + Math.atan2(right, ahead) / RAD + random.pick([0, 360, -360]), elevationDeg: Math.atan2(high, Math.hypot(right, ahead)) / RAD };
}

describe.each(CASES)("%s kernel against the model, D/λ %s", (pattern, size) => {
  const random = randomSource(CASES.findIndex((each) => each[0] === pattern && each[1] === size));
  const { pick, between, nudge, whole } = random;

  async function check(count, makeRow, anglesOf, options = {}) {
    const rows = Array.from({ length: count }, () => {
      const d_over_lambda = size === "by row" ? pick([pick(SIZES[pattern]), between(SIZES[pattern][0], 30), between(20, 500)]) : size;
      return { d_over_lambda, ...makeRow(awkwardAngles(random, makeDish(pattern, d_over_lambda))) };
    });
    const table = tableOf(rows, Object.keys(rows[0]).slice(size === "by row" ? 0 : 1));
    const flags = size === "by row" ? options : { ...options, d_over_lambda: size };
    const result = await engine.gain(pattern, table, { ...flags, details: true });
    const angles = rows.map(anglesOf);
    expectWithin(result.getChild("gain_dbi"), rows, (row, index) => MODELS[pattern](row.d_over_lambda, angles[index].phiDeg, angles[index].thetaDeg), 0.001);
    expectWithin(result.getChild("phi_deg"), rows, (_, index) => angles[index].phiDeg, 1e-9);
    const clear = [...rows.keys()].filter((index) => Math.abs(angles[index].phiDeg - 90) < 89.99);
    const thetas = result.getChild("theta_deg").toArray();
    expectWithin(clear.map((index) => thetas[index]), clear, (index) => angles[index].thetaDeg, 1e-5, angleDifference);
    expectWithin((await engine.gain(pattern, table, flags)).getChild("gain_dbi"), [...result.getChild("gain_dbi").toArray()], (gain) => gain, 0);
  }

  test("angles", () => check(20_000, (angles) => angles, (row) => ({ phiDeg: row.phi_deg, thetaDeg: row.theta_deg })));

  test("look angles", () => check(40_000, (angles) => {
    const gso = { azimuthDeg: pick([between(0, 360), 180 + nudge(), whole(-180, 180)]), elevationDeg: pick([between(-90, 90), 90 - Math.abs(nudge(3)), whole(0, 90)]) };
    const onGrid = { azimuthDeg: gso.azimuthDeg + pick([0, 180, 90, whole(-360, 360)]), elevationDeg: whole(-90, 90) };
    const sat = random.next() < 0.3 ? onGrid : lookAnglesFor(random, gso, angles);
    return { gso_azimuth_deg: gso.azimuthDeg, gso_elevation_deg: gso.elevationDeg, sat_azimuth_deg: sat.azimuthDeg, sat_elevation_deg: sat.elevationDeg };
  }, (row) => offAxisAngles({ azimuthDeg: row.gso_azimuth_deg, elevationDeg: row.gso_elevation_deg }, { azimuthDeg: row.sat_azimuth_deg, elevationDeg: row.sat_elevation_deg })));

  test.each([["positions", "sphere"], ["positions", "wgs84"], ["earth-fixed", "sphere"]])("%s on the %s", (form, earth) => check(6000, (angles) => {
    const station = { latDeg: pick([between(-90, 90), nudge(), 90, whole(-60, 60)]), lonDeg: pick([between(-180, 180), 180 + nudge()]), altKm: between(0, 4) };
    const gso = { latDeg: pick([0, between(-5, 5)]), lonDeg: station.lonDeg + pick([0, nudge(), between(-60, 60)]), altKm: 35786.055 };
    const aim = lookAnglesFor(random, lookAngles(station, gso), angles);
    const [lat, lon, azimuth, elevation] = [station.latDeg, station.lonDeg, aim.azimuthDeg, aim.elevationDeg].map((angle) => angle * RAD);
    const rangeKm = aim.elevationDeg < 0 ? 20_000 : between(200, 3000);
    const [east, north, up] = [Math.cos(elevation) * Math.sin(azimuth), Math.cos(elevation) * Math.cos(azimuth), Math.sin(elevation)].map((part) => part * rangeKm);
    const height = 6378.145 + station.altKm + up;
    const [radial, z] = [height * Math.cos(lat) - north * Math.sin(lat), height * Math.sin(lat) + north * Math.cos(lat)];
    const [x, y] = [radial * Math.cos(lon) - east * Math.sin(lon), radial * Math.sin(lon) + east * Math.cos(lon)];
    const sat = form === "earth-fixed" ? { sat_x_km: x, sat_y_km: y, sat_z_km: z }
      : { sat_lat_deg: Math.atan2(z, Math.hypot(x, y)) / RAD, sat_lon_deg: Math.atan2(y, x) / RAD, sat_alt_km: Math.hypot(x, y, z) - 6378.145 };
    return { station_lat_deg: station.latDeg, station_lon_deg: station.lonDeg, station_alt_km: station.altKm, gso_lat_deg: gso.latDeg, gso_lon_deg: gso.lonDeg, ...sat };
  }, (row) => {
    const station = { latDeg: row.station_lat_deg, lonDeg: row.station_lon_deg, altKm: row.station_alt_km };
    const sat = form === "earth-fixed" ? { xKm: row.sat_x_km, yKm: row.sat_y_km, zKm: row.sat_z_km } : { latDeg: row.sat_lat_deg, lonDeg: row.sat_lon_deg, altKm: row.sat_alt_km };
    return offAxisAngles(lookAngles(station, { latDeg: row.gso_lat_deg, lonDeg: row.gso_lon_deg, altKm: 35786.055 }, earth), lookAngles(station, sat, earth));
  }, { earth }));
});

test("a fixed site gives what the same site on every row gives", async () => {
  const { between } = randomSource(1);
  const site = { station_lat_deg: 48.85, station_lon_deg: 2.35, gso_lon_deg: 19.2, diameter_m: 0.45, frequency_ghz: 11.7 };
  const rows = Array.from({ length: 5000 }, () => ({ sat_lat_deg: between(30, 60), sat_lon_deg: between(-20, 20), sat_alt_km: 550, ...site }));
  const fixed = await engine.gain("bo1443", tableOf(rows, ["sat_lat_deg", "sat_lon_deg", "sat_alt_km"]), { ...site, details: true });
  const byRow = await engine.gain("bo1443", tableOf(rows), { details: true });
  for (const name of ["gain_dbi", "gso_azimuth_deg", "phi_deg"]) expectWithin(fixed.getChild(name), [...byRow.getChild(name)], (value) => value, 1e-4);
});

test.each([[18, 180], [400, 0.2]])("at D/λ %d, within %d° of the axis, the kernel leaves under one row in 1000 to the model", async (size, spreadDeg) => {
  const { between } = randomSource(2);
  const count = 100_000;
  const plan = planGain("bo1443", ["sat_azimuth_deg", "sat_elevation_deg"], { d_over_lambda: size, gso_azimuth_deg: 170, gso_elevation_deg: 30 }, ".");
  const calculator = await Calculator.create(plan, () => {});
  const around = (centre, spread) => Float64Array.from({ length: count }, () => centre + between(-spread, spread));
  expect(calculator.calculate(count, [around(170, spreadDeg), around(30, spreadDeg / 3)], [new Float64Array(count)]).size).toBe(0);
  expect(calculator.redoneRows).toBeLessThan(count / 1000);
});
