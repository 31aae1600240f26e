// npm start: the main job and one simulation, on built-in examples, into out/.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

function offaxis(heading, ...commands) {
  console.log(`\n# ${heading}`);
  for (const command of commands) {
    console.log(`$ offaxis ${command}`);
    node("dist/bin/offaxis.js", ...command.split(" "));
  }
}

if (!existsSync("dist/kernels.wasm")) node("scripts/build.mjs");
const dish = "--diameter-m 0.6 --frequency-ghz 11.7";
offaxis("The gain of a 60 cm dish towards a few satellites", `gain bo1443 data/examples/geometries.csv ${dish}`);
offaxis("The same for five million", "sample --rows 5000000 -o out/geometries.arrow", `gain bo1443 out/geometries.arrow ${dish} -o out/gains.arrow`);
offaxis("A constellation against the Article 22 limits", "simulate data/scenarios/starlink-gen1.yaml -o out/starlink");
