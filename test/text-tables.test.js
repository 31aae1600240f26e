import { readFileSync } from "node:fs";
import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { parsePlain, writeExact } from "../dist/formats/csv/decimal.js";
import { endOfLastRecord } from "../dist/formats/csv/scanner.js";
import { ByteSink } from "../dist/common/files/bytes.js";
import { parseNumber } from "../dist/formats/text/numbers.js";
import { InputError, bo1443GainDbi } from "../dist/index.js";
import { latitude } from "../dist/models/inputs.js";
import { damagedCopies, expectWithin, randomSource, readCsv, readTable, refuses, scratchFolder, sharedEngine } from "./support/index.js";
import { workbook } from "./support/workbook.js";

const file = scratchFolder();
const engine = sharedEngine();
async function gainOf(content, options = {}, output = "out.csv") {
  await engine.gainFile("bo1443", file("in", content), file(output), { d_over_lambda: 18, ...options });
  return output === "out.csv" ? readCsv(file(output), false) : readTable(file(output));
}

const CLEAN = "name,phi_deg,theta_deg\nZürich €,12.5,-30.25\n007,100.125,60\n";
const EXPECTED = [["Zürich €", 12.5, -30.25], ["007", 100.125, 60]];
const utf16 = (text) => Buffer.from(text, "utf16le");
const european = CLEAN.replaceAll(",", ";").replaceAll(".", ",");

test.each(Object.entries({
  "clean": CLEAN,
  "a BOM": `\ufeff${CLEAN}`,
  "UTF-16": utf16(`\ufeff${CLEAN}`),
  "UTF-16, big-endian": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 with no BOM": utf16(CLEAN),
  "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
  "CRLF": CLEAN.replaceAll("\n", "\r\n"),
  "CR": CLEAN.replaceAll("\n", "\r"),
  "no final newline": CLEAN.trimEnd(),
  "tabs": CLEAN.replaceAll(",", "\t"),
  "semicolons and decimal commas": european,
  "a sep= line": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
  "quoted decimal commas": CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
  "everything quoted": CLEAN.replace(/[^,\n]+/g, '"$&"'),
  "signs, degrees and spaces": CLEAN.replace("12.5", " +12.5° ").replace("-30", "−30").replace(",60", ",\u00a060 °"),
  "exponents": CLEAN.replace("12.5", "1.25E+01"),
  "titles and comments": `Run 4, "north\n# phi_deg, theta_deg in degrees\n\n${CLEAN}`,
  "a padded title": `Run 4;;\n;;\n${european}`,
  "empty rows and columns": `${CLEAN.replaceAll("\n", ",,\n\n")},,,,\n`,
  "headers as people write them": CLEAN.replace("phi_deg,theta_deg", ' Phi (deg) ,"THETA\n[°]"'),
  "xlsx": workbook({ Notes: [["about"]], Data: [["Run 4"], [], ["name", "Phi (deg)", "theta_deg"], ["Zürich €", 12.5, "-30,25"], ["007", 100.125, 60]] }),
}))("%s gives the clean file's result", async (_, content) => {
  const fromCsv = (await gainOf(content)).map((row) => Object.values(row).map((cell, column) => (column === 0 ? cell : Number(cell))));
  const fromArrow = (await gainOf(content, {}, "out.arrow")).toArray().map((row) => row.toArray());
  const expected = EXPECTED.map(([name, phi, theta]) => [name, phi, theta, expect.closeTo(bo1443GainDbi(18, phi, theta), 3)]);
  expect(fromCsv).toEqual(expected);
  expect(fromArrow).toEqual(expected);
});

describe("what could be read two ways", () => {
  const site = { station_lat_deg: 0, station_lon_deg: 0, gso_lon_deg: 0, sat_lon_deg: 0 };
  const altitudeOf = async (content, options) => (await gainOf(content, { ...site, ...options }))[0].sat_alt_km;

  test.each([['sat_lat_deg,sat_alt_km\n1.5,"1,200"\n', "point"], ["sat_lat_deg;sat_alt_km\n1,5;1.200\n", "comma"], ["sat_lat_deg;sat_alt_km\n1;1.200\n", "comma"]])(
    "%j names the flag that settles it", async (content, decimal) => {
      await expect(altitudeOf(content)).rejects.toThrow(/could be 1\.2 or 1200.*--decimal/);
      expect(await altitudeOf(content, { decimal })).toBe("1200");
    });

  test("grouping with a decimal mark is plain", async () => {
    expect(await altitudeOf("sat_lat_deg;sat_alt_km\n1;1.469,2\n")).toBe("1469.2");
    expect(await altitudeOf("sat_lat_deg;sat_alt_km\n1,5;550,125\n")).toBe("550.125");
  });

  test("unquoted decimal commas between commas", () => expect(gainOf("phi_deg,theta_deg\n12,5,30\n")).rejects.toThrow(/3 cells.*decimal commas/));
  test("radians are not taken for degrees", () => expect(gainOf("Phi (rad),theta_deg\n1,2\n")).rejects.toThrow(/no geometry/));

  test("a code page is announced, and can be named", async () => {
    const [notices, content] = [[], Buffer.from("name,phi_deg,theta_deg\n\xb3,1,2\n", "latin1")];
    await gainOf(content, { onNotice: (notice) => notices.push(notice) });
    expect(notices.join()).toMatch(/Windows-1252.*--encoding/);
    expect((await gainOf(content, { encoding: "windows-1250" }))[0].name).toBe("ł");
  });

  test("two sheets that fit", async () => {
    const book = workbook({ A: [["phi_deg", "theta_deg"], [40, 0]], B: [["phi_deg", "theta_deg"], [90, 90], ["x", 1]] });
    await expect(gainOf(book)).rejects.toThrow(/--sheet.*"A" and "B"/);
    expect((await gainOf(book, { sheet: 1 }))[0].gain_dbi).toBe("-10");
    await expect(gainOf(book, { sheet: "B" })).rejects.toThrow(/sheet "B", row 3/);
  });
});

test.each([
  [`48°51'36"N`, 48.86], ["48 51 36 s", -48.86], ["S 48° 51.6′", -48.86], ["48:51:36N", 48.86], ["48,86 N", 48.86], ["48N5136", 48.86], ["-0°30'", -0.5],
  ["48°51'E", /hemisphere E/], ["48°61'N", /60 or more/], ["-48S", /both a sign/], ["48 51", /not a number/], ["48.5°30'N", /fraction/],
])("the latitude %s", (text, expected) => {
  expect(parseNumber(text, latitude(""))).toEqual(typeof expected === "number" ? expect.closeTo(expected, 12) : { cause: expect.stringMatching(expected) });
});

test("the fast number reader and writer agree with JavaScript's to the last bit", () => {
  const { between, whole } = randomSource(3);
  let fast = 0;
  for (let trial = 0; trial < 200_000; trial++) {
    const value = between(-1, 1) * 10 ** whole(-3, 6);
    const text = trial % 2 ? String(value) : value.toFixed(whole(0, 18));
    const read = parsePlain(Buffer.from(text), 0, text.length, 46);
    const sink = new ByteSink();
    writeExact(sink, Number(text));
    if ((read !== Number(text) && !Number.isNaN(read)) || Number(Buffer.from(sink.view())) !== Number(text)) expect.fail(text);
    if (!Number.isNaN(read)) fast++;
  }
  expect(fast).toBeGreaterThan(180_000);
});

test("any text passes through, and no piece ends inside a cell", async () => {
  const cell = fc.string({ unit: fc.constantFrom("a", '"', ",", ";", "\n", "\r\n", " ", "é", "7") }).map((text) => `x${text}`);
  await fc.assert(fc.asyncProperty(fc.array(cell, { minLength: 1, maxLength: 6 }), fc.nat(), async (names, cut) => {
    const lines = [["phi_deg", "name", "theta_deg"], ...names.map((name) => [1, name, 2])].map((row) => Buffer.from(`${Papa.unparse([row])}\n`));
    const content = Buffer.concat(lines);
    expect((await gainOf(content)).map((row) => row.name)).toEqual(names);
    const ends = lines.map((_, index) => Buffer.concat(lines.slice(0, index)).length);
    expect(endOfLastRecord(content.subarray(0, cut % content.length), 44)).toBe(ends.findLast((end) => end <= cut % content.length));
  }), { seed: 1, numRuns: 200 });
});

test("formulas stay text, and negative numbers stay numbers", async () => {
  await gainOf('=h,phi_deg,theta_deg\n=1+1,40,-2\n@a,40,-2\n-2+3,40,-2\n" +x",40,-2\n"a;=b",40,-2\n-1.5e3,40,-2\n');
  expect(readFileSync(file("out.csv"), "utf8").split("\n").map((line) => line.replace(",40,-2,-10", "")))
    .toEqual(["'=h,phi_deg,theta_deg,gain_dbi", "'=1+1", "'@a", "'-2+3", "' +x", '"a;=b"', "-1.5e3", ""]);
});

test.each([["CSV", Buffer.from(CLEAN)], ["UTF-16 CSV", utf16(`\ufeff${european}`)], ["xlsx", workbook({ A: [["name", "phi_deg", "theta_deg"], ...EXPECTED] })]])(
  "damaged %s gives a clear error, or the gains of what it then says", async (_, valid) => {
    let refused = 0;
    for (const { bytes } of damagedCopies(valid, 400, 4)) {
      const table = await gainOf(bytes, {}, "out.arrow").catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        refused++;
      });
      const rows = table?.toArray().map((row) => row.toArray().filter((cell) => typeof cell === "number")) ?? [];
      if (rows.length > 0) expectWithin(rows.map((row) => row[2]), rows, ([phi, theta]) => bo1443GainDbi(18, phi, theta), 0.001);
    }
    expect(refused).toBeGreaterThan(100);
  });

test.each([
  ["a long line", () => `phi_deg,theta_deg,x\n1,2,${"x".repeat(2 ** 25)}\n`, /line 2.*limit of 1 MiB/],
  ["a long header", () => "x".repeat(2 ** 25), /line 1.*limit of 1 MiB/],
  ["an open quote", () => `phi_deg,theta_deg\n1,2\n"${"1,2\n".repeat(2 ** 22)}`, /line 3.*never closed/],
  ["many columns", () => `phi_deg,theta_deg${",x".repeat(50_000)}\n`, /columns is over the limit of 4,096/],
  ["short rows under a wide header", () => `phi_deg,theta_deg${",x".repeat(4000)}\n${"1\n".repeat(2 ** 20)}`, /far fewer cells/],
  ["a workbook that expands", () => workbook({ A: " ".repeat(2 ** 28 + 1) }), /decompressed size is over the limit/],
  ["a far-off cell", () => workbook({ A: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }), /over the limit/],
])("%s is refused in a small heap", (_, content, message) => {
  process.env.NODE_OPTIONS = "--max-old-space-size=100";
  refuses(["gain", "bo1443", file("limit", content()), "--d-over-lambda", 18, "--keep-going", "-o", file("limit.csv")], message);
  delete process.env.NODE_OPTIONS;
});
