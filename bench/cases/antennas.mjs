// The HCM and HF kernels and the sweep, beside plain loops over the float64 models with their antennas already parsed.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";
import { seededRandom } from "../../dist/common/random.js";
import { Engine } from "../../dist/index.js";
import { Pairing } from "../../dist/jobs/sweep/layout.js";
import { readSweep } from "../../dist/jobs/sweep/stations.js";
import { parseCode } from "../../dist/models/hcm/code.js";
import { combine8b } from "../../dist/models/hcm/fixed.js";
import { interferenceBetween } from "../../dist/models/hcm/interference.js";
import { curtainFrom, curtainGain, surveyCurtain } from "../../dist/models/hf/gain.js";
import { coChannelStations } from "../../test/support/hcm.js";
import { checkSame, figure, measureCommand, race, ratio, scratch } from "../harness.mjs";
import { kernelContender } from "./dish.mjs";

const random = seededRandom(1);
const between = (low, high) => low + (high - low) * random();
const pick = (items) => items[Math.floor(random() * items.length)];
const column = (rows, low, high) => Float64Array.from({ length: rows }, () => between(low, high));
const labels = (rows, texts) => ({ texts, codes: Int32Array.from({ length: rows }, () => random() * texts.length) });

function writeStations(count) {
  writeFileSync(scratch(`stations-${count}.csv`), coChannelStations({ between, pick }, count));
  return scratch(`stations-${count}.csv`);
}

/** `plainRow` is given a tenth of the rows, which keeps the run short. */
async function besidePlain(model, columns, options, plainRow, rounds) {
  const kernel = await kernelContender(model, columns, options);
  const expected = new Float64Array(kernel.units / 10);
  const run = () => { for (let row = 0; row < expected.length; row++) expected[row] = plainRow(row); };
  const rates = await race({ kernel, plain: { units: expected.length, run } }, rounds);
  checkSame(`the ${model} kernel`, kernel.results[0], expected, 0.001);
  return [rates.kernel, "plain loop over the model", rates.plain];
}

export async function antennaCases({ isQuick }) {
  const [rows, rounds] = isQuick ? [1e6, 3] : [3e6, 9];
  const [hda_deg, vda_deg] = [column(rows, -180, 180), column(rows, -10, 10)];
  const texts = ["030EA05", "010EA05", "045EB10", "060EC00", "030DE03", "033LA02", "020KA00", "020CB00", "330VC10", "445WD25"];
  const [codes, h_pattern, v_pattern] = [texts.map(parseCode), labels(rows, texts), labels(rows, texts)];
  const one = await besidePlain("hcm", { hda_deg, vda_deg }, { h_pattern: texts[0], v_pattern: texts[1] }, (row) => combine8b(codes[0], codes[1], hda_deg[row], vda_deg[row]).attenuationDb, rounds);
  const mixed = await besidePlain("hcm", { hda_deg, vda_deg, h_pattern, v_pattern }, {},
    (row) => combine8b(codes[h_pattern.codes[row]], codes[v_pattern.codes[row]], hda_deg[row], vda_deg[row]).attenuationDb, rounds);

  const directions = { azimuth_deg: hda_deg, elevation_deg: column(rows, 0, 90) };
  const antenna = labels(rows, Array.from({ length: isQuick ? 12 : 200 }, (_, index) => `HRS 4/${1 + (index % 4)}/${(0.3 + index / 200).toFixed(3)}`));
  const surveyed = antenna.texts.map((text) => curtainFrom(text, {})).map(({ curtain, settings }) => [curtain, surveyCurtain(curtain, settings)]);
  const gainOf = ([curtain, survey], row) => curtainGain(curtain, survey, hda_deg[row], directions.elevation_deg[row]).gainDbi;
  const curtain = await besidePlain("hf", directions, { antenna: antenna.texts[3] }, (row) => gainOf(surveyed[3], row), rounds);
  const curtains = await besidePlain("hf", { ...directions, antenna }, {}, (row) => gainOf(surveyed[antenna.codes[row]], row), rounds);
  return [
    ratio("8B kernel, one antenna", "rows", ...one, { target: 12, floor: 11 }),
    ratio("8B kernel, ten families mixed row by row", "rows", ...mixed, { target: 12, floor: 7.5 }),
    ratio("HF kernel, one antenna", "rows", ...curtain, { target: 5, floor: 3.5 }),
    ratio("HF kernel, mixed antennas", "rows", ...curtains, { target: 5, floor: 2.5 }),
  ];
}

export async function sweepCases({ isQuick }) {
  const count = isQuick ? 6000 : 20_000;
  const path = writeStations(count);
  const { transmitters, receivers } = new Pairing(await readSweep([path], { minDegradationDb: 1, effectiveRadiusKm: 8930.8 }, {}));
  const some = transmitters.slice(0, isQuick ? 60 : 120);
  const [one, two] = [new Engine({ threads: 1 }), new Engine({ threads: 2 })];
  let kept;
  const output = scratch("pairs.arrow");
  const whole = (engine) => ({ units: (count / 2) ** 2, run: () => engine.sweep(path, { output }), before: () => rmSync(output, { force: true }) });
  const plain = () => {
    kept = [];
    for (const tx of some) {
      for (const rx of receivers) {
        const pair = interferenceBetween(tx, rx, 8930.8);
        if (pair && pair.degradationDb >= 1) kept.push(pair.degradationDb);
      }
    }
  };
  const rates = await race({ plain: { units: some.length * receivers.length, run: plain }, one: whole(one), two: whole(two) }, isQuick ? 3 : 5, { warmUp: !isQuick });
  await Promise.all([one.close(), two.close()]);
  checkSame("the sweep", tableFromIPC(readFileSync(output)).getChild("degradation_db").toArray(), kept, 0.01);
  return [
    ratio("Sweep, list to Arrow file", "pairs", rates.one, "plain loop over the model", rates.plain, { target: 12, floor: 8.5 }),
    ratio("Sweep, two threads", "pairs", rates.two, "one thread", rates.one, { target: 1.7 }),
  ];
}

export function largeSweepCases() {
  return [10_000, 31_623].flatMap((side) => {
    const { seconds, peakMb } = measureCommand("sweep", writeStations(2 * side), "--threads", 2, "-o", scratch("pairs.csv"));
    rmSync(scratch("pairs.csv"));
    const what = `Sweep of ${side.toLocaleString("en")} × ${side.toLocaleString("en")} pairs, to CSV`;
    return [figure(what, "s", seconds), figure(`${what}: peak memory`, "MB", peakMb, 500)];
  });
}
