// Reads station lists into a spec. Every mistake is found here, before any work starts.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { Table } from "apache-arrow";
import { InputError, at } from "../../common/errors.js";
import { Arena } from "../../common/files/bytes.js";
import { checkLimit } from "../../common/limits.js";
import { seededRandom } from "../../common/random.js";
import { counted, listOf, quote } from "../../common/words.js";
import { isAnnex2a, isAnnex2b, parseAnnex2b } from "../../formats/hcm/annex-2b.js";
import { CutLibrary } from "../../formats/patterns/read.js";
import type { ColumnMap } from "../../formats/table/columns.js";
import { describeUnused, readRecords, recordsOf, type RecordShape, type TableRecord } from "../../formats/table/records.js";
import type { ReadOptions } from "../../formats/table/types.js";
import { readText } from "../../formats/text/decode.js";
import { isCode, type Cut } from "../../models/hcm/cut.js";
import { checkUntilted } from "../../models/hcm/fixed.js";
import { TOUCHING_MHZ, interferenceBetween, overlapMhz, type RadioStation } from "../../models/hcm/interference.js";
import { STATION_COLUMNS } from "./inputs.js";
import { Pairing } from "./layout.js";
import type { SweepSpec } from "./spec.js";

/** A file, or a table with the same columns. */
export type StationList = string | Table;
type ListOptions = ReadOptions & { column?: ColumnMap };
type Take = (id: string, station: RadioStation, place: string, link?: string) => void;

const OPTIONAL = ["power_dbw", "noise_dbw", "loss_db", "link"];

/** Enough of a regular file to recognise it by, whatever its encoding. */
function headOf(path: string): string {
  try {
    if (!statSync(path).isFile()) return "";
    const [descriptor, head] = [openSync(path, "r"), Buffer.alloc(8192)];
    const length = readSync(descriptor, head);
    closeSync(descriptor);
    return head.toString("latin1", 0, length).replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "");
  } catch {
    // The table reader says why the file cannot be read.
    return "";
  }
}

function stationFrom(record: TableRecord, library: CutLibrary, folder: string): RadioStation {
  const numbers = record as Record<string, number>;
  if (record.id === undefined) throw new InputError("column id: the cell is empty; expected a name for the station");
  if (record.power_dbw === undefined && record.noise_dbw === undefined) throw new InputError("neither power_dbw nor noise_dbw is filled; expected one for a transmitter or the other for a receiver");
  // A list that writes 0 for "none" would also make each receiver transmit 1 W.
  if (record.noise_dbw === 0) throw new InputError("column noise_dbw: 0 dBW is no receiver's noise; leave the cell empty for a transmitter");
  const horizontal = at("column h_pattern", () => library.cut(String(record.h_pattern ?? ""), "horizontal", folder));
  const vertical = at("column v_pattern", () => library.cut(String(record.v_pattern ?? ""), "vertical", folder));
  at("column v_pattern", () => checkUntilted(vertical));
  return {
    latDeg: numbers.lat_deg, lonDeg: numbers.lon_deg, heightM: numbers.height_m, azimuthDeg: numbers.azimuth_deg, elevationDeg: numbers.elevation_deg,
    horizontal, vertical, netGainDb: numbers.gain_dbi - (numbers.loss_db ?? 0), frequencyMhz: numbers.frequency_mhz, bandwidthMhz: numbers.bandwidth_mhz,
    powerDbw: numbers.power_dbw, noiseDbw: numbers.noise_dbw,
  };
}

async function readList(list: StationList, library: CutLibrary, options: ListOptions, take: Take): Promise<void> {
  const shape: RecordShape = { inputs: STATION_COLUMNS, required: Object.keys(STATION_COLUMNS).filter((name) => !OPTIONAL.includes(name)), optional: OPTIONAL, column: options.column };
  const takeRecord = (record: TableRecord, place: string): void =>
    take(String(record.id), stationFrom(record, library, typeof list === "string" ? dirname(list) : "."), place, record.link as string | undefined);
  if (typeof list !== "string") {
    const { ArrowRows } = await import("../../formats/arrow/rows.js");
    const names = list.schema.fields.map((field) => field.name);
    const remark = describeUnused(names, shape);
    if (remark) options.notify?.(remark);
    let done = 0;
    for (const batch of list.batches) {
      recordsOf(new ArrowRows(batch.numRows, batch.data.children, names, new Arena()), names, shape, (row) => `row ${done + row + 1}`, takeRecord);
      done += batch.numRows;
    }
    return;
  }
  const head = headOf(list);
  if (isAnnex2a(head)) throw new InputError(`${list} holds Annex 2A mobile-service records, which have no receiver noise; a sweep takes a table or an Annex 2B file`);
  if (!isAnnex2b(head)) return readRecords(list, shape, options, takeRecord);
  parseAnnex2b(list, readText(list, "documentBytes", { ...options, legacyEncoding: "IBM437" }), take, options.notify);
}

/** As many pairs as take about 40 ms, but few enough that the rows kept, judged from a seeded sample, fit in a few megabytes. */
function taskPairsFor(spec: Omit<SweepSpec, "taskPairs">): number {
  const pairing = new Pairing(spec);
  const random = seededRandom(1);
  const pick = <Item>(items: readonly Item[]): Item | undefined => items[Math.floor(random() * items.length)];
  let [tried, kept] = [1, 1];
  for (let draw = 0; draw < 1000; draw++) {
    const tx = pick(pairing.transmitters);
    const run = tx && pick(pairing.runsFor(tx));
    const rx = run && pairing.receivers[run[0] + Math.floor(random() * run[1])];
    if (!rx || overlapMhz(tx, rx) <= TOUCHING_MHZ) continue;
    tried++;
    if ((interferenceBetween(tx, rx, spec.effectiveRadiusKm)?.degradationDb ?? -1) >= spec.minDegradationDb) kept++;
  }
  return 2 ** Math.min(19, 16 + Math.floor(Math.log2(tried / kept)));
}

export async function readSweep(lists: StationList[], settings: Pick<SweepSpec, "minDegradationDb" | "effectiveRadiusKm">, options: ListOptions): Promise<SweepSpec> {
  const library = new CutLibrary({ notify: options.notify });
  const [stations, cuts]: [SweepSpec["stations"], SweepSpec["cuts"]] = [[], []];
  const [cutIndexes, links] = [new Map<Cut, number>(), new Map<string, { link: number; list: number }>()];
  const indexOf = (cut: Cut): number => cutIndexes.get(cut)
    ?? cutIndexes.set(cut, cuts.push(isCode(cut) ? cut.text : { anglesDeg: [...cut.anglesDeg], attenuationsDb: [...cut.attenuationsDb] }) - 1).get(cut)!;
  const sharedLinks = new Set<string>();
  const placesById = lists.map(() => new Map<string, string>());
  for (const [list, source] of lists.entries()) {
    await readList(source, library, options, (id, station, place, linkName) => {
      if (placesById[list].has(id)) throw new InputError(`duplicate id ${quote(id)}; it is already at ${placesById[list].get(id)}`);
      placesById[list].set(id, place);
      checkLimit("the number of stations", stations.length + 1, "sweptStations");
      // A station with no link is one of its own, so that one that both sends and receives is not paired with itself.
      const own = { link: stations.length, list };
      const named = linkName === undefined ? own : (links.get(linkName) ?? links.set(linkName, own).get(linkName)!);
      if (named.list !== list) sharedLinks.add(quote(linkName!));
      stations.push({ id, list, link: named.link, ...station, horizontal: indexOf(station.horizontal), vertical: indexOf(station.vertical) });
    });
  }
  const sharedIds = [...(placesById[1]?.keys() ?? [])].filter((id) => placesById[0].has(id));
  if (sharedIds.length > 0) options.notify?.(`${counted(sharedIds.length, "id")} in both lists, which the output cannot tell apart: ${listOf(sharedIds.map(quote))}`);
  if (sharedLinks.size > 0) options.notify?.(`${counted(sharedLinks.size, "link")} in both lists, whose stations are not paired: ${listOf([...sharedLinks])}`);
  const spec = { stations, cuts, hasTwoLists: lists.length > 1, ...settings };
  return { ...spec, taskPairs: taskPairsFor(spec) };
}
