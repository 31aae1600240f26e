// Builds dist/: the kernels, the library, and bundles for the command line and the worker.
import { execFile } from "node:child_process";
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { build } from "esbuild";

// These are many small modules, which take Node several times longer to load than a small run takes.
// The library itself imports apache-arrow unbundled, so that its tables are the user's own class.
const BUNDLED = ["apache-arrow", "flatbuffers", "json-with-bigint", "tslib", "commander", "zod"];

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const runTool = (...args) => promisify(execFile)(process.execPath, args);

async function bundle() {
  const { metafile } = await build({
    entryPoints: { offaxis: "src/cli/main.ts", worker: "src/jobs/worker.ts" },
    outdir: "dist/bin",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    minifyWhitespace: true,
    metafile: true,
    external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !BUNDLED.includes(name)),
    banner: { js: 'import { createRequire as createBundleRequire } from "node:module"; const require = createBundleRequire(import.meta.url);' },
  });
  chmodSync("dist/bin/offaxis.js", 0o755);
  const folders = new Set(Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].flatMap((folder) =>
    readdirSync(folder).filter((name) => /^(licen[cs]e|notice)/i.test(name)).map((name) => `${folder}/${name}\n\n${readFileSync(`${folder}/${name}`, "utf8")}`));
  writeFileSync("dist/bin/THIRD-PARTY.txt", notices.join("\n\n"));
}

rmSync("dist", { recursive: true, force: true });
try {
  await Promise.all([runTool("node_modules/assemblyscript/bin/asc.js"), runTool("node_modules/typescript/bin/tsc"), bundle()]);
} catch (error) {
  console.error(error.stdout || error.stderr || error.message);
  process.exit(1);
}
