// Satellites whose positions come from outside, as a cubic through four evenly spaced knots.
import { add, all, mulAdd } from "../math/f64";
import { field64, narrow } from "../math/lanes";
import { makeRoom, setWaiting } from "./sum";
import { FRAME, isVisible, putQuad } from "./view";

/** Four Earth-fixed positions in km, at τ = −1, 0, 1 and 2. */
const KNOTS = memory.data(12 * 8, 16);
const CUBICS = memory.data(12 * 8, 16);

export function simulationKnots(): usize { return KNOTS; }

@inline function knotInFrame(knot: usize, row: usize): f64 {
  const position = KNOTS + 24 * knot, axis = FRAME + 32 * row;
  return load<f64>(axis) * load<f64>(position) + load<f64>(axis, 8) * load<f64>(position, 8) + load<f64>(axis, 16) * load<f64>(position, 16) + load<f64>(axis, 24);
}

@inline function cubic(row: i32, tau: v128): v128 {
  return mulAdd(mulAdd(mulAdd(field64(CUBICS, 4 * row + 3), tau, field64(CUBICS, 4 * row + 2)), tau, field64(CUBICS, 4 * row + 1)), tau, field64(CUBICS, 4 * row));
}

/** Adds steps `fromStep` to `toStep` of the block, both multiples of 4. */
export function simulationAddTrack(fromStep: i32, toStep: i32, firstTau: f64, tauPerStep: f64): void {
  for (let row: usize = 0; row < 3; row++) {
    const before = knotInFrame(0, row), start = knotInFrame(1, row), end = knotInFrame(2, row), after = knotInFrame(3, row);
    const bend = (before + end) * 0.5 - start, twist = (after - before) * (1.0 / 6) + (start - end) * 0.5;
    store<f64>(CUBICS + 32 * row, start);
    store<f64>(CUBICS + 32 * row, end - start - bend - twist, 8);
    store<f64>(CUBICS + 32 * row, bend, 16);
    store<f64>(CUBICS + 32 * row, twist, 24);
  }
  let quads = makeRoom();
  let low = f64x2.replace_lane(all(firstTau), 1, firstTau + tauPerStep);
  const twoSteps = all(2 * tauPerStep);
  for (let step = fromStep; step < toStep; step += 4) {
    const high = add(low, twoSteps);
    const upKm = narrow(cubic(1, low), cubic(1, high)), forwardKm = narrow(cubic(2, low), cubic(2, high));
    putQuad(quads, <usize>step << 2, narrow(cubic(0, low), cubic(0, high)), upKm, forwardKm);
    quads += <i32>v128.any_true(isVisible(upKm, forwardKm));
    low = add(high, twoSteps);
  }
  setWaiting(quads);
}
