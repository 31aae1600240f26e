import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { InputError } from "../dist/index.js";
import { mergeParts } from "../dist/jobs/long/merge.js";
import { coChannelStations } from "./support/hcm.js";
import { BIN, damagedCopies, digest, offaxis, randomSource, refuses, scratchFolder, startOffaxis, succeeds, until } from "./support/index.js";
import { digestsOf, longJobs, longScenario, savedAtMs } from "./support/long-jobs.js";

const file = scratchFolder();
const JOBS = longJobs(file);

/** Starts a run, and signals it a moment after it has saved some new work. */
async function interrupt(job, name, signal, delayMs = 0, input = undefined) {
  const before = savedAtMs(job.checkpoint(name));
  const child = startOffaxis([...job.command(name, input), "--threads", 1]);
  await until(() => savedAtMs(job.checkpoint(name)) > before || child.exitCode !== null);
  await sleep(delayMs);
  child.kill(signal);
  return child.ended;
}

describe.each(Object.keys(JOBS))("%s gives the same bytes", (kind) => {
  const job = JOBS[kind];
  let plain;
  beforeAll(() => {
    succeeds([...job.command("plain"), "--threads", 2]);
    plain = digestsOf(job, "plain");
  });

  test("on five threads, and leaves no checkpoint", () => {
    succeeds([...job.command("five"), "--threads", 5]);
    expect(digestsOf(job, "five")).toEqual(plain);
    expect(existsSync(job.checkpoint("five"))).toBe(false);
  });

  test("when killed at random moments", async () => {
    const { between } = randomSource(1);
    for (const [signal, status] of [["SIGKILL", null], ["SIGINT", 130], ["SIGKILL", null]]) {
      expect((await interrupt(job, "killed", signal, between(0, 60))).status).toBe(status);
      expect(job.outputs("killed").some(existsSync)).toBe(false);
    }
    for (const delayMs of [between(100, 300), between(300, 700)]) {
      const child = startOffaxis([...job.command("killed"), "--threads", 1]);
      await sleep(delayMs);
      child.kill("SIGKILL");
      await child.ended;
    }
    expect(succeeds(job.command("killed")).stderr).toMatch(/resuming from the checkpoint after task [1-9]/);
    expect(digestsOf(job, "killed")).toEqual(plain);
  });

  test("from three shards, in any order; a missing, repeated or foreign part is named", () => {
    const parts = [1, 2, 3].map((index) => succeeds([...job.command(`part${index}`), "--shard", `${index}/3`]) && job.part(`part${index}`));
    succeeds(["merge", parts[2], parts[0], parts[1], ...job.merge("merged")]);
    expect(digestsOf(job, "merged")).toEqual(plain);
    succeeds([...job.command("other"), "--shard", "2/40"]);
    refuses(["merge", parts[0], parts[2], ...job.merge("no")], /missing part: shard 2\/3/);
    refuses(["merge", ...parts, parts[1], ...job.merge("no")], /repeated part.*part2/);
    refuses(["merge", job.part("other"), parts[0], parts[2], ...job.merge("no")], /foreign part: \S*other/);
    expect(job.outputs("no").some(existsSync)).toBe(false);
  });

  test("after a damaged checkpoint, which is reported", async () => {
    expect(await interrupt(job, "damaged", "SIGTERM")).toMatchObject({ status: 143, stderr: expect.stringMatching(/the same command resumes/) });
    const path = `${job.checkpoint("damaged")}/${readdirSync(job.checkpoint("damaged")).find((name) => name.endsWith(kind === "sweep" ? ".rows" : ".state"))}`;
    const bytes = readFileSync(path);
    bytes[200] ^= 1;
    writeFileSync(path, bytes);
    expect(succeeds(job.command("damaged")).stderr).toMatch(/damaged, so its work is redone/);
    expect(digestsOf(job, "damaged")).toEqual(plain);
  });

  test("when a second run aims at the same output, and is turned away", async () => {
    const first = startOffaxis([...job.command("shared"), "--threads", 1]);
    await until(() => savedAtMs(job.checkpoint("shared")) > 0);
    first.kill("SIGSTOP");
    const second = offaxis(job.command("shared"));
    first.kill("SIGCONT");
    expect(second).toMatchObject({ status: 1, stderr: expect.stringMatching(/another run \(process \d+/) });
    expect((await first.ended).status).toBe(0);
    expect(digestsOf(job, "shared")).toEqual(plain);
  });

  test("after a full disk", () => {
    // A limit on file size fails a write part of the way through, as a full disk does.
    const roomKib = Math.floor(statSync(job.outputs("plain").at(-1)).size / 2048);
    const limited = spawnSync("bash", ["-c", `ulimit -f ${roomKib}; exec "$@"`, "-", process.execPath, BIN, ...job.command("full")], { encoding: "utf8" });
    expect(limited).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot write/) });
    expect(succeeds(job.command("full")).stderr).toMatch(/resuming/);
    expect(digestsOf(job, "full")).toEqual(plain);
  });
});

test("a change to a file that the scenario names is never mixed with old work", async () => {
  const maskAt = (levelDb) => file("mask.xml", `<pfd_mask type="azimuth_elevation"><by_a a="0"><by_b b="0"><pfd c="0">${levelDb}</pfd></by_b></by_a></pfd_mask>`);
  const input = file("masked.json", longScenario({ emission: { mask: maskAt(-150) }, time: { step_s: 1, steps: 120_000 } }));
  await interrupt(JOBS.simulate, "changed", "SIGKILL", 0, input);
  maskAt(-160);
  expect(succeeds(JOBS.simulate.command("changed", input)).stderr).toMatch(/is of other inputs/);
  succeeds(JOBS.simulate.command("fresh", input));
  expect(digestsOf(JOBS.simulate, "changed")).toEqual(digestsOf(JOBS.simulate, "fresh"));
});

test("more shards than tasks merge too, and a damaged part is always refused", async () => {
  const stations = file("few.csv", coChannelStations(randomSource(2), 12, 1));
  const parts = [1, 2].map((index) => succeeds(["sweep", stations, "--min-degradation-db", 0, "--shard", `${index}/2`, "-o", file(`few${index}.part`)]) && file(`few${index}.part`));
  succeeds(["sweep", stations, "--min-degradation-db", 0, "-o", file("few.arrow")]);
  await mergeParts(parts, { output: file("few-merged.arrow") });
  expect(digest(file("few-merged.arrow"))).toBe(digest(file("few.arrow")));
  cpSync(parts[1], file("sound.part"));
  const sound = readFileSync(file("sound.part"));
  for (const { bytes } of damagedCopies(sound, 200, 3)) {
    if (bytes.equals(sound)) continue;
    await expect(mergeParts([parts[0], file("few2.part", bytes)], { output: file("few-merged.arrow") })).rejects.toThrow(InputError);
  }
  expect(digest(file("few-merged.arrow"))).toBe(digest(file("few.arrow")));
});
