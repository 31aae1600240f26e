import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectWithin, projectFile, readCsv, readTable, scratchFolder, succeeds } from "./support/index.js";

const file = scratchFolder();
const stored = (name) => projectFile(`test/fixtures/format-1/${name}`);
const verdictsIn = (folder) => JSON.parse(readFileSync(file(`${folder}/summary.json`), "utf8")).stations.map(({ name, steps, verdict }) => [name, steps, verdict]);

function expectAsFreshRun(folder, epfdDb) {
  succeeds(["simulate", stored("scenario.yaml"), "-o", file("fresh"), "--series", file("fresh.csv")]);
  expectWithin(epfdDb, readCsv(file("fresh.csv")), (row) => row.epfd_dbw_m2, 0.01);
  expect(verdictsIn(folder)).toEqual(verdictsIn("fresh"));
}

test("a simulation's parts of format 1 merge", () => {
  succeeds(["merge", stored("simulation"), "-o", file("merged"), "--series", file("merged.csv")]);
  expectAsFreshRun("merged", readCsv(file("merged.csv")).map((row) => row.epfd_dbw_m2));
});

test("a checkpoint of format 1 resumes", () => {
  cpSync(stored("stopped"), file("resumed"), { recursive: true });
  const { stderr } = succeeds(["simulate", stored("scenario.yaml"), "-o", file("resumed"), "--series", file("resumed.arrow")]);
  expect(stderr).toMatch("resuming from the checkpoint after task 2 of 3");
  expectAsFreshRun("resumed", [...readTable(file("resumed.arrow")).getChild("epfd_dbw_m2")]);
});

test("a sweep's parts of format 1 merge", () => {
  succeeds(["merge", stored("sweep"), "-o", file("merged-pairs.csv")]);
  succeeds(["sweep", stored("stations.csv"), "-o", file("pairs.csv")]);
  expectWithin(readCsv(file("merged-pairs.csv")).map((row) => row.degradation_db), readCsv(file("pairs.csv")), (row) => row.degradation_db, 0.01);
});
