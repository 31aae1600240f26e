import { appendFileSync, closeSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import * as arrow from "apache-arrow";
import { FileBlock, Footer } from "apache-arrow/ipc/metadata/file";
import { compressFrameSync } from "lz4-napi";
import { describe, expect, test } from "vitest";
import { expandBuffer } from "../dist/formats/arrow/compression.js";
import { InputError, bo1443GainDbi } from "../dist/index.js";
import { damagedCopies, expectWithin, parseCsv, projectFile, readCsv, readTable, scratchFolder, sharedEngine, succeeds } from "./support/index.js";

const file = scratchFolder();
const engine = sharedEngine(2);
const require = createRequire(import.meta.url);
const parquet = require("parquet-wasm/node");
const polars = await import("nodejs-polars").then((module) => module.default, (error) => (process.env.CI ? Promise.reject(error) : undefined));

const FIXTURES = ["duckdb.parquet", "duckdb-v2.parquet", "polars.parquet", "polars-lz4.feather", "polars-zstd.arrow", "polars.arrows"];
const fixture = (name) => projectFile(`test/fixtures/${name}`);
const plain = (value) => JSON.parse(JSON.stringify(value, (_, item) => (typeof item === "bigint" ? Number(item) : item)));
async function gainOf(input, output) {
  await engine.gainFile("bo1443", input, file(output), { d_over_lambda: 18 });
  return output.endsWith(".csv") ? readCsv(file(output), false) : readTable(file(output));
}
const expectedRows = Array.from({ length: 300 }, (_, i) => ({
  name: `a rather long name ${i % 5}`, list: i % 3 > 0 ? [i, i + 1] : null, struct: { a: i, b: "x" }, flag: i % 2 === 0, __index_level_0__: i,
  gain_dbi: expect.closeTo(bo1443GainDbi(18, i * 0.25, i * 3 - 400), 3),
}));

describe.each(FIXTURES)("%s", (name) => {
  test.each(["out.arrow", "out.arrows", "out.parquet"])("to %s", async (output) => {
    const table = await gainOf(fixture(name), output);
    expect(plain(table.toArray())).toMatchObject(expectedRows);
    expect(String(table.getChild("phi_deg").type)).toMatch(/Decimal/);
    expect(table.getChild("when").data[0].values[0]).toBe(1767323045678901n);
  });

  test("to CSV", async () => {
    expect((await gainOf(fixture(name), "out.csv"))[7]).toMatchObject({
      phi_deg: "1.75", theta_deg: "-379", name: "a rather long name 2", list: "[7,8]", struct: '{"a":7,"b":"x"}', when: "2026-01-02T03:04:05.678901", flag: "false",
    });
  });

  test.skipIf(!polars)("Polars reads what we write from it", async () => {
    for (const [output, read] of [["out.arrow", polars.readIPC], ["out.arrows", polars.readIPCStream], ["out.parquet", polars.readParquet]]) {
      await gainOf(fixture(name), output);
      expect(plain(read(readFileSync(file(output))).drop("phi_deg").toRecords())).toMatchObject(expectedRows);
    }
  });

  test("damaged, it gives a clear error or every row; cut short, always an error", async () => {
    for (const { kind, bytes } of damagedCopies(readFileSync(fixture(name)), 250, 5)) {
      const outcome = await engine.gainFile("bo1443", file(`damaged-${name}`, bytes), file("damaged.csv"), { d_over_lambda: 18 }).catch((error) => error);
      if (kind === "cut" || outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome.rows).toBe(300);
    }
  });
});

test("standard input may be Arrow or Parquet", () => {
  for (const name of ["polars.arrows", "duckdb.parquet"]) {
    expect(parseCsv(succeeds(["gain", "bo1443", "-", "--d-over-lambda", 18], { input: readFileSync(fixture(name)) }).stdout)).toHaveLength(300);
  }
});

test.each(["empty.arrow", "empty.parquet"])("no rows gives %s its columns", async (output) => {
  expect(await gainOf(fixture("duckdb-empty.parquet"), output)).toMatchObject({ numRows: 0, numCols: 9 });
  expect(await gainOf(file(output), `again-${output}`)).toMatchObject({ numRows: 0, numCols: 10 });
});

function mixedTable(count, first = 0) {
  const cells = (valueOf, type) => arrow.vectorFromArray(Array.from({ length: count }, (_, at) => ((first + at) % 11 === 5 ? null : valueOf(first + at))), type);
  return new arrow.Table({
    phi_deg: arrow.makeVector(Float64Array.from({ length: count }, (_, at) => ((first + at) * 0.37) % 180)),
    theta_deg: arrow.makeVector(Int16Array.from({ length: count }, (_, at) => (first + at) % 360)),
    text: cells((row) => `row ${row}`, new arrow.Utf8()),
    large: cells((row) => `é${row}`, new arrow.LargeUtf8()),
    view: cells((row) => "v".repeat(row % 20), new arrow.Utf8View()),
    code: cells((row) => `code ${row % 7}`, new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8(), 0)),
    flag: cells((row) => row % 3 === 0, new arrow.Bool()),
    flags: cells((row) => [true, null, false].slice(row % 4), new arrow.List(new arrow.Field("item", new arrow.Bool(), true))),
  });
}

function expectPassedThrough(result, table) {
  for (const name of table.schema.names) expect(JSON.stringify([...result.getChild(name)]) === JSON.stringify([...table.getChild(name)]), name).toBe(true);
  const thetas = table.getChild("theta_deg").toArray();
  expectWithin(result.getChild("gain_dbi"), [...table.getChild("phi_deg")], (phi, row) => bo1443GainDbi(18, phi, thetas[row]), 0.001);
}

describe("batches of any size", () => {
  const huge = mixedTable(200_003);

  test("one huge batch is read in parts, and its types are kept", async () => {
    const result = await gainOf(file("huge.arrow", arrow.tableToIPC(huge, "file")), "out.arrow");
    expect(result.batches.length).toBeGreaterThan(3);
    expect(result.schema.fields.slice(0, -1).map(String)).toEqual(huge.schema.fields.map(String));
    expectPassedThrough(result, huge);
  });

  test("one huge row group is read in parts", async () => {
    const properties = new parquet.WriterPropertiesBuilder().setDataPageSizeLimit(50_000).build();
    const bytes = parquet.writeParquet(parquet.Table.fromIPCStream(arrow.tableToIPC(huge)), properties);
    expect((await gainOf(file("huge.parquet", bytes), "out.arrow")).batches.length).toBeGreaterThan(1);
    expectPassedThrough(await gainOf(file("huge.parquet"), "out.parquet"), huge);
  });

  test.skipIf(!polars).each(["lz4", "zstd"])("one huge %s batch", async (compression) => {
    const count = 1_000_000;
    const phis = Array.from({ length: count }, (_, row) => (row * 0.37) % 180);
    writeFileSync(file("packed.arrow"), polars.DataFrame({ phi_deg: phis, theta_deg: phis }).writeIPC({ compression }));
    expectWithin((await gainOf(file("packed.arrow"), "out.arrow")).getChild("gain_dbi"), phis, (phi) => bo1443GainDbi(18, phi, phi), 0.001);
  });

  test.each(["out.arrow", "out.parquet"])("many tiny batches, each with its own dictionary, to %s", async (output) => {
    const table = new arrow.Table(Array.from({ length: 600 }, (_, index) => mixedTable(2, 2 * index).batches[0]));
    expectPassedThrough(await gainOf(file("tiny.arrows", arrow.tableToIPC(table, "stream")), output), table);
  });
});

test("a large LZ4 frame is expanded block by block, and never beyond its declared length", () => {
  const original = Buffer.alloc(80 * 2 ** 20, "offaxis 0123456789");
  const frame = compressFrameSync(original, { blockChecksums: true });
  const expand = (declared) => {
    const descriptor = openSync(file("frame", Buffer.concat([Buffer.from(BigInt64Array.of(BigInt(declared)).buffer), frame])));
    const chunks = [];
    try {
      expandBuffer(descriptor, [0, frame.length + 8], "lz4", (bytes) => chunks.push(bytes));
    } finally {
      closeSync(descriptor);
    }
    return chunks;
  };
  expect(expand(original.length).length).toBeGreaterThan(1);
  expect(Buffer.concat(expand(original.length)).equals(original)).toBe(true);
  expect(() => expand(800)).toThrow(/beyond its declared length/);
});

test("a batch that lies beyond 4 GiB is found", async () => {
  const table = mixedTable(10).select(["phi_deg", "theta_deg"]);
  const bytes = Buffer.from(arrow.tableToIPC(table, "file"));
  const block = Footer.decode(bytes.subarray(-10 - bytes.readInt32LE(bytes.length - 10), -10)).getRecordBatch(0);
  // The gap is a hole in the file, and takes no room on the disk.
  const offset = 5 * 2 ** 30;
  const descriptor = openSync(file("sparse.arrow", bytes), "r+");
  writeSync(descriptor, bytes, block.offset, block.metaDataLength + block.bodyLength, offset);
  writeSync(descriptor, Buffer.alloc(16), 0, 16, block.offset);
  closeSync(descriptor);
  const footer = Footer.encode(new Footer(table.schema, undefined, [new FileBlock(block.metaDataLength, block.bodyLength, offset)], []));
  appendFileSync(file("sparse.arrow"), Buffer.concat([footer, Buffer.from(Int32Array.of(footer.length).buffer), Buffer.from("ARROW1")]));
  expectPassedThrough(await gainOf(file("sparse.arrow"), "out.arrow"), table);
});
