// Files that are read whole: ten times the input should take about ten times as long, or less, since start-up is included.
import { writeFileSync } from "node:fs";
import { STATION_HEADER } from "../../test/support/hcm.js";
import { TLE, withChecksum } from "../../test/support/orbits.js";
import { workbook } from "../../test/support/workbook.js";
import { figure, measureCommand, scratch } from "../harness.mjs";
import { allVisible } from "./simulation.mjs";

const each = (count, itemOf) => Array.from({ length: count }, (_, index) => itemOf(index));

function written(name, content) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

const planWith = (changes) => ["simulate", written("growth.json", JSON.stringify({ ...allVisible(1), ...changes }, null, 1)), "--plan"];
const elementSet = (number) => TLE.map((line) => withChecksum(line.slice(0, 2) + String(number).padStart(5, "0") + line.slice(7))).join("\n");
const maskRow = (index) => `<by_b b="${index / 100}">${each(100, (cell) => `<pfd c="${cell}">-150</pfd>`).join("")}</by_b>`;

// What is counted, how many at first, and the command that reads that many.
const READERS = [
  ["xlsx rows", 30_000, (count) => ["gain", "s1428", written("growth.xlsx", workbook({ A: [["phi_deg"], ...each(count, (row) => [row % 180])] })), "--d-over-lambda", 50, "-o", scratch("growth.csv")]],
  ["swept stations", 20_000, (count) => [
    "sweep", written("growth-stations.csv", [STATION_HEADER, ...each(count, (row) => `S${row},45,${row % 9},50,0,0,,,30,${1000 + row},1,0,-130`)].join("\n")), "-o", scratch("growth.csv"),
  ]],
  ["element sets", 9000, (count) => planWith({ constellation: { elements: written("growth.tle", each(count, elementSet).join("\n")) } })],
  ["mask cells", 100_000, (count) => planWith({
    emission: { mask: written("growth.xml", `<pfd_mask type="azimuth_elevation"><by_a a="0">${each(count / 100, maskRow).join("\n")}</by_a></pfd_mask>`) },
  })],
  ["scenario stations", 1500, (count) => planWith({ stations: each(count, (name) => ({ ...allVisible(1).stations[0], name })) })],
];

export const growthCases = () => READERS.map(([what, count, commandFor]) => {
  const [small, large] = [count, 10 * count].map((size) => measureCommand(...commandFor(size)).seconds);
  return figure(`Time for ${(10 * count).toLocaleString("en")} ${what}, over that for a tenth`, "times", large / small, 12);
});
