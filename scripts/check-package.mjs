// Installs the package outside the checkout, from its tarball and from its git URL, and uses it as a user would.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const root = mkdtempSync(join(tmpdir(), "offaxis-package-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

const PROGRAM = `
import { tableFromArrays } from "apache-arrow";
import { Engine, bo1443GainDbi, type GainOptions } from "offaxis";
const options: GainOptions<"bo1443"> = { d_over_lambda: 24, theta_deg: 0 };
const engine = new Engine({ threads: 2 });
const result = await engine.gain("bo1443", tableFromArrays({ phi_deg: new Float64Array(3e6).fill(10) }), options);
await engine.close();
console.log(Math.abs(result.getChild("gain_dbi")!.get(2e6) - bo1443GainDbi(24, 10, 0)) < 0.001);
`;

function check(name, source) {
  const cwd = join(root, name);
  const run = (command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  const bin = join(cwd, "node_modules/.bin/offaxis");
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
  run("npm", "install", "--no-audit", "--no-fund", "--loglevel=error", source);

  run(bin, "sample", "--rows", "2000000", "-o", "geometries.parquet");
  run(bin, "gain", "bo1443", "geometries.parquet", "--d-over-lambda", "24", "--threads", "2", "-o", "gains.csv");
  assert.equal(readFileSync(join(cwd, "gains.csv"), "latin1").split("\n").length, 2_000_002);
  run(bin, "simulate", "node_modules/offaxis/data/scenarios/starlink-gen1.yaml", "-o", "starlink");
  assert.match(readFileSync(join(cwd, "starlink/report.html"), "utf8"), /<svg/);

  const worker = spawnSync(bin, ["worker", "--redis", "redis://127.0.0.1:1"], { cwd, encoding: "utf8" });
  assert.match(worker.stderr, /npm install bullmq/);

  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  run(process.execPath, resolve("node_modules/typescript/bin/tsc"), "program.ts", "--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck");
  assert.equal(run(process.execPath, "program.js"), "true\n");
  console.log(`The package works from its ${name}.`);
}

const tarball = execFileSync("npm", ["pack", "--silent", "--pack-destination", root], { encoding: "utf8" }).trim().split("\n").at(-1);
check("tarball", join(root, tarball));
check("repository", `git+${pathToFileURL(resolve())}`);
