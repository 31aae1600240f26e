import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The root is two folders up from src/common, dist/common and the bundles in dist/bin alike. */
export const packageFile = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const readPackageJson = <T>(path: string): T => JSON.parse(readFileSync(packageFile(path), "utf8")) as T;

export const VERSION: string = readPackageJson<{ version: string }>("package.json").version;
