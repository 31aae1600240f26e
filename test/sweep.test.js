import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseAnnex2b } from "../dist/formats/hcm/annex-2b.js";
import { InputError, readPatternFile, sweep } from "../dist/index.js";
import { parseCode } from "../dist/models/hcm/code.js";
import { cutAttenuationDb } from "../dist/models/hcm/cut.js";
import { interferenceBetween, overlapMhz } from "../dist/models/hcm/interference.js";
import { coChannelStations, jaggedPattern, randomCode } from "./support/hcm.js";
import { SAMPLES, damagedCopies, expectWithin, parseCsv, projectFile, randomSource, readCsv, refuses, scratchFolder, sharedEngine, succeeds, tableOf, vector } from "./support/index.js";

const file = scratchFolder();
const engine = sharedEngine();
const STATIONS = projectFile("test/vectors/sweep-stations.csv");
const rowsOf = ({ table }) => table.toArray().map((row) => row.toJSON());
const pairOf = (row) => `${row.tx_id} ${row.rx_id}`;

test("the sweep vector, in order, with a summary that calls it a screening", () => {
  const { stdout, stderr } = succeeds(["sweep", STATIONS, "--min-degradation-db", 0]);
  const [rows, expected] = [parseCsv(stdout), vector("sweep-pairs.csv")];
  expect(Object.keys(rows[0])).toEqual(["tx_id", "rx_id", "distance_km", "line_of_sight", "tx_attenuation_db", "rx_attenuation_db", "interference_dbw", "degradation_db"]);
  expect(rows.map(pairOf)).toEqual(expected.map(pairOf));
  for (const name of Object.keys(expected[0]).slice(2)) expectWithin(rows.map((row) => row[name]), expected, (row) => row[name], name === "distance_km" ? 0.001 : 0.01);
  expect(stderr).toMatch(/Worst pairs.*Most affected.*screening/s);
});

test("the threshold, the worst pairs and the most affected receivers", async () => {
  const [result, kept] = [await sweep(STATIONS), vector("sweep-pairs.csv").filter((row) => row.degradation_db >= 1)];
  expect(rowsOf(result).map(pairOf)).toEqual(kept.map(pairOf));
  expect(result.worst_pairs.map(pairOf)).toEqual(kept.toSorted((a, b) => b.degradation_db - a.degradation_db).slice(0, 10).map(pairOf));
  const into = kept.filter((row) => row.rx_id === result.most_affected[0].rx_id);
  const degradation_db = 10 * Math.log10(1 + into.reduce((sum, row) => sum + 10 ** (row.degradation_db / 10) - 1, 0));
  expect(result.most_affected[0]).toMatchObject({ interferers: into.length, degradation_db: expect.closeTo(degradation_db, 2) });
});

test.each([0, 3])("random stations against the model, at a threshold of %d dB", async (min_degradation_db) => {
  const random = randomSource(min_degradation_db);
  const { between, pick, nudge, whole } = random;
  const jagged = file("jagged.txt", jaggedPattern(random));
  const measured = readPatternFile(jagged);
  const rows = Array.from({ length: 700 }, (_, index) => {
    const [lat, lon] = pick([[48, 8], [48, 8], [0, 180], [89.5, 0], [-48, -172]]);
    const near = () => pick([between(-0.5, 0.5), nudge(0.01), 0]);
    return {
      id: `s${index}`, link: pick(["", "", `l${index >> 2}`]), lat_deg: lat + near(), lon_deg: lon + near(), height_m: pick([between(-50, 3000), 30]),
      azimuth_deg: pick([0, 90, 180, between(0, 360)]), elevation_deg: pick([0, between(-3, 3), between(-90, 90)]),
      h_pattern: pick([jagged, randomCode(random), randomCode(random)]), v_pattern: pick([jagged, randomCode(random, "untilted"), randomCode(random, "untilted")]),
      gain_dbi: between(0, 45), loss_db: between(0, 3), frequency_mhz: 7100.1 + 7 * whole(0, 6), bandwidth_mhz: pick([0.025, 7, 7, 10, 14, 56]),
      power_dbw: index % 3 ? between(-20, 5) : NaN, noise_dbw: index % 3 === 1 ? NaN : -125,
    };
  });
  const stations = rows.map((row) => ({
    ...row, latDeg: row.lat_deg, lonDeg: row.lon_deg, heightM: row.height_m, azimuthDeg: row.azimuth_deg, elevationDeg: row.elevation_deg, netGainDb: row.gain_dbi - row.loss_db,
    horizontal: row.h_pattern === jagged ? measured.horizontal : parseCode(row.h_pattern), vertical: row.v_pattern === jagged ? measured.vertical : parseCode(row.v_pattern),
    frequencyMhz: row.frequency_mhz, bandwidthMhz: row.bandwidth_mhz, powerDbw: row.power_dbw, noiseDbw: row.noise_dbw,
  }));
  const all = stations.filter((tx) => !Number.isNaN(tx.powerDbw)).flatMap((tx) => stations
    .filter((rx) => !Number.isNaN(rx.noiseDbw) && rx !== tx && !(tx.link && tx.link === rx.link) && overlapMhz(tx, rx) > 1e-9)
    .map((rx) => ({ tx_id: tx.id, rx_id: rx.id, ...interferenceBetween(tx, rx, 8930.8) })));
  const expected = all.filter((pair) => pair.degradationDb >= min_degradation_db);
  const result = await engine.sweep(tableOf(rows), { min_degradation_db });
  const coSited = all.filter((pair) => pair.distanceKm === undefined).length;
  expect(result).toMatchObject({ kept: expected.length, co_sited: coSited, pairs: all.length - coSited });
  expect(coSited).toBeGreaterThan(0);
  expect(rowsOf(result).map((row) => `${pairOf(row)} ${row.line_of_sight}`).join() === expected.map((pair) => `${pairOf(pair)} ${pair.isLineOfSight}`).join()).toBe(true);
  for (const [column, key] of [["tx_attenuation_db", "txAttenuationDb"], ["rx_attenuation_db", "rxAttenuationDb"], ["interference_dbw", "interferenceDbw"], ["degradation_db", "degradationDb"]]) {
    expectWithin(result.table.getChild(column), expected, (pair) => pair[key], 0.01);
  }
});

test("--against pairs the two lists both ways, and nothing within one", async () => {
  const [header, ...lines] = coChannelStations(randomSource(1), 10).trim().split("\n");
  const [first, second] = [lines.slice(0, 4), lines.slice(4)].map((part, index) => file(`list${index}.csv`, [header, ...part].join("\n")));
  const isFirst = (id) => Number(id.slice(1)) < 4;
  const whole = rowsOf(await engine.sweep(file("whole.csv", [header, ...lines].join("\n")), { min_degradation_db: 0 }));
  expect(rowsOf(await engine.sweep(first, { against: second, min_degradation_db: 0 }))).toEqual(whole.filter((row) => isFirst(row.tx_id) !== isFirst(row.rx_id)));
});

test("channels that cannot overlap are never visited, and an empty result still has its columns", async () => {
  const apart = file("apart.csv", coChannelStations(randomSource(1), 2000).replace(/7150,14,,/g, "7164,14,,"));
  const progress = [];
  expect(await engine.sweep(apart, { output: file("none.csv"), onProgress: ({ done }) => progress.push(done) })).toMatchObject({ pairs: 0, kept: 0 });
  expect(progress.at(-1)).toBe(0);
  expect(succeeds(["sweep", apart]).stdout).toMatch(/^tx_id,.*degradation_db\n$/);
});

test("coordinates may be sexagesimal, and an id stays text", async () => {
  const clean = coChannelStations(randomSource(1), 2).replace(/^S0,[^,]*,[^,]*/m, "=1+1,45.5,-5.25");
  await engine.sweep(file("dms.csv", clean.replace("45.5,-5.25", `45°30'N,"5°15'00"" W"`)), { output: file("dms-out.csv"), min_degradation_db: 0 });
  await engine.sweep(file("clean.csv", clean), { output: file("clean-out.csv"), min_degradation_db: 0 });
  expect(readCsv(file("dms-out.csv"))).toEqual(readCsv(file("clean-out.csv")));
  expect(readCsv(file("dms-out.csv"))[0].tx_id).toBe("'=1+1");
});

test.each([
  [/^S2/m, "S0", /line 4.*duplicate id "S0".*line 2/], [/^(S1),[^,]*/m, "$1,95", /line 3.*lat_deg: "95" is out of range/],
  [/^(S1(,[^,]*){5}),\w*/m, "$1,gone.msi", /line 3.*h_pattern.*gone\.msi/], [/^(S1(,[^,]*){6}),\w*/m, "$1,070TA05", /line 3.*v_pattern/],
  [/,-125$/m, ",", /line 3.*neither power_dbw nor noise_dbw/], ["height_m", "height", /missing the column height_m/],
])("a list with %s changed is refused by row before any work", (from, to, message) => {
  refuses(["sweep", file("bad.csv", coChannelStations(randomSource(1), 4).replace(from, to)), "-o", file("never.csv")], message);
  expect(existsSync(file("never.csv")) || existsSync(file("never.csv.checkpoint"))).toBe(false);
});

describe("Annex 2B", () => {
  const record = (fields) => Array.from(Object.assign(new Array(49).fill(""), Object.fromEntries(Object.entries(fields).map(([field, value]) => [field - 1, value])))).join(";");
  const common = { 2: "7,15", 3: "G", 9: "Zürich", 12: 400, 13: "14M0G7W", 35: 0, 36: "V", 38: 2, 39: 30, 49: 40 };
  const TEXT = [
    ";;;;;;;;2;", `${record({ ...common, 1: "Tx", 11: "008E300047N0000", 32: -5, 34: 0 })};HH;1;180;5;VV;2;10;30;180;60;XP;1;0;25`,
    record({ ...common, 1: "RX", 11: "008e300047n3000", 34: 0, 37: -125 }),
  ].join("\r");

  test("records use their own table, or else the envelope, with a notice", async () => {
    const notices = [];
    const result = await engine.sweep(file("F_list", Buffer.from(TEXT.replaceAll("ü", "\x81"), "latin1")), { min_degradation_db: 0, onNotice: (notice) => notices.push(notice) });
    const distanceKm = (6371.29 * Math.PI) / 360;
    const [txDb, rxDb] = [3 * ((distanceKm / 17861.6) * 180) / Math.PI, 40 - (52 - (40 - 7.7) / 2 - 25 * Math.log10(48))];
    expect(rowsOf(result)).toMatchObject([{
      tx_id: "Zürich TX", rx_id: "Zürich RX", distance_km: expect.closeTo(distanceKm, 3), tx_attenuation_db: expect.closeTo(txDb, 2), rx_attenuation_db: expect.closeTo(rxDb, 2),
      interference_dbw: expect.closeTo(-5 + 76 - txDb - rxDb - 32.448 - 20 * Math.log10(7150 * distanceKm), 2),
    }]);
    expect(notices.join()).toMatch(/1 record with no pattern table.*line 3/);
  });

  test.each([["47N0000", "47N6000", /line 2: field 11/], ["14M0G7W", "wide", /line 2: field 13/], [";2;\r", ";3;\r", /announces 3 records/]])(
    "%s changed is refused", (from, to, message) => expect(engine.sweep(file("F_bad", TEXT.replace(from, to)))).rejects.toThrow(message));

  test("damaged, it gives a clear error or finite results", async () => {
    for (const { bytes } of damagedCopies(Buffer.from(TEXT), 400, 9)) {
      const outcome = await engine.sweep(file("F_damaged", bytes), { min_degradation_db: 0 }).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(rowsOf(outcome).every((row) => Number.isFinite(row.interference_dbw))).toBe(true);
    }
  });

  test("the envelope rises without a break from 0 dB", () => {
    parseAnnex2b("", TEXT.replaceAll("\r", "\n"), (_, { horizontal }) => {
      const levelsDb = Array.from({ length: 1801 }, (__, tenths) => cutAttenuationDb(horizontal, tenths / 10));
      expect(levelsDb[0]).toBe(0);
      expect(levelsDb.every((levelDb, index) => !(levelDb < levelsDb[index - 1] - 1e-9))).toBe(true);
    });
  });

  test.skipIf(!SAMPLES)("the ITU's files load, with each link's ends facing each other; mobile records are refused", async () => {
    const folder = `${SAMPLES}/hcm-records`;
    for (const name of readdirSync(folder).filter((each) => each.endsWith(".txt"))) {
      if (/^\d/.test(name)) await expect(engine.sweep(`${folder}/${name}`)).rejects.toThrow(/Annex 2A/);
      else expect((await engine.sweep(`${folder}/${name}`, { min_degradation_db: 0 })).kept).toBeGreaterThan(0);
    }
    const [link] = rowsOf(await engine.sweep(`${folder}/ETH 1-2.txt`));
    expect(link).toMatchObject({ distance_km: expect.closeTo(19.2, 0), line_of_sight: true });
    expect(link.tx_attenuation_db + link.rx_attenuation_db).toBeLessThan(1);
  });
});

test("while an optional column is absent, those that are not used are named", () => {
  const list = coChannelStations(randomSource(1), 4).replace(/^.+$/gm, (line, offset) => `${line},${offset === 0 ? "Feeder (dB)" : 2}`);
  expect(succeeds(["sweep", file("feeder.csv", list)]).stderr).toMatch(/"Feeder \(dB\)" is not used, and there is no loss_db/);
});
