// BO.1443 in memory: the kernel and Engine.gain, beside plain JavaScript, NumPy and C.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { tableFromArrays, tableFromIPC } from "apache-arrow";
import { Engine } from "../../dist/index.js";
import { Calculator } from "../../dist/jobs/gain/calculator.js";
import { planGain } from "../../dist/jobs/gain/plan.js";
import { storeDish } from "../../dist/kernels/dish.js";
import { KernelInstance } from "../../dist/kernels/instance.js";
import { anglesOffAxis } from "../../dist/models/dish/geometry.js";
import { dishGainDbi, makeDish } from "../../dist/models/dish/pattern.js";
import { PYTHON, checkSame, figure, isInstalled, offaxis, projectFile, race, ratio, scratch, startPeer } from "../harness.mjs";
import { D_OVER_LAMBDA, LOOK_ANGLES, plainGains } from "../peers/plain.mjs";

function sampleColumns(form, rows) {
  offaxis("sample", "--form", form, "--rows", rows, "-o", scratch("sample.arrow"));
  const table = tableFromIPC(readFileSync(scratch("sample.arrow")));
  return Object.fromEntries(table.schema.names.map((name) => [name, table.getChild(name).toArray()]));
}

/** Columns to columns on one thread, with the copy into WASM memory, the range checks and the redone rows all included. */
export async function kernelContender(model, columns, options) {
  const plan = planGain(model, Object.keys(columns), options, ".");
  const calculator = await Calculator.create(plan, () => {});
  const inputs = plan.columns.map(({ name }) => columns[name]);
  const units = (inputs[0].codes ?? inputs[0]).length;
  const results = plan.results.map(() => new Float64Array(units));
  return { units, results, run: () => calculator.calculate(units, inputs, results) };
}

/** Short enough that the processor fetches the next strip while it computes this one. */
const STRIP_ROWS = 64;

/** The kernel as the C peers run: on columns in its own memory, and with no range checks. Doubted rows are still redone. */
function residentContender(columns) {
  const instance = new KernelInstance();
  const units = columns.sat_azimuth_deg.length;
  const dish = makeDish("bo1443", D_OVER_LAMBDA);
  const [record, gain] = [storeDish(instance, dish), instance.allocate(8 * units)];
  const inputs = LOOK_ANGLES.map((name) => instance.store("f64", columns[name]));
  const { calls, f64 } = instance;
  const gains = f64.subarray(gain / 8, gain / 8 + units);
  const look = (first, row) => ({ azimuthDeg: f64[inputs[first] / 8 + row], elevationDeg: f64[inputs[first + 1] / 8 + row] });
  function run() {
    for (let start = 0; start < units; start += STRIP_ROWS) {
      const end = Math.min(start + STRIP_ROWS, units), at = 8 * start;
      calls.dishFromLookAngles(end - start, inputs[0] + at, inputs[1] + at, inputs[2] + at, inputs[3] + at);
      calls.dishGain(end - start, record, gain + at);
      for (let row = start; (row = calls.findOutside(gain, row, end, -1e3, 1e3)) < end; row++) {
        const { phiDeg, thetaDeg } = anglesOffAxis(look(0, row), look(2, row));
        gains[row] = dishGainDbi(dish, phiDeg, thetaDeg);
      }
    }
  }
  return { units, gains, run };
}

function otherPeers(columns) {
  const input = scratch("columns.f64");
  writeFileSync(input, Buffer.concat(LOOK_ANGLES.map((name) => Buffer.from(columns[name].buffer))));
  const peer = (name, command, ...args) => startPeer(command, [...args, input, scratch(`${name}.f64`), D_OVER_LAMBDA], scratch(`${name}.f64`));
  const compiled = (name, ...flags) => {
    if (!isInstalled("cc", "--version")) return undefined;
    const { status, stderr } = spawnSync("cc", [...flags, projectFile("bench/peers/bo1443.c"), "-o", scratch(name), "-lm"]);
    if (status !== 0) throw new Error(String(stderr));
    return peer(name, scratch(name));
  };
  return {
    numpy: PYTHON && peer("numpy", PYTHON, projectFile("bench/peers/numpy_peer.py"), "gain"),
    c: compiled("c", "-O3"),
    native: compiled("native", "-O3", "-march=native", "-ffast-math"),
  };
}

export async function dishCases({ isQuick }) {
  const units = isQuick ? 2e6 : 4e6;
  const options = { d_over_lambda: D_OVER_LAMBDA };
  const columns = sampleColumns("look-angles", units);
  const [table, gains, engine] = [tableFromArrays(columns), new Float64Array(units), new Engine({ threads: 2 })];
  const [kernel, checked, peers] = [residentContender(columns), await kernelContender("bo1443", columns, options), otherPeers(columns)];
  const positions = sampleColumns("positions", units / 2);
  const sizes = columns.sat_azimuth_deg.map((azimuthDeg) => 11 + azimuthDeg / 3);
  const copy = new Float64Array(units);
  const plain = { units, run: () => plainGains(D_OVER_LAMBDA, ...LOOK_ANGLES.map((name) => columns[name]), gains) };
  let result;
  const run = async () => (result = await engine.gain("bo1443", table, options));
  // Call after call, results reuse the memory of those before. Kept results need memory that the process has never touched.
  const tables = await race({ plain, engine: { units, run, repeats: isQuick ? 7 : 15 } }, isQuick ? 2 : 5);
  const kept = [];
  const fresh = !isQuick && await race({
    engine: { units, run: async () => kept.push(await run()) },
    fill: { units: 8 * units, run: () => kept.push(new Float64Array(units).fill(1)) },
  }, 7);
  kept.length = 0;
  const rates = await race({
    plain,
    kernel,
    checked,
    ...Object.fromEntries(Object.entries(peers).map(([name, peer]) => [name, peer && { units, run: peer.run }])),
    positions: await kernelContender("bo1443", positions, options),
    details: await kernelContender("bo1443", positions, { ...options, details: true }),
    byRow: await kernelContender("bo1443", { ...columns, d_over_lambda: sizes }, {}),
    copy: { units: 32 * units, run: () => LOOK_ANGLES.forEach((name) => copy.set(columns[name])) },
  }, isQuick ? 3 : 9);
  await engine.close();
  checkSame("the kernel", kernel.gains, gains, 0.001);
  checkSame("the kernel with its checks", checked.results[0], gains, 0.001);
  checkSame("Engine.gain", result.getChild("gain_dbi").toArray(), gains, 0.001);
  for (const [name, peer] of Object.entries(peers)) if (peer) checkSame(name, await peer.finish(), gains, 1e-5);
  const kernelBeside = (beside, peerRate, aims) => ratio("BO.1443 kernel, look angles", "rows", rates.kernel, beside, peerRate, aims);
  return [
    kernelBeside("plain JavaScript loop", rates.plain, { target: 15, floor: 11 }),
    kernelBeside("NumPy", rates.numpy),
    kernelBeside("C, -O3", rates.c),
    kernelBeside("C, -O3 -march=native -ffast-math", rates.native, { target: 1 }),
    ratio("The same, with copies and range checks", "rows", rates.checked, "plain JavaScript loop", rates.plain, { floor: 7.5 }),
    ratio("Engine.gain, two threads", "rows", tables.engine, "plain JavaScript loop", tables.plain, { target: 20, floor: 2.8 }),
    ...(fresh ? [figure("The same, into fresh memory", "rows/s", fresh.engine), figure("Filling fresh memory, one thread", "bytes/s", fresh.fill)] : []),
    ratio("BO.1443 kernel, positions", "rows", rates.positions, "plain loop over look angles", rates.plain, { floor: 2.2 }),
    figure("BO.1443 kernel, positions with details", "rows/s", rates.details),
    figure("BO.1443 kernel, another dish on each row", "rows/s", rates.byRow),
    figure("Memory copy, one thread", "bytes/s", rates.copy),
  ];
}
