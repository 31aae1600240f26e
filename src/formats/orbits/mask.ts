// pfd masks in the XML of ITU-R S.1503-4, C4.
import { InputError } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { listOf, quote } from "../../common/words.js";
import type { PfdMask } from "../../models/epfd/mask.js";
import { readText, type TextOptions } from "../text/decode.js";
import { visitXml, xmlNumber, type XmlElement } from "../text/xml.js";

export interface FiledMask {
  id: string;
  bandMhz: [low: number, high: number];
  mask: PfdMask;
}

const PARENTS: Record<string, string> = { by_a: "pfd_mask", by_b: "by_a", pfd: "by_b" };
const AXES: Record<PfdMask["type"], Record<string, string>> = {
  alpha_deltaLongitude: { a_name: "latitude", b_name: "alpha", c_name: "deltaLongitude" },
  azimuth_elevation: { a_name: "latitude", b_name: "azimuth", c_name: "elevation" },
};
const letters = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");

function openMask(element: XmlElement): FiledMask {
  const { attributes } = element;
  const types = Object.keys(AXES) as PfdMask["type"][];
  const type = types.find((known) => letters(known) === letters(attributes.type ?? ""));
  if (!type) throw new InputError(`attribute type of <pfd_mask> is ${quote(attributes.type ?? "")}; expected ${listOf(types, "or")}`);
  for (const [name, axis] of Object.entries(AXES[type])) {
    if (!letters(axis).startsWith(letters(attributes[name] ?? ""))) throw new InputError(`attribute ${name} of <pfd_mask> is ${quote(attributes[name])}; expected ${axis}`);
  }
  const optional = (name: string, fallback: number): number => (name in attributes ? xmlNumber(element, name, 0.001, 1e7) : fallback);
  return {
    id: attributes.mask_id ?? "", bandMhz: [optional("low_freq_mhz", 0), optional("high_freq_mhz", 1e7)],
    mask: { type, bandwidthKhz: optional("refbw_khz", 40), tables: [] },
  };
}

/** Sorts in place, and refuses an empty list or a repeated key. */
function sortBy<Item>(items: Item[], keyOf: (item: Item) => number, element: XmlElement, child: string): void {
  if (items.length === 0) throw new InputError(`<${element.name}> has no <${child}>`);
  items.sort((a, b) => keyOf(a) - keyOf(b));
  const twice = items.find((item, index) => index > 0 && keyOf(item) === keyOf(items[index - 1]));
  if (twice !== undefined) throw new InputError(`the <${element.name}> of line ${element.line} has two <${child}> at ${keyOf(twice)}`);
}

export function readMasks(path: string, options: TextOptions = {}): FiledMask[] {
  const masks: FiledMask[] = [];
  let rows: PfdMask["tables"][number]["rows"] = [];
  let cells: [cDeg: number, pfdDb: number][] = [];
  let cellCount = 0;
  visitXml(path, readText(path, "documentBytes", options), {
    open(element) {
      const { name, parent } = element;
      const isInMask = parent !== undefined && (parent.name === "pfd_mask" || Object.hasOwn(PARENTS, parent.name));
      if ((isInMask || Object.hasOwn(PARENTS, name)) && PARENTS[name] !== (parent?.name ?? "")) {
        throw new InputError(`<${name}> is out of place; expected the nesting pfd_mask > by_a > by_b > pfd`);
      }
      if (name === "pfd_mask") masks.push(openMask(element));
      if (name === "by_a") masks.at(-1)!.mask.tables.push({ latitudeDeg: xmlNumber(element, "a", -90, 90), rows: (rows = []) });
      if (name === "by_b") rows.push({ bDeg: xmlNumber(element, "b", -180, 180), cDeg: [], pfdDb: [] });
    },
    close(element) {
      if (element.name === "pfd") {
        checkLimit("the number of mask cells", ++cellCount, "maskCells");
        cells.push([xmlNumber(element, "c", -180, 180), xmlNumber(element, undefined, -2000, 100)]);
      } else if (element.name === "by_b") {
        sortBy(cells, ([cDeg]) => cDeg, element, "pfd");
        Object.assign(rows.at(-1)!, { cDeg: cells.map(([cDeg]) => cDeg), pfdDb: cells.map(([, pfdDb]) => pfdDb) });
        cells = [];
      } else if (element.name === "by_a") {
        sortBy(rows, (row) => row.bDeg, element, "by_b");
      } else if (element.name === "pfd_mask") {
        sortBy(masks.at(-1)!.mask.tables, (table) => table.latitudeDeg, element, "by_a");
      }
    },
  });
  if (masks.length === 0) throw new InputError(`${path}: it has no <pfd_mask>`);
  return masks;
}
