import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { planSimulation } from "../dist/index.js";
import { victimOf } from "../dist/jobs/simulate/layout.js";
import { resolveScenario } from "../dist/jobs/simulate/resolve.js";
import { skyOf } from "../dist/jobs/simulate/summary.js";
import { simulationTasks } from "../dist/jobs/simulate/tasks.js";
import { angleToArc, arcEndDeg, contributions, epfdDb } from "../dist/models/epfd/epfd.js";
import { shellRates } from "../dist/models/epfd/orbits.js";
import { expectWithin, projectFile, randomSource, readCsv, scratchFolder, sharedEngine, vector } from "./support/index.js";
import { randomElements } from "./support/orbits.js";

const file = scratchFolder();
const engine = sharedEngine();
const RAD = Math.PI / 180;
const vectorFile = (name) => projectFile(`test/vectors/simulation/${name}`);

test.each(["all-visible", "operating-rules", "alpha-mask", "azimuth-mask"])("the %s vector, by the kernel and by the model", async (name) => {
  await engine.simulate(vectorFile(`${name}.yaml`), { series: file("series.csv") });
  const [rows, expected] = [readCsv(file("series.csv")), vector(`simulation/${name}.csv`)];
  expect(rows.map((row) => [row.station, row.step, row.time_s])).toEqual(expected.map((row) => [row.station, row.step, 7 * row.step]));
  expectWithin(rows.map((row) => row.epfd_dbw_m2), expected, (row) => row.epfd_dbw_m2, 0.01);
  const spec = await resolveScenario(vectorFile(`${name}.yaml`), {});
  const [sky, some] = [await skyOf(spec), expected.filter((row) => row.step % 10 === 0)];
  expectWithin(some.map((row) => epfdDb(victimOf(spec, Number(row.station === "sydney")), sky.positionsAt(7 * row.step))), some, (row) => row.epfd_dbw_m2, 1e-4);
});

test("α is the least angle to the visible arc, as a search of the whole arc finds it", () => {
  const { between, pick } = randomSource(1);
  for (let trial = 0; trial < 300; trial++) {
    const [latDeg, azimuth, elevation] = [pick([between(-81, 81), between(-2, 2)]), between(0, 360) * RAD, between(0, 90) * RAD];
    const [sinLat, cosLat, north, up] = [Math.sin(latDeg * RAD), Math.cos(latDeg * RAD), Math.cos(elevation) * Math.cos(azimuth), Math.sin(elevation)];
    const [station, look] = [[6378.145 * cosLat, 0, 6378.145 * sinLat], [up * cosLat - north * sinLat, Math.cos(elevation) * Math.sin(azimuth), up * sinLat + north * cosLat]];
    let leastDeg = 180;
    for (let point = -4000; point <= 4000; point++) {
      const lon = (point / 4000) * arcEndDeg(latDeg) * RAD;
      const to = [42164.2 * Math.cos(lon) - station[0], 42164.2 * Math.sin(lon), -station[2]];
      leastDeg = Math.min(leastDeg, Math.acos((to[0] * look[0] + to[1] * look[1] + to[2] * look[2]) / Math.hypot(...to)) / RAD);
    }
    const alphaDeg = Math.abs(angleToArc(latDeg, station.map((part, axis) => part + 1000 * look[axis])).alphaDeg);
    expect(alphaDeg).toBeLessThanOrEqual(leastDeg + 1e-7);
    expect(alphaDeg).toBeGreaterThan(leastDeg - 0.012);
  }
});

/** Compares one task of each station with brute force. Returns the errors, with Infinity where only one has a value. */
async function errorsOf(scenario, firstStep, steps = 256) {
  const spec = { ...(await resolveScenario(scenario, {})), taskSteps: steps };
  const [tasks, sky] = [await simulationTasks(spec), await skyOf(spec)];
  const series = spec.stations.map((_, station) => Array.from(tasks.compute(station * Math.ceil(spec.time.steps / steps) + firstStep / steps, true).rows[3]));
  const victims = spec.stations.map((_, station) => victimOf(spec, station));
  return series[0].flatMap((_, at) => {
    const positions = sky.positionsAt((firstStep + at) * spec.time.stepS);
    return victims.flatMap((victim, station) => {
      const [actual, expected] = [series[station][at], epfdDb(victim, positions)];
      return Number.isNaN(actual) ? (expected === -Infinity ? [] : Infinity) : Math.abs(actual - expected);
    });
  });
}

function expectAccurate(errors, leastSteps) {
  expect(errors.length).toBeGreaterThan(leastSteps);
  const wrong = errors.filter((error) => !(error <= 0.01));
  if (process.env.OFFAXIS_SHOW_WORST) console.log(`WORST ${errors.reduce((worst, error) => (error <= 0.01 && error > worst ? error : worst), 0)}, ${wrong.length} of ${errors.length} beyond`);
  // Only a satellite within rounding of a threshold may differ.
  expect(wrong.length / errors.length, String(wrong.slice(0, 10))).toBeLessThan(0.001);
}

function randomStations({ pick, between }, count) {
  return Array.from({ length: count }, (_, index) => {
    const lon_deg = pick([between(-180, 180), 180]);
    const [pattern, diameter_m] = pick([["bo1443", 0.3], ["bo1443", 0.6], ["bo1443", 1.2], ["bo1443", 3], ["s1428", 0.6], ["s1428", 10]]);
    return { name: `s${index}`, lat_deg: pick([0, between(-80, 80), between(-60, 0), between(-89, 89)]), lon_deg, gso_lon_deg: lon_deg + pick([0, between(-60, 60)]), pattern, diameter_m };
  });
}

const EMISSIONS = {
  "a flat pfd": { pfd_dbw_m2: -150, idle_attenuation_db: 20 },
  "an EIRP": { eirp_dbw: -30, idle_attenuation_db: 7 },
  "an α mask": { mask: vectorFile("alpha-mask.xml") },
  "an azimuth mask": { mask: vectorFile("azimuth-mask.xml") },
};

describe("the kernel against brute force in float64", () => {
  test.each(Object.keys(EMISSIONS))("random shells with %s", async (name) => {
    const random = randomSource(Object.keys(EMISSIONS).indexOf(name));
    const { pick, between, whole } = random;
    const errors = [];
    for (let trial = 0; trial < 16; trial++) {
      const step_s = [0.001, 0.05, 1, 4.256, 60, 3600, 86400, 250_000][trial % 8];
      const firstStep = trial < 8 ? 0 : 256 * Math.floor((10 * 365.25 * 86400) / step_s / 256);
      const shells = Array.from({ length: whole(1, 3) }, () => ({
        altitude_km: pick([between(200, 1500), between(200, 1500), 8062, 20182]), inclination_deg: pick([0, 90, 97.6, 148, 180, between(0, 180), 53]),
        planes: whole(1, 9), satellites_per_plane: whole(1, 25), node_deg: between(0, 360), phase_deg: between(0, 360), phase_step_deg: between(0, 20),
      }));
      const rules = { min_elevation_deg: pick([0, 10, 35]), exclusion_deg: pick([0, 5, 22, 45, 70, 100]), max_co_frequency: pick([undefined, 0, 1, 3, 1000]) };
      const operation = trial % 3 === 0 ? undefined : rules;
      errors.push(...await errorsOf({
        frequency_ghz: 11.7, constellation: { shells }, emission: EMISSIONS[name], operation, stations: randomStations(random, 5), time: { step_s, steps: firstStep + 256 },
      }, firstStep));
    }
    expectAccurate(errors, 8000);
  });

  test("a pass through the main lobe of a 10 m dish, ten years on", async () => {
    const shell = { altitude_km: 340, inclination_deg: 0, planes: 1, satellites_per_plane: 1 };
    const { phaseDegS, nodeDegS } = shellRates(shell);
    const firstStep = 256 * 6e8;
    const errors = await errorsOf({
      frequency_ghz: 12, constellation: { shells: [{ ...shell, phase_deg: -((phaseDegS + nodeDegS) * (firstStep + 128) * 0.002) % 360 }] }, emission: { eirp_dbw: 0 },
      stations: [{ name: "under", lat_deg: 0.001, lon_deg: 0, gso_lon_deg: 0, pattern: "s1428", diameter_m: 10 }], time: { step_s: 0.002, steps: firstStep + 256 },
    }, firstStep);
    expectWithin(errors, errors, () => 0, 0.01);
  });

  test("passes through the main lobe at the ends of blocks, where float32 has furthest to reach", async () => {
    const { between } = randomSource(4);
    const errors = [];
    for (let trial = 0; trial < 100; trial++) {
      const [shell, step_s, diameter_m] = [{ altitude_km: 550, inclination_deg: 0, planes: 1, satellites_per_plane: 1 }, between(0.2, 2.2), between(0.6, 6)];
      const { phaseDegS, nodeDegS } = shellRates(shell);
      errors.push(...await errorsOf({
        frequency_ghz: 12, constellation: { shells: [{ ...shell, phase_deg: -(phaseDegS + nodeDegS) * between(127, 128) * step_s }] }, emission: { eirp_dbw: 0 },
        stations: [{ name: "under", lat_deg: between(0, 0.03), lon_deg: 0, gso_lon_deg: 0, pattern: "s1428", diameter_m }], time: { step_s, steps: 256 },
      }, 0));
    }
    expectWithin(errors, errors, () => 0, 0.01);
  });

  test("culling never drops a visible satellite: a lone one counts at exactly the steps at which it is up", async () => {
    const random = randomSource(9);
    const errors = [];
    for (let trial = 0; trial < 60; trial++) {
      const shell = { altitude_km: random.pick([150, 550, 1200, 36000]), inclination_deg: random.between(0, 180), planes: 1, satellites_per_plane: 1 };
      const step_s = 10 ** random.between(0, 2.5);
      errors.push(...await errorsOf({ frequency_ghz: 11.7, constellation: { shells: [shell] }, emission: { eirp_dbw: 0 }, stations: randomStations(random, 12), time: { step_s, steps: 1024 } }, 0, 1024));
    }
    expect(errors.length).toBeGreaterThan(50_000);
    expect(errors).not.toContain(Infinity);
  });

  test("a mask of −1000 dB keeps its value", async () => {
    const mask = file("silent.xml", readFileSync(vectorFile("alpha-mask.xml"), "utf8").replace(/>-1\d\d[.\d]*</g, ">-1000<"));
    const shells = [{ altitude_km: 1200, inclination_deg: 70, planes: 9, satellites_per_plane: 12 }];
    expectAccurate(await errorsOf({ frequency_ghz: 11.7, constellation: { shells }, emission: { mask }, stations: randomStations(randomSource(3), 2), time: { step_s: 30, steps: 256 } }, 0), 300);
  });

  test.each([0.01, 1, 5, 7, 600])("a catalogue at steps of %d s, beside SGP4 at every step", async (step_s) => {
    const random = randomSource(5);
    const elements = file("catalogue.json", JSON.stringify(randomElements(random, 120)));
    const scenario = { frequency_ghz: 11.7, constellation: { elements }, emission: { eirp_dbw: -30 }, stations: randomStations(random, 4), time: { step_s, steps: 4000 } };
    expectAccurate(await errorsOf(scenario, 2048, 2048), 7000);
  });

  test("a catalogue's culling drops nothing, on eccentric orbits too", async () => {
    const random = randomSource(6);
    const errors = [];
    for (const set of randomElements(random, 30)) {
      const elements = file("lone.json", JSON.stringify([set]));
      errors.push(...await errorsOf({ frequency_ghz: 11.7, constellation: { elements }, emission: { eirp_dbw: 0 }, stations: randomStations(random, 6), time: { step_s: 4, steps: 4096 } }, 0, 4096));
    }
    expect(errors).not.toContain(Infinity);
    expectAccurate(errors, 30_000);
  });
});

test("the worst event is the strongest satellite at the highest step", async () => {
  const { stations: [paris] } = await engine.simulate(vectorFile("all-visible.yaml"));
  const highest = vector("simulation/all-visible.csv").filter((row) => row.station === "paris").reduce((a, b) => (b.epfd_dbw_m2 > a.epfd_dbw_m2 ? b : a));
  const spec = await resolveScenario(vectorFile("all-visible.yaml"), {});
  const [strongest] = contributions(victimOf(spec, 0), (await skyOf(spec)).positionsAt(7 * highest.step));
  expect(paris).toMatchObject({ max_epfd_dbw_m2: expect.closeTo(highest.epfd_dbw_m2, 2), worst_event: { step: highest.step, phi_deg: expect.closeTo(strongest.phiDeg, 2) } });
});

describe("time: s1503", () => {
  const official = (shells, frequency_ghz, pattern, diameter_m, time = "s1503") => ({
    frequency_ghz, emission: { pfd_dbw_m2: -150 }, time, stations: [{ name: "a", lat_deg: 10, lon_deg: 0, gso_lon_deg: 0, pattern, diameter_m }],
    constellation: { shells: shells.map(([altitude_km, inclination_deg, planes, satellites_per_plane]) => ({ altitude_km, inclination_deg, planes, satellites_per_plane })) },
  });

  test.each([
    ["the OneWeb-like test filing", official([[1200, 87.9, 18, 43]], 17.80002, "s1428", 1), 4.256, 23_811_330],
    ["STEAM-2", official([[540, 53.2, 22, 22], [570, 70, 24, 20], [560, 97.6, 6, 58]], 17.80002, "s1428", 1, { method: "s1503", tracks: "reduce" }), 1.88, 4_766_818],
    ["the Boeing test notice", official([[20182, 57, 4, 5]], 11.70002, "bo1443", 0.45), 26.977, 1_518_606],
  ])("gives the Bureau's step and count for %s", async (_, scenario, step_s, steps) => expect(await planSimulation(scenario)).toMatchObject({ step_s, steps }));

  test("its precession closes the ground tracks after a whole number of turns, and nothing else adds one", async () => {
    const { shells: [shell], time } = await resolveScenario(official([[20182, 57, 4, 5]], 11.70002, "bo1443", 0.45), {});
    const { nodeDegS, phaseDegS, meanMotionDegS } = shellRates(shell, time.precessionDegS);
    const turns = (Math.round((time.steps * time.stepS * meanMotionDegS) / 360) * -nodeDegS) / phaseDegS;
    expect(time.precessionDegS).not.toBe(0);
    expect(turns).toBeCloseTo(Math.round(turns), 8);
    expect((await resolveScenario(official([[20182, 57, 4, 5]], 11.7, "bo1443", 0.45, { step_s: 1, steps: 1 }), {})).time.precessionDegS).toBe(0);
  });

  test("an equatorial shell runs for at least as long as its limit needs", async () => {
    expect((await planSimulation(official([[8062, 0, 1, 20]], 11.7, "bo1443", 0.6))).steps).toBe(Math.ceil(1000 / (100 - 99.997)));
  });
});
