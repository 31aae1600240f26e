import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// Imports run one way. A folder of src/ may import from those listed after it, and from itself.
const BELOW_JOBS = ["engine", "formats", "report", "kernels", "models", "common"];
const MAY_IMPORT = {
  cli: ["jobs", ...BELOW_JOBS],
  api: ["jobs", ...BELOW_JOBS],
  jobs: BELOW_JOBS,
  engine: ["common"],
  formats: ["models", "common"],
  report: ["models", "common"],
  kernels: ["models", "common"],
  models: ["common"],
  common: [],
};

/** Covers import(), which no-restricted-imports does not. */
function layerRule([layer, allowed]) {
  const others = [...Object.keys(MAY_IMPORT).filter((name) => name !== layer && !allowed.includes(name)), "index"];
  const pattern = `/^(\\.\\.\\u002F)+(${others.join("|")})(\\u002F|\\.js$)${layer === "models" ? "|^node:" : ""}/`;
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=${pattern}]`;
  const message = `src/${layer} may import only from: ${allowed.join(", ") || "itself"}.`;
  return { files: [`src/${layer}/**`], rules: { "no-restricted-syntax": ["error", { selector, message }] } };
}

/** AssemblyScript allows decorators on functions and TypeScript does not, so the parser is shown spaces. */
const hideDecorators = { meta: { name: "hide-decorators" }, preprocess: (text) => [text.replaceAll("@inline", "       ")], postprocess: (lists) => lists.flat() };

export default defineConfig(
  { ignores: ["dist", "out"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  Object.entries(MAY_IMPORT).map(layerRule),
  { files: ["assembly/**/*.ts"], extends: [typescript.configs.recommended], processor: hideDecorators },
  { files: ["assembly/math/polynomials.ts"], rules: { "no-loss-of-precision": "off" } },
);
