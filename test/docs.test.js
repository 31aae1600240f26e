// Runs what the manual shows. `sh` and `js` blocks run in order, a `yaml` block is saved under the name on its first line,
// and the lines of a `text` block must be in the output of the block before. `bash` blocks need a checkout, Slurm or Redis.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../dist/index.js";
import { BIN, projectFile, scratchFolder } from "./support/index.js";

const PAGES = ["README.md", ...readdirSync(projectFile("docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(projectFile(page), "utf8");
const blocksOf = (page) => [...textOf(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, kind, code]) => ({ kind, code }));
const isRun = ({ kind }) => kind === "sh" || kind === "js";

const file = scratchFolder();
mkdirSync(file("node_modules"));
for (const [name, target] of [["data", "data"], ["node_modules/offaxis", "."], ["node_modules/apache-arrow", "node_modules/apache-arrow"]]) symlinkSync(projectFile(target), file(name));
chmodSync(file("offaxis", `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`), 0o755);

test.each(PAGES.filter((page) => blocksOf(page).some(isRun)))("the examples of %s run", (page) => {
  let output;
  for (const block of blocksOf(page)) {
    const { kind, code } = block;
    if (kind === "yaml") file(/^# (.+)/.exec(code)[1], code);
    if (kind === "text") for (const line of code.trim().split("\n")) expect(output).toContain(line);
    if (!isRun(block)) continue;
    const [command, ...args] = kind === "sh" ? ["sh", "-ec", code] : [process.execPath, file("example.mjs", code)];
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: file(), encoding: "utf8", env: { ...process.env, PATH: `${file()}:${process.env.PATH}` } });
    expect(status, code + stderr).toBe(0);
    output = stdout + stderr;
  }
});

test("every link leads to a file and a heading", () => {
  const anchorsOf = (page) => [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
  const broken = PAGES.flatMap((page) => [...textOf(page).matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path === "" ? page : join(dirname(page), path);
    return !existsSync(projectFile(target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  }).map(([link]) => `${page}: ${link}`));
  expect(broken).toEqual([]);
});

test("the reference names every export", () => {
  expect(Object.keys(library).filter((name) => !new RegExp(`\`(new )?${name}[\`(]`).test(textOf("docs/reference.md")))).toEqual([]);
});
