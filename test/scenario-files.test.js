import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readElements } from "../dist/formats/orbits/elements.js";
import { readMasks } from "../dist/formats/orbits/mask.js";
import { readOperatingParameters } from "../dist/formats/orbits/operating-parameters.js";
import { InputError, planSimulation } from "../dist/index.js";
import { scenarioJsonSchema } from "../dist/jobs/simulate/scenario.js";
import { maskPfdDb } from "../dist/models/epfd/mask.js";
import { Orbit } from "../dist/models/epfd/sgp4.js";
import { SAMPLES, damagedCopies, expectWithin, projectFile, refuses, scratchFolder, sharedEngine, succeeds } from "./support/index.js";
import { OMM, TLE, withChecksum } from "./support/orbits.js";

const file = scratchFolder();
const engine = sharedEngine();
const SCENARIO = `frequency_ghz: 11.7
constellation:
  shells:
    - { altitude_km: 550, inclination_deg: 53, planes: 6, satellites_per_plane: 4 }
emission:
  eirp_dbw: -30
stations:
  - { name: paris, lat_deg: 48.85, lon_deg: 2.35, gso_lon_deg: 19.2, pattern: bo1443, diameter_m: 0.6 }
time: { step_s: 1, steps: 100 }
`;
const withElements = (name, time = "") => SCENARIO.replace(/shells:\n.*/, `elements: ${JSON.stringify(name)}`).replace("time: {", `time: { ${time}`);
const MASK = `<?xml version="1.0"?>
<satellite_system><pfd_mask mask_id="1" low_freq_mhz="10700" high_freq_mhz="12750" type="alpha_deltaLongitude">
<by_a a="0">
<by_b b="10"><pfd c="0">-150</pfd></by_b>
<by_b b="0"><pfd c="20">-160</pfd><pfd c="-20">-170</pfd></by_b>
</by_a></pfd_mask></satellite_system>`;
const OMM_XML = `<ndm><omm><body><segment><metadata><REF_FRAME>TEME</REF_FRAME></metadata>\n<data>${Object.entries(OMM).map(([key, value]) => `<${key}>${value}</${key}>`).join("\n")}</data></segment></body></omm></ndm>`;
const OMM_CSV = `${Object.keys(OMM)}\n${Object.values(OMM)}\n`;
const PARAMETERS = `<satellite_system><non_gso_operating_parameters low_freq_mhz="10700" high_freq_mhz="12750">
<min_exclude c="0"><exclusion_zone_angle a="0">10</exclusion_zone_angle><exclusion_zone_angle a="60">4</exclusion_zone_angle></min_exclude>
<max_co_freq a="0">3</max_co_freq><max_co_freq a="50">1</max_co_freq><min_elev a="0"><elev_angle b="0">25</elev_angle></min_elev>
</non_gso_operating_parameters></satellite_system>`;

describe("scenarios", () => {
  test.each([
    ["planes:", "plane:", /s\.yaml, line 4, constellation\.shells\[0\]\.plane: unknown key; did you mean planes\?/],
    ["time: { step_s", "time: { step", /line 9, time\.step: unknown key; did you mean step/],
    ["48.85", "98", /line 8, stations\[0\]\.lat_deg: 98 is over the limit; expected at most 90/],
    ["48.85", "48,85", /line 8.*decimal comma/],
    ["bo1443", "bo1444", /line 8.*pattern: "bo1444" is not allowed; expected bo1443 or s1428/],
    ["0.6", "0.2", /line 8.*diameter_m.*covers only 11/],
    ["frequency_ghz: 11.7\n", "", /frequency_ghz: this key is missing/],
    ["-30", "-30\n  pfd_dbw_m2: -140", /line 5, emission: expected exactly one of/],
    ["eirp_dbw: -30", "mask: m.xml\n  idle_attenuation_db: 3", /line 7, emission\.idle_attenuation_db: this key cannot be used with mask/],
    ["eirp_dbw: -30", "mask: nowhere.xml", /line 6, emission\.mask: cannot read .*nowhere\.xml/],
    ["steps: 100", "steps: 1.5", /line 9, time\.steps.*whole number/],
    [/time.*/, "time: soon", /line 9, time: "soon" is not allowed; expected s1503/],
    [/( +- \{ name.*\n)/, "$1$1", /line 9, stations\[1\]\.name.*twice/],
    ["emission:", "emission: [", /line \d+: not valid YAML/],
    ["planes: 6", "planes: 60000", /number of satellites is over the limit/],
    [/$/, "station_grid: { lat_deg: { from: 0, to: 80, step: 0.00001 }, dishes: [{ pattern: s1428, diameter_m: 1 }] }", /station_grid.*over the limit/],
    [/$/, `a0: &a0 [x, x]\n${Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join("\n")}`, /aliases is over the limit/],
    [/$/, `deep: ${"[".repeat(100_000)}`, /nesting/],
    [/$/, `#${"x".repeat(5 * 2 ** 20)}`, /over the limit of 4 MiB/],
  ])("%s changed is refused by line and key", (from, to, message) => expect(planSimulation(file("s.yaml", SCENARIO.replace(from, to)))).rejects.toThrow(message));

  test("a mistake exits with 2 and makes no folder", () => {
    refuses(["simulate", file("s.yaml", SCENARIO.replace("planes", "plains")), "-o", file("never")], /line 4/);
    expect(readdirSync(file())).not.toContain("never");
  });

  test("UTF-16, CRLF and JSON give the same plan", async () => {
    const plan = { step_s: 1, steps: 100, satellite_steps: 2400 };
    expect(JSON.parse(succeeds(["simulate", file("s.yaml", Buffer.from(`\ufeff${SCENARIO.replaceAll("\n", "\r\n")}`, "utf16le")), "--plan"]).stdout)).toMatchObject(plan);
    const { scenario } = await engine.simulate(file("s.yaml"));
    expect(await planSimulation(file("s.json", JSON.stringify(scenario, null, "\t")))).toMatchObject(plan);
  });

  test("the examples load, and the JSON Schema is up to date", async () => {
    for (const [name, satellites] of [["starlink-gen1", 4408], ["oneweb", 774], ["kuiper", 3236]]) {
      expect(await planSimulation(projectFile(`data/scenarios/${name}.yaml`))).toMatchObject({ satellites });
    }
    expect(JSON.parse(readFileSync(projectFile("data/scenario.schema.json"), "utf8"))).toEqual(scenarioJsonSchema());
  });
});

describe("element sets", () => {
  const expected = {
    id: "100001", epochUs: Date.UTC(2026, 3, 1, 10, 5, 9) * 1000 + 663072, revolutionsPerDay: 13.16593746, eccentricity: 0.0002248,
    inclinationDeg: 87.9109, nodeDeg: 232.2723, perigeeDeg: 90.219, anomalyDeg: 269.9198, dragPerEarthRadius: -0.00005593,
  };

  test.each(Object.entries({
    "two lines": TLE.join("\n"),
    "three lines, indented, with CRLF": ["0 MADE-UP", ...TLE, ""].join("\r\n  "),
    "JSON": JSON.stringify([OMM]),
    "JSON of strings, with a Z": JSON.stringify([Object.fromEntries(Object.entries({ ...OMM, EPOCH: `${OMM.EPOCH}Z` }).map(([key, value]) => [key, String(value)]))]),
    "CSV": OMM_CSV,
    "CSV with semicolons": OMM_CSV.replaceAll(",", ";").replace(/(;-?\d+)\./g, "$1,"),
    "XML, by day of the year": OMM_XML.replace("04-01T", "091T"),
  }))("%s keep the epoch's microseconds", async (_, text) => expect(await readElements(file("elements", text))).toMatchObject([expected]));

  test("the time zone changes nothing", () => {
    file("e.json", JSON.stringify([OMM]));
    const summaries = ["UTC", "Asia/Kathmandu"].map((TZ) => {
      succeeds(["simulate", file("s.yaml", withElements("e.json", "start: 2026-04-02 03:00:00,")), "-o", file("zone")], { env: { ...process.env, TZ } });
      return readFileSync(file("zone/summary.json"), "utf8");
    });
    expect(summaries[0]).toBe(summaries[1]);
    expect(JSON.parse(summaries[0]).time.start).toBe("2026-04-02T03:00:00.000000Z");
  });

  test.each([
    [["NAME", TLE[0], TLE[1].replace("87.9", "88.9")].join("\n"), /line 3: the checksum/],
    [[TLE[0], TLE[1].slice(0, 50)].join("\n"), /line 2: the line has 50 characters/],
    [[TLE[0], withChecksum(TLE[1].replace("232.", "2x2."))].join("\n"), /line 2: the node in columns 18 to 25/],
    [[TLE[0], withChecksum(TLE[1].replace("A0001", "A0002"))].join("\n"), /line 2: the catalogue number/],
    [[...TLE, TLE[0]].join("\n"), /line 3: expected line 2/],
    [JSON.stringify([OMM, { ...OMM, EPOCH: "2026-02-30T00:00:00" }], null, 1), /line 14, record 2: EPOCH/],
    [OMM_CSV.replace("13.16593746", ""), /line 2.*MEAN_MOTION is missing/],
    [OMM_XML.replace("TEME", "GCRF"), /line \d+.*REF_FRAME/],
  ])("damaged set %# is named by line", (text, message) => expect(readElements(file("elements", text))).rejects.toThrow(message));

  test("stale elements draw a warning; rejected and repeated ones are named", async () => {
    const buried = { ...OMM, NORAD_CAT_ID: 2, OBJECT_NAME: "BURIED", MEAN_MOTION: 18 };
    const falling = { ...OMM, NORAD_CAT_ID: 3, OBJECT_NAME: "FALLING", MEAN_MOTION: 16.3, BSTAR: 0.02 };
    file("e.json", JSON.stringify([OMM, OMM, buried, falling]));
    const notices = [];
    const summary = await engine.simulate(file("s.yaml", withElements("e.json").replace("step_s: 1", "step_s: 40000")), { onNotice: (notice) => notices.push(notice) });
    expect(summary).toMatchObject({ satellites: 2, left_out: ["BURIED"], lost_during_run: ["FALLING"] });
    expect(notices.join()).toMatch(/1 repeated element set.*MADE-UP.*46 days from the epoch/);
  });
});

describe("masks and operating parameters", () => {
  test("sparse and unsorted rows are filled as S.1503 says", () => {
    const [{ mask }] = readMasks(file("m.xml", MASK));
    expectWithin([[0, 0], [5, 10], [-50, 90], [99, -99]].map(([b, c]) => maskPfdDb(mask, 33, b, c)), [-165, -156.25, -160, -150], (level) => level, 1e-12);
  });

  test.each([
    ["-160", "low", /line 5: the value of <pfd> is "low"/], [' c="0"', "", /line 4: attribute c of <pfd> is missing/], ['b="10"', 'b="0"', /line 6.*two <by_b> at 0/],
    ["alpha_deltaLongitude", "other", /line 2: attribute type/], ["</by_a>", "", /line 6: not well-formed/], ['<pfd c="0">-150</pfd>', "", /line 4: <by_b> has no <pfd>/],
    ["?>", '?><!DOCTYPE a [<!ENTITY b "c">]>', /entities/], [/<by_a/, `${"<x>".repeat(100)}<by_a`, /out of place/],
  ])("%s changed is refused by line", (from, to, message) => expect(() => readMasks(file("m.xml", MASK.replace(from, to)))).toThrow(message));

  test("a mask for another band is refused", () => {
    file("m.xml", MASK.replace("10700", "12000"));
    return expect(planSimulation(file("s.yaml", SCENARIO.replace("eirp_dbw: -30", "mask: m.xml")))).rejects.toThrow(/0 masks fit 11700 MHz/);
  });

  test("operating parameters follow the station's latitude, and what cannot be honoured is refused", () => {
    expect(readOperatingParameters(file("p.xml", PARAMETERS), 11700)(30)).toEqual({ exclusion_deg: 7, max_co_frequency: 1, min_elevation_deg: 25 });
    expect(() => readOperatingParameters(file("p.xml", PARAMETERS.replace("</min_elev>", '<elev_angle b="90">5</elev_angle></min_elev>')), 11700)).toThrow(/line 3.*azimuth/);
  });
});

test.each([
  ["scenario", SCENARIO, planSimulation], ["TLE", TLE.join("\n"), readElements], ["OMM JSON", JSON.stringify([OMM]), readElements], ["OMM CSV", OMM_CSV, readElements],
  ["OMM XML", OMM_XML, readElements], ["mask", MASK, readMasks], ["parameters", PARAMETERS, (path) => readOperatingParameters(path, 11700)(10)],
])("a damaged %s gives a clear error, or finite numbers", async (_, text, read) => {
  for (const { bytes } of damagedCopies(Buffer.from(text), 400, 7)) {
    const outcome = await (async () => read(file("damaged", bytes)))().catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
    else expect(JSON.stringify(outcome)).not.toContain("null");
  }
});

describe.skipIf(!SAMPLES)("real files", () => {
  const sample = (name) => `${SAMPLES}/orbits/${name}`;

  test.each([["starlink.tle", 10395], ["oneweb.tle", 651], ["oneweb-omm.json", 651], ["starlink-omm.csv", 10634], ["SGP4-VER.TLE", 32]])("%s runs", async (name, count) => {
    const summary = await engine.simulate(file("s.yaml", withElements(sample(name))));
    expect(summary.satellites + summary.left_out.length).toBe(count);
  });

  test("the mask and the operating parameters load", () => {
    expect(maskPfdDb(readMasks(sample("pfd-mask-s1503-example.xml"))[0].mask, 0, 2, 10)).toBe(-170);
    expect(readOperatingParameters(sample("operating-parameters-NEXT101.xml"), 18000)(45)).toEqual({ exclusion_deg: 5, max_co_frequency: 3, min_elevation_deg: 10 });
  });

  test("element sets give SGP4's published verification states within 1 m", async () => {
    const sets = await readElements(sample("SGP4-VER.TLE"));
    const states = readFileSync(sample("tcppver.out"), "utf8").split(/^(?=\d+ xx)/m).flatMap((block) => {
      const [title, ...lines] = block.trim().split("\n");
      const set = sets.find(({ id }) => id === title.split(" ")[0]);
      const orbit = new Orbit(set, set.epochUs);
      return lines.map((line) => line.trim().split(/\s+/).map(Number)).flatMap(([minutes, x, y, z]) => {
        const position = orbit.stateAt(60 * minutes)?.inertial.position;
        return position ? Math.hypot(position.x - x, position.y - y, position.z - z) : [];
      });
    });
    expect(states.length).toBeGreaterThan(650);
    expectWithin(states, states, () => 0, 0.001);
  });
});

test("no-break spaces from a web page are spaces", async () => {
  expect(await planSimulation(file("copied.yaml", SCENARIO.replace(/(?<=^ *|[:,]) /gm, "\u00a0")))).toEqual(await planSimulation(file("clean.yaml", SCENARIO)));
});

test("a stray word in OMM JSON is named by line", async () => {
  await expect(readElements(file("nan.json", '[\n{"OBJECT_NAME": "one"},\n{"OBJECT_NAME": "two",\n"MEAN_MOTION": NaN,\n"BSTAR": 0}\n]'))).rejects.toThrow(/nan.json, line 4: not valid JSON/);
});

test("a name that looks like a number keeps its spelling", async () => {
  expect((await engine.simulate(file("named.yaml", SCENARIO.replace("paris", "0012")))).stations[0].name).toBe("0012");
});

test("a series may not replace one of the results", () => refuses(["simulate", file("clean.yaml", SCENARIO), "-o", file("d"), "--series", file("d/cdf.csv")], "the run's own results"));
