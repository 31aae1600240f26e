// Circular shells. Every angle is taken in float64 at its absolute step, so nothing drifts and any split gives the same bits.
//
// With node N and phase P, a satellite's position is the sum of three turning terms, in N + P, N − P and P. So each row of the
// frame is its value at the block's middle step, plus six weights times six waves: cos − 1 and sin of how far each term has turned since.
import * as single from "../math/f32";
import * as wide from "../math/f64";
import { field64, narrow, put } from "../math/lanes";
import { makeRoom, setWaiting } from "./sum";
import { BLOCK_STEPS, FRAME, isVisible, putQuad } from "./view";

// The float64 record of a shell, as src/kernels/simulation.ts writes it. After the header come the waves: as quartics, then quad by quad
// in float64 and in float32. Then for each plane: the cosine and sine of its node, and of each satellite's phase.
const RADIUS_KM = 0, COS_INCLINATION = 1, SIN_INCLINATION = 2, NODE_RATE = 3, PHASE_RATE = 4, CULL_HEIGHT_KM = 5, PLANES = 6, PER_PLANE = 7;
const QUARTICS: usize = 64, WIDE_WAVES: usize = 192, WAVES: usize = WIDE_WAVES + 6 * 8 * BLOCK_STEPS, FIRST_PLANE: usize = WAVES + 6 * 4 * BLOCK_STEPS;

const ZENITH_ROW = 3;
/** For each row of the frame: the six weights, then the value at the middle step; or a quartic's terms. Each fills a vector. */
const WEIGHTS = memory.data(4 * 7 * 16, 16), WIDE_WEIGHTS = memory.data(4 * 7 * 16, 16);
/** The sines, then the cosines, of how far the nodes and the satellites have turned since t = 0. */
const TURNED = memory.data(32, 16);

@inline function number(record: usize, index: i32): f64 { return load<f64>(record + (<usize>index << 3)); }

@inline function putWeight(row: i32, index: i32, weightKm: f64, isWide: bool): void {
  const at = <usize>(7 * row + index) << 4;
  if (isWide) put(WIDE_WEIGHTS + at, wide.all(weightKm));
  else put(WEIGHTS + at, single.all(<f32>weightKm));
}

@inline function weighRow(row: i32, shell: usize, cosNode: f64, sinNode: f64, cosPhase: f64, sinPhase: f64, isWide: bool): void {
  const radiusKm = number(shell, RADIUS_KM), x = number(FRAME, 4 * row), y = number(FRAME, 4 * row + 1);
  const along = x * cosNode + y * sinNode, across = y * cosNode - x * sinNode;
  const withKm = 0.5 * radiusKm * (1 + number(shell, COS_INCLINATION)), againstKm = radiusKm - withKm;
  const polarKm = number(FRAME, 4 * row + 2) * radiusKm * number(shell, SIN_INCLINATION);
  const sumKm = withKm * (along * cosPhase + across * sinPhase), differenceKm = againstKm * (along * cosPhase - across * sinPhase);
  putWeight(row, 0, sumKm, isWide);
  putWeight(row, 1, withKm * (across * cosPhase - along * sinPhase), isWide);
  putWeight(row, 2, differenceKm, isWide);
  putWeight(row, 3, againstKm * (across * cosPhase + along * sinPhase), isWide);
  putWeight(row, 4, polarKm * sinPhase, isWide);
  putWeight(row, 5, polarKm * cosPhase, isWide);
  putWeight(row, 6, sumKm + differenceKm + polarKm * sinPhase + number(FRAME, 4 * row + 3), isWide);
}

@inline function rowOfQuad(row: i32, waves: usize): v128 {
  const weights = WEIGHTS + <usize>row * 7 * 16;
  const sum = single.dot2(v128.load(weights), v128.load(waves), v128.load(weights, 16), v128.load(waves, 16));
  const difference = single.dot2(v128.load(weights, 32), v128.load(waves, 32), v128.load(weights, 48), v128.load(waves, 48));
  const polar = single.dot2(v128.load(weights, 64), v128.load(waves, 64), v128.load(weights, 80), v128.load(waves, 80));
  return single.add(single.add(sum, difference), single.add(polar, v128.load(weights, 96)));
}

@inline function rowOfPair(row: i32, waves: usize): v128 {
  const weights = WIDE_WEIGHTS + <usize>row * 7 * 16;
  const sum = wide.dot2(v128.load(weights), v128.load(waves), v128.load(weights, 16), v128.load(waves, 32));
  const difference = wide.dot2(v128.load(weights, 32), v128.load(waves, 64), v128.load(weights, 48), v128.load(waves, 96));
  const polar = wide.dot2(v128.load(weights, 64), v128.load(waves, 128), v128.load(weights, 80), v128.load(waves, 160));
  return wide.add(wide.add(sum, difference), wide.add(polar, v128.load(weights, 96)));
}

/** The weight of τ to this power, from those of the three sines or the three cosines. */
@inline function quarticTerm(row: i32, shell: usize, power: i32): v128 {
  const weights = WIDE_WEIGHTS + (<usize>(7 * row + (power & 1)) << 4), terms = shell + QUARTICS + 24 * (power - 1);
  return single.all(<f32>(load<f64>(weights) * load<f64>(terms) + load<f64>(weights, 32) * load<f64>(terms, 8) + load<f64>(weights, 64) * load<f64>(terms, 16)));
}

@inline function fitQuartic(row: i32, shell: usize, cosNode: f64, sinNode: f64, cosPhase: f64, sinPhase: f64): void {
  weighRow(row, shell, cosNode, sinNode, cosPhase, sinPhase, true);
  const terms = WEIGHTS + <usize>row * 7 * 16;
  put(terms, single.all(<f32>load<f64>(WIDE_WEIGHTS + (<usize>(7 * row + 6) << 4))));
  put(terms + 16, quarticTerm(row, shell, 1));
  put(terms + 32, quarticTerm(row, shell, 2));
  put(terms + 48, quarticTerm(row, shell, 3));
  put(terms + 64, quarticTerm(row, shell, 4));
}

@inline function quartic(row: i32, tau: v128, tauSquared: v128): v128 {
  const terms = WEIGHTS + <usize>row * 7 * 16;
  const high = single.mulAdd(v128.load(terms, 64), tauSquared, single.mulAdd(v128.load(terms, 48), tau, v128.load(terms, 32)));
  return single.mulAdd(high, tauSquared, single.mulAdd(v128.load(terms, 16), tau, v128.load(terms)));
}

/** For a satellite that moves little within a block, the waves are quartics in τ, which runs from −1 to 1. Only that movement is rounded to float32. */
function addSlowSatellite(shell: usize, cosNode: f64, sinNode: f64, cosPhase: f64, sinPhase: f64): void {
  let quads = makeRoom();
  fitQuartic(0, shell, cosNode, sinNode, cosPhase, sinPhase);
  fitQuartic(1, shell, cosNode, sinNode, cosPhase, sinPhase);
  fitQuartic(2, shell, cosNode, sinNode, cosPhase, sinPhase);
  const tauPerStep: f32 = 2.0 / <f32>BLOCK_STEPS;
  let tau = f32x4(-1, tauPerStep - 1, 2 * tauPerStep - 1, 3 * tauPerStep - 1);
  for (let stepAt: usize = 0; stepAt < <usize>BLOCK_STEPS * 4; stepAt += 16, tau = single.add(tau, single.all(4 * tauPerStep))) {
    const tauSquared = single.square(tau), upKm = quartic(1, tau, tauSquared), forwardKm = quartic(2, tau, tauSquared);
    if (i32x4.bitmask(isVisible(upKm, forwardKm)) != 0) putQuad(quads++, stepAt, quartic(0, tau, tauSquared), upKm, forwardKm);
  }
  setWaiting(quads);
}

@inline function narrowedRow(row: i32, waves: usize): v128 { return narrow(rowOfPair(row, waves), rowOfPair(row, waves + 16)); }

function addSatellite(shell: usize, cosNode: f64, sinNode: f64, cosPhase: f64, sinPhase: f64): void {
  let quads = makeRoom();
  for (let row = 0; row < 3; row++) weighRow(row, shell, cosNode, sinNode, cosPhase, sinPhase, true);
  weighRow(ZENITH_ROW, shell, cosNode, sinNode, cosPhase, sinPhase, false);
  // Ten times the float32 error of a height, so that this test never drops what the exact one would keep.
  const horizonKm = single.all(<f32>(-1e-5 * number(shell, RADIUS_KM)));
  for (let stepAt: usize = 0; stepAt < <usize>BLOCK_STEPS * 4; stepAt += 16) {
    if (i32x4.bitmask(single.less(horizonKm, rowOfQuad(ZENITH_ROW, shell + WAVES + 6 * stepAt))) == 0) continue;
    const waves = shell + WIDE_WAVES + 12 * stepAt;
    putQuad(quads++, stepAt, narrowedRow(0, waves), narrowedRow(1, waves), narrowedRow(2, waves));
  }
  setWaiting(quads);
}

/** A satellite lower than the shell's cull height at the block's middle step cannot be visible at any of its steps. */
export function simulationAddShell(shell: usize, middleTimeS: f64, isSlow: bool): void {
  wide.storeSinCos(wide.scale(f64x2.replace_lane(field64(shell, NODE_RATE), 1, number(shell, PHASE_RATE)), middleTimeS), TURNED, TURNED + 16);
  const sinDrift = number(TURNED, 0), sinTurn = number(TURNED, 1), cosDrift = number(TURNED, 2), cosTurn = number(TURNED, 3);
  const radiusKm = number(shell, RADIUS_KM), cullKm = number(shell, CULL_HEIGHT_KM);
  const xKm = number(FRAME, 4 * ZENITH_ROW) * radiusKm, yKm = number(FRAME, 4 * ZENITH_ROW + 1) * radiusKm;
  const polarKm = number(FRAME, 4 * ZENITH_ROW + 2) * radiusKm * number(shell, SIN_INCLINATION);
  const planeBytes = (<usize>number(shell, PER_PLANE) + 1) << 4;
  const end = shell + FIRST_PLANE + <usize>number(shell, PLANES) * planeBytes;
  for (let plane = shell + FIRST_PLANE; plane < end; plane += planeBytes) {
    const cosNode = number(plane, 0) * cosDrift - number(plane, 1) * sinDrift, sinNode = number(plane, 1) * cosDrift + number(plane, 0) * sinDrift;
    // Heights above the Earth's centre, along the zenith, of the plane's node and apex.
    const nodeKm = xKm * cosNode + yKm * sinNode, apexKm = (yKm * cosNode - xKm * sinNode) * number(shell, COS_INCLINATION) + polarKm;
    if (Math.sqrt(nodeKm * nodeKm + apexKm * apexKm) < cullKm) continue;
    const fromNodeKm = cosTurn * nodeKm + sinTurn * apexKm, fromApexKm = cosTurn * apexKm - sinTurn * nodeKm;
    for (let satellite = plane + 16; satellite < plane + planeBytes; satellite += 16) {
      const cosStart = number(satellite, 0), sinStart = number(satellite, 1);
      if (cosStart * fromNodeKm + sinStart * fromApexKm < cullKm) continue;
      const cosPhase = cosStart * cosTurn - sinStart * sinTurn, sinPhase = sinStart * cosTurn + cosStart * sinTurn;
      if (isSlow) addSlowSatellite(shell, cosNode, sinNode, cosPhase, sinPhase);
      else addSatellite(shell, cosNode, sinNode, cosPhase, sinPhase);
    }
  }
}
