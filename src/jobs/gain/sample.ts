// Seeded sample geometries, for trying the engine at any size.
import { seededRandom } from "../../common/random.js";
import type { Pool } from "../../engine/pool.js";
import type { RunControls, Runner, Transferring } from "../../engine/tasks.js";
import { ByteSink } from "../../common/files/bytes.js";
import type { OutputLayout } from "../../formats/table/types.js";
import { loadFormat, outputFormatOf, writeTable, type EncodedPiece } from "../../formats/table/write.js";
import type { DishForm } from "../../kernels/dish.js";
import { asinDeg, cosDeg, sinDeg, wrap180 } from "../../models/angles.js";
import { EARTH_SHAPES } from "../../models/dish/geometry.js";
import { quantity, type Inputs } from "../../models/inputs.js";
import { DISH_SETTINGS } from "./dish.js";

const PIECE_ROWS = 65536;

export const SAMPLE_INPUTS = {
  rows: quantity("how many geometries", "", 0, 1e12, 1_000_000),
  seed: quantity("the same seed gives the same rows", "", 0, 2 ** 32 - 1, 1),
  form: { ...DISH_SETTINGS.form, help: "the geometry's form", default: "look-angles" },
} as const satisfies Inputs;

type Between = (low: number, high: number) => number;

/** A dish at up to 65° of latitude that sees its GSO satellite, and a low satellite somewhere near. */
function site(between: Between): number[] {
  const [latDeg, lonDeg] = [between(-65, 65), between(-180, 180)];
  return [latDeg, lonDeg, wrap180(lonDeg + between(-50, 50)), latDeg + between(-18, 18), wrap180(lonDeg + between(-18, 18)), between(500, 1500)];
}

const SITE_NAMES = ["station_lat_deg", "station_lon_deg", "gso_lon_deg"];
const FORMS: Record<DishForm, { names: string[]; row(between: Between): number[] }> = {
  "angles": { names: ["phi_deg", "theta_deg"], row: (between) => [between(0, 180), between(0, 360)] },
  "look-angles": {
    names: ["gso_azimuth_deg", "gso_elevation_deg", "sat_azimuth_deg", "sat_elevation_deg"],
    row: (between) => [between(110, 250), between(10, 70), between(0, 360), asinDeg(between(0, 1))],
  },
  "positions": { names: [...SITE_NAMES, "sat_lat_deg", "sat_lon_deg", "sat_alt_km"], row: site },
  "earth-fixed": {
    names: [...SITE_NAMES, "sat_x_km", "sat_y_km", "sat_z_km"],
    row(between) {
      const [stationLatDeg, stationLonDeg, gsoLonDeg, latDeg, lonDeg, altKm] = site(between);
      const radiusKm = EARTH_SHAPES.sphere.radiusKm + altKm;
      return [stationLatDeg, stationLonDeg, gsoLonDeg, radiusKm * cosDeg(latDeg) * cosDeg(lonDeg), radiusKm * cosDeg(latDeg) * sinDeg(lonDeg), radiusKm * sinDeg(latDeg)];
    },
  },
};

export interface SampleOptions {
  rows: number;
  seed: number;
  form: DishForm;
}

type SampleSetup = SampleOptions & { layout: OutputLayout };

export async function sampleRunner({ rows, seed, form, layout }: SampleSetup): Promise<Runner<number, EncodedPiece & Transferring>> {
  const format = await loadFormat(layout);
  return (piece) => {
    const random = seededRandom(seededRandom(seed)() * 2 ** 32 + piece);
    const between: Between = (low, high) => low + (high - low) * random();
    const count = Math.min(PIECE_ROWS, rows - piece * PIECE_ROWS);
    const results = layout.results.map(() => new Float64Array(count));
    // Six decimals, so that every format holds the same numbers.
    for (let row = 0; row < count; row++) FORMS[form].row(between).forEach((value, column) => (results[column][row] = Math.round(value * 1e6) / 1e6));
    const sink = new ByteSink();
    return { note: format.encode([{ count, results }], sink), bytes: sink.view(), transfer: [sink.bytes.buffer as ArrayBuffer] };
  };
}

export async function writeSample(pool: Pool, output: string | undefined, options: SampleOptions, { signal, onProgress }: RunControls): Promise<void> {
  const layout: OutputLayout = { format: outputFormatOf(output), results: FORMS[options.form].names.map((name) => ({ name, type: "float" })) };
  function* indexes(): Generator<number> {
    for (let piece = 0; piece * PIECE_ROWS < options.rows; piece++) yield piece;
  }
  async function* pieces(): AsyncGenerator<EncodedPiece> {
    let done = 0;
    for await (const piece of pool.run<number, EncodedPiece>({ runner: "sample", setup: { ...options, layout }, signal }, indexes())) {
      yield piece;
      done = Math.min(options.rows, done + PIECE_ROWS);
      onProgress?.({ done, fraction: done / options.rows });
    }
  }
  await writeTable(output, layout, pieces());
}
