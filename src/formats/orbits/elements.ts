// Catalogues of mean elements, recognised by content: TLE, and CCSDS OMM as JSON, CSV or XML.
import { InputError, at, messageOf } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { counted, listOf, quote } from "../../common/words.js";
import type { ElementSet } from "../../models/epfd/orbits.js";
import { parseInstant } from "../../models/epfd/time.js";
import { readRecords } from "../table/records.js";
import { readText, type TextOptions } from "../text/decode.js";
import { numberOrNaN } from "../text/numbers.js";
import { visitXml } from "../text/xml.js";
import { parseTle } from "./tle.js";

/** By OMM keyword, in lower case. */
type Fields = Record<string, unknown>;

/** Elements made for another theory or frame give wrong positions in SGP4. */
const SETTINGS = { mean_element_theory: /^SGP4?(\/SGP4)?$|^SDP4$|^TLE$/i, ref_frame: /^TEME$/i, time_system: /^UTC$/i };
const KEYWORDS = [
  "object_name", "object_id", "norad_cat_id", "epoch", "mean_motion", "eccentricity", "inclination", "ra_of_asc_node", "arg_of_pericenter",
  "mean_anomaly", "bstar", ...Object.keys(SETTINGS),
];

function fromOmm(fields: Fields): ElementSet {
  const text = (keyword: string): string => (["string", "number"].includes(typeof fields[keyword]) ? String(fields[keyword]).trim() : "");
  const refuse = (keyword: string, expected: string): never => {
    throw new InputError(`${keyword.toUpperCase()} is ${text(keyword) === "" ? "missing" : quote(text(keyword))}; expected ${expected}`);
  };
  const number = (keyword: string, min: number, max: number): number => {
    const value = numberOrNaN(text(keyword));
    return value >= min && value <= max ? value : refuse(keyword, `a number from ${min} to ${max}`);
  };
  for (const [keyword, allowed] of Object.entries(SETTINGS)) if (text(keyword) && !allowed.test(text(keyword))) refuse(keyword, "SGP4 elements in TEME and UTC");
  const epochUs = parseInstant(text("epoch"));
  if (Number.isNaN(epochUs)) refuse("epoch", "a time such as 2026-04-01T10:05:09.662208");
  const id = text("norad_cat_id");
  return {
    name: text("object_name") || id || text("object_id"), id, epochUs,
    revolutionsPerDay: number("mean_motion", 0, 20), eccentricity: number("eccentricity", 0, 1), inclinationDeg: number("inclination", 0, 180),
    nodeDeg: number("ra_of_asc_node", -360, 360), perigeeDeg: number("arg_of_pericenter", -360, 360), anomalyDeg: number("mean_anomaly", -360, 360),
    dragPerEarthRadius: number("bstar", -1000, 1000),
  };
}

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

function fromJson(path: string, text: string, add: (set: ElementSet) => void): void {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    // V8 gives either a position, or the ten characters on each side of it.
    const [, position, around] = /position (\d+)|\.\.\."(.*)"(?:\.\.\.)? is not/s.exec(messageOf(error)) ?? [];
    const offset = around === undefined ? Number(position) : text.indexOf(around) + 10;
    throw new InputError(`${path}${offset >= 0 ? `, line ${lineAt(text, offset)}` : ""}: not valid JSON: ${messageOf(error).replace(/\s+/g, " ")}`);
  }
  (Array.isArray(parsed) ? parsed : [parsed]).forEach((record: object | null, index) => {
    try {
      add(fromOmm(Object.fromEntries(Object.entries(record ?? {}).map(([keyword, value]) => [keyword.toLowerCase(), value]))));
    } catch (error) {
      // Records are flat, so each brace outside a string opens one.
      const offset = [...text.matchAll(/"(?:[^"\\]|\\.)*"|\{/g)].filter(([token]) => token === "{")[index]?.index ?? 0;
      throw new InputError(`${path}, line ${lineAt(text, offset)}, record ${index + 1}: ${messageOf(error)}`);
    }
  });
}

function fromXml(path: string, text: string, add: (set: ElementSet) => void): void {
  let fields: Fields = {};
  visitXml(path, text, {
    close({ name, text: value, line }) {
      if (KEYWORDS.includes(name)) fields[name] = value;
      if (name !== "segment") return;
      add(at(`in the segment from line ${line}`, () => fromOmm(fields)));
      fields = {};
    },
  });
}

/** A satellite that is listed twice would interfere twice, so only its newest set is kept. */
export async function readElements(path: string, options: TextOptions = {}): Promise<ElementSet[]> {
  const text = readText(path, "documentBytes", options);
  const sets = new Map<string | number, ElementSet>();
  const repeated: string[] = [];
  const add = (set: ElementSet): void => {
    const earlier = sets.get(set.id);
    if (earlier) repeated.push(set.name);
    if (!earlier || set.epochUs > earlier.epochUs) sets.set(set.id || sets.size, set);
    checkLimit("the number of satellites", sets.size, "satellites");
  };
  if (/^\s*[[{]/.test(text)) {
    fromJson(path, text, add);
  } else if (/^\s*</.test(text)) {
    fromXml(path, text, add);
  } else if (/mean[ _]motion/i.test(text.slice(0, 20_000))) {
    const inputs = Object.fromEntries(KEYWORDS.map((keyword) => [keyword, { kind: "text", help: "" } as const]));
    await readRecords(path, { inputs, required: ["epoch", "mean_motion"] }, options, (fields) => add(fromOmm(fields)));
  } else {
    for (const set of parseTle(path, text, options.notify)) at(path, () => add(set));
  }
  if (sets.size === 0) throw new InputError(`${path}: it has no element sets`);
  if (repeated.length > 0) options.notify?.(`${path}: ${counted(repeated.length, "repeated element set")} left out, and the newest kept: ${listOf(repeated)}`);
  return [...sets.values()];
}
