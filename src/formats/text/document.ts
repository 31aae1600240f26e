// YAML and JSON documents, checked against a schema, with each fault named by its line and key.
import { LineCounter, isCollection, isMap, isNode, isScalar, parseDocument, visit, type Document } from "yaml";
import type { z } from "zod";
import { InputError, messageOf } from "../../common/errors.js";
import { LIMITS } from "../../common/limits.js";
import { didYouMean, listOf, quote } from "../../common/words.js";

export type KeyPath = readonly PropertyKey[];

/** Data, and a way to say where a key of it is. */
export interface Located {
  value: unknown;
  placeOf: (path: KeyPath) => string;
}

const keyText = (path: KeyPath): string => path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("").replace(/^\./, "");

export const locatedObject = (label: string, value: unknown): Located => ({ value, placeOf: (path) => [label, keyText(path)].filter(Boolean).join(", ") });

/** Where the key is, or the nearest one above it that exists. */
function offsetOf(document: Document, path: KeyPath): number {
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent) ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path.at(-1)))?.key
    : isCollection(parent) ? parent.get(path.at(-1), true) : undefined;
  return isNode(node) && node.range ? node.range[0] : path.length > 1 ? offsetOf(document, path.slice(0, -1)) : 0;
}

/** Under `textKeys`, what looks like a number keeps its spelling: 007 stays 007. */
export function parseYaml(path: string, text: string, textKeys: readonly string[]): Located {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): string => `${path}, line ${lineCounter.linePos(offset).line}`;
  let depth = 0;
  for (const [bracket] of text.replace(/"[^"\n]*"|#.*/g, "").matchAll(/[[\]{}]/g)) {
    depth += "[{".includes(bracket) ? 1 : -1;
    if (depth > LIMITS.nestingDepth) throw new InputError(`${path}: the nesting of brackets is over the limit of ${LIMITS.nestingDepth}`);
  }
  // The library's own search for repeated keys is quadratic, so a vast flat mapping is refused first.
  if ((text.match(/:\s/g)?.length ?? 0) > 12 * LIMITS.simulatedStations) throw new InputError(`${path}: the number of keys is over the limit`);
  let comparisons = 0;
  const uniqueKeys = (a: unknown, b: unknown): boolean => {
    if (++comparisons > 2e7) throw new InputError("a mapping has far more keys than any scenario needs");
    return isScalar(a) && isScalar(b) && a.value === b.value;
  };
  // Text copied from a web page has no-break spaces where YAML needs plain ones.
  const spaced = text.replace(/(?<![^\s:,{[-])\u00a0/g, " ");
  const document = parseDocument(spaced, { lineCounter, prettyErrors: false, merge: true, uniqueKeys, logLevel: "error" });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new InputError(`${lineAt(fault.pos[0])}: not valid YAML or JSON: ${fault.message}`);
  try {
    visit(document, {
      Pair(_, { key, value }) {
        if (isScalar(key) && textKeys.includes(key.value as string) && isScalar(value) && value.value !== null) value.value = value.source ?? value.value;
      },
    });
    const value: unknown = document.toJS({ maxAliasCount: LIMITS.yamlAliases });
    return { value, placeOf: (key) => [lineAt(offsetOf(document, key)), keyText(key)].filter(Boolean).join(", ") };
  } catch (error) {
    const isBomb = /Excessive alias/.test(messageOf(error));
    throw new InputError(`${path}: ${isBomb ? `the use of aliases is over the limit of ${LIMITS.yamlAliases}` : messageOf(error)}`);
  }
}

type Issue = z.core.$ZodIssue;

/** Of a union's alternatives, the one that got past the type of the value. */
function innermost(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const isWrongKind = (inner: Issue): boolean => inner.path.length === 0 && inner.code !== "unrecognized_keys" && inner.code.startsWith("invalid");
  const fitting = issue.errors.find((issues) => !issues.some(isWrongKind));
  return fitting?.flatMap((inner) => innermost({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

function describeIssue(issue: Issue, value: unknown): string {
  const shown = typeof value === "string" ? quote(value) : value === null ? "an empty value" : Array.isArray(value) ? "this list"
    : typeof value === "object" ? "this mapping" : `${value as number | boolean | undefined}`;
  if (issue.code === "custom") return issue.message;
  if (value === undefined) return "this key is missing";
  if (issue.code === "too_small") return `${shown} is too ${issue.origin === "number" ? "small" : "short"}; expected at least ${issue.minimum}`;
  if (issue.code === "too_big") return `${shown} is over the limit; expected at most ${issue.maximum}`;
  const kinds: Record<string, string> = { int: "a whole number", number: "a number", string: "text", array: "a list", object: "a mapping of keys" };
  const expected = issue.code === "invalid_type" ? (kinds[issue.expected] ?? issue.expected)
    : issue.code === "invalid_value" ? listOf(issue.values.map(String), "or") : issue.message;
  return `${shown} is not allowed; expected ${expected}`;
}

/** `keysAt` lists the keys that a mapping may have, for the suggestion. */
export function checkDocument<T>({ value, placeOf }: Located, schema: z.ZodType<T>, keysAt: (path: KeyPath) => string[]): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues.flatMap(innermost);
  // A misspelt key also makes the right one missing, and is the better thing to report.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    const hint = /^\d+$/.test(key) ? "a decimal comma splits a value; use a point" : didYouMean(key, keysAt(issue.path));
    throw new InputError(`${placeOf([...issue.path, key])}: unknown key; ${hint}`);
  }
  const found = issue.path.reduce((parent: unknown, key) => (parent as Record<PropertyKey, unknown> | undefined)?.[key], value);
  throw new InputError(`${placeOf(issue.path)}: ${describeIssue(issue, found)}`);
}
