import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { GAIN_MODELS } from "../dist/jobs/gain/models.js";
import { BIN, digest, offaxis, parseCsv, refuses, scratchFolder, succeeds } from "./support/index.js";

const file = scratchFolder();
const gain = (content, ...flags) => ["gain", "bo1443", file("in.csv", content), ...flags];
const SIZE = ["--d-over-lambda", 18];

test("the output is the input's columns, then the results", () => {
  const { stdout } = succeeds(["gain", "bo1443", "-", ...SIZE, "--column", "phi_deg=off", "--theta-deg", -270], { input: "id,off\n007,90\n" });
  expect(stdout).toBe("id,off,gain_dbi\n007,90,0\n");
});

test.each([
  ["a missing column", "gso_azimuth_deg,gso_elevation_deg,sat_azimuth_deg\n1,2,3\n", SIZE, /in\.csv.*missing sat_elevation_deg/],
  ["a missing θ", "phi_deg\n1\n", SIZE, /missing theta_deg/],
  ["a missing θ on a small dish's row", "phi_deg,d_over_lambda\n1,60\n1,20\n", [], /line 3.*theta_deg/],
  ["a missing dish", "phi_deg\n1\n", [], /d_over_lambda \(or diameter_m and frequency_ghz\)/],
  ["an empty cell", "phi_deg,theta_deg\n1,2\n\n3,\n", SIZE, /in\.csv, line 4 \(data row 2\): column theta_deg: the cell is empty/],
  ["text for a number", "phi_deg,theta_deg\nabc,2\n", SIZE, /line 2.*phi_deg: "abc" is not a number; expected a number from 0 to 180/],
  ["hexadecimal", "phi_deg,theta_deg\n0x10,2\n", SIZE, /"0x10" is not a number/],
  ["a value out of range", "phi_deg,theta_deg\n181,2\n", SIZE, /"181" is out of range/],
  ["a small D/λ flag", "phi_deg,theta_deg\n1,2\n", ["--d-over-lambda", 10], /--d-over-lambda: 10 is out of range.*11/],
  ["a small dish on a row", "phi_deg,theta_deg,diameter_m\n1,2,0.6\n1,2,0.2\n", ["--frequency-ghz", 12], /line 3.*diameter_m 0\.2.*8\.005538.*11/],
  ["a column and a flag", "phi_deg,theta_deg\n1,2\n", [...SIZE, "--phi-deg", 3], /both as a column and as --phi-deg/],
  ["a flag that would be ignored", "phi_deg,theta_deg\n1,2\n", [...SIZE, "--sat-alt-km", 3], /--sat-alt-km would be ignored/],
  ["two forms", "phi_deg,gso_azimuth_deg,gso_elevation_deg,sat_azimuth_deg,sat_elevation_deg\n", SIZE, /more than one form.*--form/],
  ["a repeated column", "phi_deg,Phi (deg),theta_deg\n1,2,3\n", SIZE, /columns 1 .* and 2 .* stand for phi_deg/],
  ["a short row", "phi_deg,theta_deg,name\n1,2\n", SIZE, /line 2.*2 cells, but the header has 3/],
  ["a satellite inside the Earth", "sat_x_km,sat_y_km,sat_z_km\n0,0,550\n", [...SIZE, "--station-lat-deg", 0, "--station-lon-deg", 0, "--gso-lon-deg", 0], /inside the Earth/],
  ["an unknown extension", "phi_deg,theta_deg\n", [...SIZE, "-o", "x.json"], /\.csv.*\.parquet/],
  ["an unknown flag", "phi_deg,theta_deg\n", ["--d-over-lamda", 18], /--d-over-lambda/],
])("%s is refused, and an earlier output stays", (_, content, flags, message) => {
  refuses(gain(content, "-o", file("kept.csv", "earlier"), ...flags), message);
  expect(readFileSync(file("kept.csv"), "utf8")).toBe("earlier");
  expect(readdirSync(file()).filter((name) => name.endsWith(".partial"))).toEqual([]);
});

test("the first bad row of a long file is named by its line", () => {
  const good = '1,2,"a\nb"\n'.repeat(300_000);
  refuses(gain(`phi_deg,theta_deg,note\n${good}x,2,\n${good}y,2,\n`, ...SIZE, "-o", file("o.arrow")), /line 600002 \(data row 300001\).*"x"/);
});

test("--keep-going leaves bad rows empty, says why and counts them", () => {
  const { stdout, stderr } = succeeds(gain("phi_deg,theta_deg\n90,90\n,1\nx,1\n1,2,3\n40,0\n", ...SIZE, "--keep-going", "--quiet"));
  expect(parseCsv(stdout).map((row) => [row.phi_deg, row.gain_dbi, row.error])).toEqual([
    [90, 0, null], [null, null, expect.stringMatching(/empty/)], ["x", null, expect.stringMatching(/not a number/)],
    [1, null, expect.stringMatching(/extra ones are "3"/)], [40, -10, null],
  ]);
  expect(stderr).toMatch(/^offaxis: 3 bad rows of 5/);
});

test("an input column with a result's name is kept, and a look-alike of an optional input is pointed out", () => {
  const content = "station_lat_deg,station_lon_deg,station_alt_m,gso_lon_deg,sat_lat_deg,sat_lon_deg,sat_alt_km,gain_dbi\n10,20,5,30,0,-5,1469.2,old\n";
  const { stdout, stderr } = succeeds(gain(content, "--d-over-lambda", 60));
  expect(parseCsv(stdout)[0]).toMatchObject({ gain_dbi_input: "old", gain_dbi: -4 });
  expect(stderr).toMatch(/station_alt_m.*station_alt_km is absent/);
});

test.skipIf(!existsSync("/dev/full"))("a full disk fails the run with a message and no partial output", () => {
  expect(offaxis(gain("phi_deg,theta_deg\n1,2\n", ...SIZE, "-o", "/dev/full"))).toMatchObject({ status: 1, stderr: expect.stringMatching(/no space left/) });
  const args = gain(`phi_deg,theta_deg\n${"1,2\n".repeat(100_000)}`, ...SIZE, "-o", file("kept.arrow", "earlier"));
  const limited = spawnSync("bash", ["-c", 'ulimit -f 100; exec "$@"', "-", process.execPath, BIN, ...args.map(String)], { encoding: "utf8" });
  expect(limited).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot write .*kept\.arrow/) });
  expect(readFileSync(file("kept.arrow"), "utf8")).toBe("earlier");
  expect(readdirSync(file()).filter((name) => name.endsWith(".partial"))).toEqual([]);
});

test.each(Object.keys(GAIN_MODELS))("gain %s --help shows every input and an example", (name) => {
  const { stdout } = succeeds(["gain", name, "--help"]);
  for (const [input, { unit }] of Object.entries(GAIN_MODELS[name].inputs)) expect(stdout).toContain(`--${input.replaceAll("_", "-")} <${unit || ""}`);
  expect(stdout).toContain(`offaxis gain ${name} `);
});

test("samples depend on the seed alone, and every form runs", () => {
  const sampled = (...flags) => succeeds(["sample", "--rows", 70_000, "-o", file("s.csv"), ...flags]) && digest(file("s.csv"));
  expect(sampled("--threads", 1)).toBe(sampled("--threads", 2));
  expect(sampled("--seed", 2)).not.toBe(sampled());
  for (const form of ["angles", "look-angles", "positions", "earth-fixed"]) {
    const input = succeeds(["sample", "--rows", 100, "--form", form]).stdout;
    expect(parseCsv(succeeds(["gain", "bo1443", "-", ...SIZE], { input }).stdout)).toHaveLength(100);
  }
});

test.each(["horizon_deg", "Horizon angle (mrad)"])("a column %s, which is nearly an optional input, draws a notice", (header) => {
  const input = `antenna_azimuth_deg,antenna_elevation_deg,link_azimuth_deg,distance_km,height_m,far_height_m,${header}\n0,0,0,100,50,50,20\n`;
  expect(succeeds(["gain", "hcm", "-", "--h-pattern", "001EA01", "--v-pattern", "001EA01"], { input }).stderr).toContain(`"${header}" is only passed through: horizon_mrad is absent`);
});
