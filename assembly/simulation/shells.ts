// Circular shells. Every angle is taken in float64 at its absolute step, so nothing drifts and any split gives the same bits.
import * as single from "../math/f32";
import { add, all, dot2, mul, mulSub2, storeSinCos } from "../math/f64";
import { field64, get, getNarrow, narrow, put } from "../math/lanes";
import { makeRoom, setWaiting } from "./sum";
import { BLOCK_STEPS, FRAME, putQuad } from "./view";

const STEPS_BYTES: usize = BLOCK_STEPS * 8;
// How far the shell's nodes and satellites have turned since t = 0.
const NODE_SIN = memory.data(BLOCK_STEPS * 8, 16), NODE_COS = memory.data(BLOCK_STEPS * 8, 16);
const PHASE_SIN = memory.data(BLOCK_STEPS * 8, 16), PHASE_COS = memory.data(BLOCK_STEPS * 8, 16);
// A plane's axes, towards its node and 90° further on, in each row of the frame.
const TO_NODE = memory.data(BLOCK_STEPS * 8 * 4, 16), TO_APEX = memory.data(BLOCK_STEPS * 8 * 4, 16);
// Float32: the height above the Earth's centre, along the zenith, of satellites that start at the node and at the apex.
const NODE_HEIGHT = memory.data(BLOCK_STEPS * 4, 16), APEX_HEIGHT = memory.data(BLOCK_STEPS * 4, 16);

// The float64 record of a shell, as src/kernels/simulation.ts writes it.
const RADIUS_KM = 0, COS_INCLINATION = 1, SIN_INCLINATION = 2, NODE_RATE = 3, PHASE_RATE = 4, CULL_HEIGHT_KM = 5, PLANES = 6, PER_PLANE = 7;
/** Then for each plane: the cosine and sine of its node, and of each satellite's phase. */
const HEADER_BYTES: usize = 64;

const ZENITH_ROW = 3;
const MIDDLE: usize = STEPS_BYTES / 2;

@inline function number(record: usize, index: i32): f64 { return load<f64>(record + (<usize>index << 3)); }

function fillPlaneAxes(shell: usize, cosNode: f64, sinNode: f64): void {
  const radiusKm = number(shell, RADIUS_KM), cosInclination = number(shell, COS_INCLINATION);
  for (let row = 0; row < 4; row++) {
    const x = number(FRAME, 4 * row) * radiusKm, y = number(FRAME, 4 * row + 1) * radiusKm;
    const along = x * cosNode + y * sinNode, across = y * cosNode - x * sinNode;
    const alongNode = all(along), acrossNode = all(across), alongApex = all(along * cosInclination), acrossApex = all(across * cosInclination);
    const polar = all(number(FRAME, 4 * row + 2) * radiusKm * number(shell, SIN_INCLINATION));
    const start = <usize>row * STEPS_BYTES;
    for (let at: usize = 0; at < STEPS_BYTES; at += 16) {
      const cosine = get(NODE_COS + at), sine = get(NODE_SIN + at);
      put(TO_NODE + start + at, dot2(cosine, alongNode, sine, acrossNode));
      put(TO_APEX + start + at, add(mulSub2(cosine, acrossApex, sine, alongApex), polar));
    }
  }
  for (let at: usize = 0; at < STEPS_BYTES; at += 32) {
    const node = getNarrow(TO_NODE + <usize>ZENITH_ROW * STEPS_BYTES + at), apex = getNarrow(TO_APEX + <usize>ZENITH_ROW * STEPS_BYTES + at);
    const cosine = getNarrow(PHASE_COS + at), sine = getNarrow(PHASE_SIN + at);
    put(NODE_HEIGHT + (at >> 1), single.dot2(cosine, node, sine, apex));
    put(APEX_HEIGHT + (at >> 1), single.mulSub2(cosine, apex, sine, node));
  }
}

@inline function component(row: i32, at: usize, cosLow: v128, sinLow: v128, cosHigh: v128, sinHigh: v128): v128 {
  const start = <usize>row * STEPS_BYTES + at, offset = field64(FRAME, 4 * row + 3);
  return narrow(
    add(dot2(cosLow, get(TO_NODE + start), sinLow, get(TO_APEX + start)), offset),
    add(dot2(cosHigh, get(TO_NODE + start + 16), sinHigh, get(TO_APEX + start + 16)), offset),
  );
}

function addSatellite(cosPhase: f64, sinPhase: f64, horizonKm: f32): void {
  let quads = makeRoom();
  const cosStart = all(cosPhase), sinStart = all(sinPhase);
  const cosSingle = single.all(<f32>cosPhase), sinSingle = single.all(<f32>sinPhase), horizon = single.all(horizonKm);
  for (let stepAt: usize = 0; stepAt < <usize>BLOCK_STEPS * 4; stepAt += 16) {
    if (!v128.any_true(single.less(horizon, single.dot2(cosSingle, get(NODE_HEIGHT + stepAt), sinSingle, get(APEX_HEIGHT + stepAt))))) continue;
    const at = stepAt << 1;
    const cosLow = mulSub2(cosStart, get(PHASE_COS + at), sinStart, get(PHASE_SIN + at));
    const sinLow = dot2(sinStart, get(PHASE_COS + at), cosStart, get(PHASE_SIN + at));
    const cosHigh = mulSub2(cosStart, get(PHASE_COS + at + 16), sinStart, get(PHASE_SIN + at + 16));
    const sinHigh = dot2(sinStart, get(PHASE_COS + at + 16), cosStart, get(PHASE_SIN + at + 16));
    const rightKm = component(0, at, cosLow, sinLow, cosHigh, sinHigh), upKm = component(1, at, cosLow, sinLow, cosHigh, sinHigh);
    putQuad(quads++, stepAt, rightKm, upKm, component(2, at, cosLow, sinLow, cosHigh, sinHigh));
  }
  setWaiting(quads);
}

/** A satellite lower than the shell's cull height at the block's middle step cannot be visible at any of its steps. */
export function simulationAddShell(shell: usize, firstStep: f64, stepS: f64): void {
  let steps = f64x2.replace_lane(all(firstStep), 1, firstStep + 1);
  for (let at: usize = 0; at < STEPS_BYTES; at += 16, steps = add(steps, all(2))) {
    const timeS = mul(steps, all(stepS));
    storeSinCos(mul(timeS, field64(shell, NODE_RATE)), NODE_SIN + at, NODE_COS + at);
    storeSinCos(mul(timeS, field64(shell, PHASE_RATE)), PHASE_SIN + at, PHASE_COS + at);
  }
  const radiusKm = number(shell, RADIUS_KM), cullKm = number(shell, CULL_HEIGHT_KM);
  // Ten times the float32 error of a height, so that this test never drops what the exact one would keep.
  const horizonKm = <f32>(-number(FRAME, 4 * ZENITH_ROW + 3) - 3e-6 * radiusKm);
  const x = number(FRAME, 4 * ZENITH_ROW) * radiusKm, y = number(FRAME, 4 * ZENITH_ROW + 1) * radiusKm;
  const polarKm = number(FRAME, 4 * ZENITH_ROW + 2) * radiusKm * number(shell, SIN_INCLINATION);
  const alongKm = x * load<f64>(NODE_COS + MIDDLE) + y * load<f64>(NODE_SIN + MIDDLE);
  const acrossKm = y * load<f64>(NODE_COS + MIDDLE) - x * load<f64>(NODE_SIN + MIDDLE);
  const cosTurn = load<f64>(PHASE_COS + MIDDLE), sinTurn = load<f64>(PHASE_SIN + MIDDLE);
  const planeBytes = (<usize>number(shell, PER_PLANE) + 1) << 4;
  const end = shell + HEADER_BYTES + <usize>number(shell, PLANES) * planeBytes;
  for (let plane = shell + HEADER_BYTES; plane < end; plane += planeBytes) {
    const cosNode = number(plane, 0), sinNode = number(plane, 1);
    const nodeKm = alongKm * cosNode + acrossKm * sinNode;
    const apexKm = (acrossKm * cosNode - alongKm * sinNode) * number(shell, COS_INCLINATION) + polarKm;
    if (Math.sqrt(nodeKm * nodeKm + apexKm * apexKm) < cullKm) continue;
    const fromNodeKm = cosTurn * nodeKm + sinTurn * apexKm, fromApexKm = cosTurn * apexKm - sinTurn * nodeKm;
    let hasAxes = false;
    for (let satellite = plane + 16; satellite < plane + planeBytes; satellite += 16) {
      const cosPhase = number(satellite, 0), sinPhase = number(satellite, 1);
      if (cosPhase * fromNodeKm + sinPhase * fromApexKm < cullKm) continue;
      if (!hasAxes) fillPlaneAxes(shell, cosNode, sinNode);
      hasAxes = true;
      addSatellite(cosPhase, sinPhase, horizonKm);
    }
  }
}
