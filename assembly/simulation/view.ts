// One station's view over one block of time steps. Satellites arrive as quads: one satellite at four successive steps.
import { FORWARD, RIGHT, UP } from "../dish/angles";
import { all, dot2, less } from "../math/f32";
import { BLOCK_ROWS, field32, put } from "../math/lanes";

export const BLOCK_STEPS: i32 = 128;
export const MOST_QUADS: i32 = BLOCK_ROWS / 4;

/** For each waiting quad, four times its first step within the block. */
export const QUAD_STEP_AT = memory.data(MOST_QUADS * 4, 16);

/**
 * Float64. Four rows of (x, y, z, offset) turn an Earth-fixed position in km into its distance from the
 * station to the dish's right, upwards, along the boresight, and towards the zenith.
 */
export const FRAME = memory.data(16 * 8, 16);

/** Float32, as src/kernels/simulation.ts writes it. Lengths are in GSO radii, with x in the station's meridian. */
export const STATION = memory.data(32 * 4, 16);
const SIN_AIM = 0, COS_AIM = 1;
export const TO_MERIDIAN = 2, STATION_X = 11, STATION_Z = 12, ARC_END_TAN = 13;
export const PEAK_DBI = 14, IDLE_DB = 15, SIN_MIN_ELEVATION = 16, EXCLUSION_DEG = 17;
export const EXCLUSION_GAIN_DBI = 18, SECTOR_GAIN_DBI = 19, LIFT_DB = 20, SECTOR_LIFT_DB = 21;

export function simulationFrame(): usize { return FRAME; }
export function simulationStation(): usize { return STATION; }

@inline export function station(index: i32): v128 { return field32(STATION, index); }

@inline export function zenithKm(upKm: v128, forwardKm: v128): v128 { return dot2(upKm, station(COS_AIM), forwardKm, station(SIN_AIM)); }
@inline export function isVisible(upKm: v128, forwardKm: v128): v128 { return less(all(0), zenithKm(upKm, forwardKm)); }

@inline export function putQuad(quad: i32, stepAt: usize, rightKm: v128, upKm: v128, forwardKm: v128): void {
  const at = <usize>quad << 4;
  put(RIGHT + at, rightKm);
  put(UP + at, upKm);
  put(FORWARD + at, forwardKm);
  store<u32>(QUAD_STEP_AT + (<usize>quad << 2), <u32>stepAt);
}
