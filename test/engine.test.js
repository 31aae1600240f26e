import { existsSync, readdirSync } from "node:fs";
import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import { Pool } from "../dist/engine/pool.js";
import { Engine, InputError, bo1443GainDbi } from "../dist/index.js";
import { load } from "./support/failing-worker.js";
import { digest, expectWithin, projectFile, scratchFolder, sharedEngine, startOffaxis, succeeds, until } from "./support/index.js";

const file = scratchFolder();
const engine = sharedEngine(2);
const ramp = (count) => arrow.tableFromArrays({ phi_deg: Float64Array.from({ length: count }, (_, row) => (row * 0.37) % 180) });
function* endless() {
  for (let task = 0; ; task++) yield task;
}

describe("the pool", () => {
  const poolOn = (workerFile) => new Pool({ threads: 3, load, workerFile: projectFile(`test/support/${workerFile}`) });

  test("keeps order, and draws no further ahead than its window", async () => {
    const pool = poolOn("failing-worker.js");
    let [drawn, taken] = [0, 0];
    function* counting() {
      for (;;) yield drawn++;
    }
    for await (const result of pool.run({ runner: "", setup: {}, isLong: true }, counting())) {
      expect(result).toBe(taken++);
      expect(drawn - taken).toBeLessThanOrEqual(12);
      if (pool.workerTasks > 100) break;
    }
    await pool.close();
  });

  test.each([
    ["failing-worker.js", "exit", /worker thread died/], ["failing-worker.js", "exit while loading", /worker thread died/],
    ["failing-worker.js", "throw", /broken task/], ["no-such-worker.js", "none", /worker thread died/],
  ])("fails the run when %s does: %s", async (workerFile, how, message) => {
    const pool = poolOn(workerFile);
    await expect(async () => {
      for await (const result of pool.run({ runner: "", setup: { how }, isLong: true }, endless())) void result;
    }).rejects.toThrow(message);
    await pool.close();
  });
});

test("a small input starts no worker", async () => {
  const fresh = new Engine({ threads: 4 });
  await fresh.gain("bo1443", ramp(10_000), { d_over_lambda: 60 });
  expect(fresh.pool.workers).toBeUndefined();
  await fresh.close();
  await expect(fresh.gain("bo1443", ramp(1), { d_over_lambda: 60 })).rejects.toThrow(/closed/);
});

test.each(["arrow", "parquet", "csv"])("%s output is the same bytes on 1, 2 and 5 threads", async (format) => {
  succeeds(["sample", "--rows", 500_000, "--form", "positions", "-o", file(`in.${format}`)]);
  const digests = new Set();
  for (const threads of [1, 2, 5]) {
    const each = new Engine({ threads });
    do {
      await each.gainFile("bo1443", file(`in.${format}`), file(`out.${format}`), { d_over_lambda: 18, details: true });
      digests.add(digest(file(`out.${format}`)));
    } while (each.pool.workerTasks < threads - 1);
    await each.close();
  }
  expect(digests.size).toBe(1);
});

test("tables give the same values on the workers, and are left intact", async () => {
  const table = ramp(3_000_000);
  const alone = (await sharedOneThread.gain("bo1443", table, { d_over_lambda: 60 })).getChild("gain_dbi").toArray();
  const before = engine.pool.workerTasks;
  do {
    const result = await engine.gain("bo1443", table, { d_over_lambda: 60 });
    expect(result).toBeInstanceOf(arrow.Table);
    expect(Buffer.from(result.getChild("gain_dbi").toArray().buffer).equals(Buffer.from(alone.buffer))).toBe(true);
  } while (engine.pool.workerTasks === before);
  expect(table.getChild("phi_deg").get(2)).toBe(0.74);
});
const sharedOneThread = sharedEngine(1);

test("any numeric type, sliced and chunked, with nulls", async () => {
  const values = Array.from({ length: 50 }, (_, row) => (row % 7 === 3 ? null : row * 2));
  const wide = values.map((value) => (value === null ? null : BigInt(value)));
  const vectors = [
    ...[arrow.Float64, arrow.Float32, arrow.Float16, arrow.Int8, arrow.Uint16, arrow.Int32].map((Type) => arrow.vectorFromArray(values, new Type())),
    ...[arrow.Int64, arrow.Uint64].map((Type) => arrow.vectorFromArray(wide, new Type())),
    arrow.vectorFromArray(values.map((value) => (value === null ? null : Uint32Array.of(value * 100, 0, 0, 0))), new arrow.Decimal(2, 10)),
    arrow.vectorFromArray(values.map((value) => value?.toString() ?? null)),
  ];
  for (const phi_deg of vectors) {
    const whole = new arrow.Table({ phi_deg });
    const table = whole.slice(5, 21).concat(whole.slice(21, 47));
    const result = await engine.gain("bo1443", table, { d_over_lambda: 60, keep_going: true });
    values.slice(5, 47).forEach((value, row) => {
      if (value === null) expect(result.get(row).toJSON()).toMatchObject({ gain_dbi: null, error: expect.stringMatching(/phi_deg.*empty/) });
      else expect(result.get(row).toJSON()).toMatchObject({ gain_dbi: expect.closeTo(bo1443GainDbi(60, value), 3), error: null });
    });
    await expect(engine.gain("bo1443", table, { d_over_lambda: 60 })).rejects.toThrow(/row 6: column phi_deg/);
  }
});

test("a stream is answered batch by batch, and is closed when the reader leaves", async () => {
  let [sent, isClosed] = [0, false];
  let answered = () => {};
  async function* conversation() {
    try {
      for (;; sent++) {
        const heard = new Promise((resolve) => (answered = resolve));
        yield ramp(3).batches[0];
        await heard;
      }
    } finally {
      isClosed = true;
    }
  }
  for await (const batch of engine.gainBatches("s1428", conversation(), { d_over_lambda: 100 })) {
    expectWithin(batch.getChild("gain_dbi"), [0, 0.37, 0.74], (phi) => 47.7 - 0.0025 * (100 * phi) ** 2, 0.001);
    answered();
    if (sent === 3) break;
  }
  await until(() => isClosed);
});

test("progress is reported, and an AbortSignal stops the run and leaves no output", async () => {
  succeeds(["sample", "--rows", 1e6, "-o", file("long.arrow")]);
  const stopper = new AbortController();
  const fractions = [];
  const onProgress = ({ fraction }) => fractions.push(fraction) === 3 && stopper.abort();
  await expect(engine.gainFile("bo1443", file("long.arrow"), file("stopped.csv"), { d_over_lambda: 18, signal: stopper.signal, onProgress }))
    .rejects.toMatchObject({ name: "AbortError" });
  expect(fractions).toEqual([1, 2, 3].map((piece) => expect.closeTo((piece * 65536) / 1e6, 3)));
  expect(readdirSync(file()).filter((name) => name.includes("stopped"))).toEqual([]);
});

test("Ctrl-C while waiting for input leaves no output", async () => {
  const child = startOffaxis(["gain", "s1428", "-", "--d-over-lambda", 30, "-o", file("piped.csv")]);
  child.stdin.on("error", () => {}).write(`phi_deg\n${"12.5\n".repeat(700_000)}`);
  await until(() => readdirSync(file()).some((name) => name.includes("piped")));
  child.kill("SIGINT");
  expect((await child.ended).status).toBe(130);
  expect(existsSync(file("piped.csv")) || readdirSync(file()).some((name) => name.includes("piped"))).toBe(false);
});

test("options are checked", async () => {
  await expect(engine.gain("bo1443", ramp(1), { d_over_lamda: 60 })).rejects.toThrow(/did you mean d_over_lambda/);
  await expect(engine.gain("bo1433", ramp(1))).rejects.toThrow(InputError);
  await expect(engine.gain("bo1443", arrow.tableFromArrays({ phi_deg: [true] }), { d_over_lambda: 60 })).rejects.toThrow(/phi_deg is of type Bool/);
  expect(() => new Engine({ threads: 0 })).toThrow(/threads/);
  expect((await engine.gain("bo1443", ramp(0), { d_over_lambda: 60 })).schema.names).toEqual(["phi_deg", "gain_dbi"]);
});
