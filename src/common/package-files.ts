import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The root is two folders up from src/common, dist/common and the bundles in dist/bin alike. */
export const packageFile = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const VERSION: string = (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
