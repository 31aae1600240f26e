import { readdirSync, statSync } from "node:fs";
import { coChannelStations } from "./hcm.js";
import { digest, randomSource } from "./index.js";

export const longScenario = (changes) => JSON.stringify({
  frequency_ghz: 11.7,
  constellation: { shells: [{ altitude_km: 550, inclination_deg: 53, planes: 144, satellites_per_plane: 66, phase_step_deg: 1.5 }] },
  emission: { eirp_dbw: -30, idle_attenuation_db: 25 },
  operation: { min_elevation_deg: 25, exclusion_deg: 18, max_co_frequency: 2 },
  stations: [48.85, -33.87].map((lat_deg) => ({ name: `at ${lat_deg}`, lat_deg, lon_deg: 2, gso_lon_deg: 19, pattern: "bo1443", diameter_m: 0.6 })),
  time: { step_s: 1, steps: 250_000 },
  ...changes,
});

/** Both jobs, each a few seconds long on one thread. `name` tells one run's outputs from another's. */
export function longJobs(file) {
  const [scenario, stations] = [file("long.json", longScenario()), file("long.csv", coChannelStations(randomSource(1), 18_000))];
  return {
    simulate: {
      command: (name, input = scenario) => ["simulate", input, "-o", file(name), "--series", file(`${name}.parquet`)],
      merge: (name) => ["-o", file(name), "--series", file(`${name}.parquet`)],
      outputs: (name) => [...["summary.json", "cdf.csv", "report.html"].map((each) => file(`${name}/${each}`)), file(`${name}.parquet`)],
      part: (name) => file(name),
      checkpoint: (name) => file(`${name}/.checkpoint`),
    },
    sweep: {
      command: (name, input = stations) => ["sweep", input, "-o", file(`${name}-pairs.csv`)],
      merge: (name) => ["-o", file(`${name}-pairs.csv`)],
      outputs: (name) => [file(`${name}-pairs.csv`)],
      part: (name) => file(`${name}-pairs.csv`),
      checkpoint: (name) => file(`${name}-pairs.csv.checkpoint`),
    },
  };
}

export const digestsOf = (job, name) => job.outputs(name).map(digest);

/** When the checkpoint was last saved, or 0. */
export function savedAtMs(folder) {
  try {
    return Math.max(0, ...readdirSync(folder).filter((name) => name.endsWith(".state")).map((name) => statSync(`${folder}/${name}`).mtimeMs));
  } catch {
    return 0;
  }
}
