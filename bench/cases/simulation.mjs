import { writeFileSync } from "node:fs";
import { gstime, json2satrec, sgp4 } from "satellite.js";
import { seededRandom } from "../../dist/common/random.js";
import { Engine } from "../../dist/index.js";
import { victimOf } from "../../dist/jobs/simulate/layout.js";
import { resolveScenario } from "../../dist/jobs/simulate/resolve.js";
import { simulationTasks } from "../../dist/jobs/simulate/tasks.js";
import { anglesOffAxis, lookFrom } from "../../dist/models/dish/geometry.js";
import { dishGainDbi } from "../../dist/models/dish/pattern.js";
import { spreadingDb } from "../../dist/models/epfd/epfd.js";
import { PYTHON, checkSame, figure, measureCommand, projectFile, race, ratio, scratch, startPeer } from "../harness.mjs";

export const SATELLITES = 4408;
const { scenario: starlink } = await resolveScenario(projectFile("data/scenarios/starlink-gen1.yaml"), {});

export const allVisible = (steps) => ({ ...starlink, emission: { eirp_dbw: -30 }, operation: undefined, stations: starlink.stations.slice(0, 1), time: { step_s: 1, steps } });
const masked = (steps) => ({ ...allVisible(steps), emission: { mask: projectFile("test/vectors/simulation/alpha-mask.xml") }, operation: { ...starlink.operation, max_co_frequency: 2 } });

/** The same shells as element sets with drag, since no real catalogue may be shipped. */
function madeUpCatalogue(shells) {
  const random = seededRandom(1);
  return shells.flatMap((shell) => Array.from({ length: shell.planes * shell.satellites_per_plane }, () => ({
    EPOCH: "2026-04-01T00:00:00", MEAN_MOTION: (86400 / (2 * Math.PI)) * Math.sqrt(398600.8 / (6378.135 + shell.altitude_km) ** 3), ECCENTRICITY: 0.0002 * random(), BSTAR: 0.0003 * random(),
    INCLINATION: shell.inclination_deg, RA_OF_ASC_NODE: 360 * random(), ARG_OF_PERICENTER: 360 * random(), MEAN_ANOMALY: 360 * random(),
  })));
}

function sumOver({ station, aim, dish, emission }, positions) {
  const place = { latDeg: station.lat_deg, lonDeg: station.lon_deg, altKm: 0 };
  let power = 0;
  for (const position of positions) {
    const look = lookFrom(place, position, "sphere");
    const { phiDeg, thetaDeg } = anglesOffAxis(aim, look);
    power += 10 ** ((dishGainDbi(dish, phiDeg, thetaDeg) - spreadingDb(look.rangeKm)) / 10);
  }
  return 10 * Math.log10(power) + emission.levelDb - dish.peakGainDbi;
}

/** satellite.js at every step, with sidereal time taken once a step and the gain found only for the visible. */
function everyStep(spec, epfd) {
  const victim = victimOf(spec, 0);
  const [lat, lon] = [victim.station.lat_deg, victim.station.lon_deg].map((angleDeg) => (angleDeg * Math.PI) / 180);
  const [zenithX, zenithY, zenithZ] = [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
  const records = spec.elements.map((set) => ({
    minutes: (spec.time.startUs - set.epochUs) / 60e6,
    record: json2satrec({
      NORAD_CAT_ID: 0, EPOCH: new Date(set.epochUs / 1000).toISOString(), MEAN_MOTION: set.revolutionsPerDay, ECCENTRICITY: set.eccentricity, INCLINATION: set.inclinationDeg,
      RA_OF_ASC_NODE: set.nodeDeg, ARG_OF_PERICENTER: set.perigeeDeg, MEAN_ANOMALY: set.anomalyDeg, BSTAR: set.dragPerEarthRadius, MEAN_MOTION_DOT: 0, MEAN_MOTION_DDOT: 0,
    }),
  }));
  return () => {
    for (let step = 0; step < epfd.length; step++) {
      const sidereal = gstime(2440587.5 + (spec.time.startUs / 1e6 + step) / 86400);
      const [cos, sin, visible] = [Math.cos(sidereal), Math.sin(sidereal), []];
      for (const { record, minutes } of records) {
        const position = sgp4(record, minutes + step / 60)?.position;
        if (!position) continue;
        const x = position.x * cos + position.y * sin, y = position.y * cos - position.x * sin;
        if (x * zenithX + y * zenithY + position.z * zenithZ > 6378.145) visible.push({ xKm: x, yKm: y, zKm: position.z });
      }
      epfd[step] = sumOver(victim, visible);
    }
  };
}

const firstSteps = async (spec, steps) => (await simulationTasks({ ...spec, taskSteps: steps })).compute(0, true).rows[3];

export async function simulationCases({ isQuick }) {
  const [steps, peerSteps] = isQuick ? [200_000, 512] : [600_000, 2048];
  const [one, two] = [new Engine({ threads: 1 }), new Engine({ threads: 2 })];
  writeFileSync(scratch("scenario.json"), JSON.stringify(allVisible(steps)));
  writeFileSync(scratch("catalogue.json"), JSON.stringify(madeUpCatalogue(starlink.constellation.shells)));
  const catalogue = { ...allVisible(steps / 8), constellation: { elements: process.env.OFFAXIS_CATALOGUE ?? scratch("catalogue.json") } };
  const [catalogueSpec, direct] = [await resolveScenario(catalogue, {}), new Float64Array(peerSteps / 8 + 64)];
  const numpy = PYTHON && startPeer(PYTHON, [projectFile("bench/peers/numpy_peer.py"), "simulate", scratch("scenario.json"), scratch("epfd.f64"), peerSteps], scratch("epfd.f64"));
  const whole = (engine, scenario, satellites = SATELLITES) => ({ units: satellites * scenario.time.steps, run: () => engine.simulate(scenario) });
  const rates = await race({
    numpy: numpy && { units: SATELLITES * peerSteps, run: numpy.run },
    one: whole(one, allVisible(steps)),
    two: whole(two, allVisible(2 * steps)),
    masked: whole(one, masked(steps / 2)),
    catalogue: whole(one, catalogue, catalogueSpec.elements.length),
    direct: { units: catalogueSpec.elements.length * direct.length, run: everyStep(catalogueSpec, direct) },
  }, isQuick ? 3 : 7, { warmUp: !isQuick });
  await Promise.all([one.close(), two.close()]);
  if (numpy) checkSame("NumPy's epfd", await firstSteps(await resolveScenario(allVisible(steps), {}), peerSteps), await numpy.finish(), 0.01);
  checkSame("satellite.js at every step", await firstSteps(catalogueSpec, 512), direct, 0.01);
  const unit = "satellite-steps";
  return [
    ratio("Simulation, every visible satellite", unit, rates.one, "NumPy brute force", rates.numpy, { target: 200, floor: 105 }),
    ratio("Simulation, α mask and rules", unit, rates.masked, "every visible satellite", rates.one, { target: 0.2, floor: 0.35 }),
    ratio("Simulation, catalogue", unit, rates.catalogue, "satellite.js at every step", rates.direct, { target: 30, floor: 50 }),
    ratio("Simulation, two threads", unit, rates.two, "one thread", rates.one, { target: 1.7 }),
  ];
}

export function officialRunCases() {
  const official = measureCommand("simulate", projectFile("data/scenarios/oneweb.yaml"), "--threads", 2, "-o", scratch("official"));
  const shells = [{ ...starlink.constellation.shells[0], planes: 250, satellites_per_plane: 120, node_step_deg: 1.44 }];
  writeFileSync(scratch("many.json"), JSON.stringify(madeUpCatalogue(shells)));
  const large = [["shells", { shells }, 1e5], ["shells", { shells }, 1e6], ["element sets", { elements: scratch("many.json") }, 1e5]].map(([kind, constellation, steps]) => {
    writeFileSync(scratch("large.json"), JSON.stringify({ ...masked(steps), constellation }));
    const { peakMb } = measureCommand("simulate", scratch("large.json"), "--threads", 2, "-o", scratch("large"));
    return figure(`30,000 satellites in ${kind}, ${steps.toLocaleString("en")} steps: peak memory`, "MB", peakMb, 500);
  });
  return [figure("Official run: 774 satellites, 23.8 million steps, mask and rules", "s", official.seconds), ...large];
}
