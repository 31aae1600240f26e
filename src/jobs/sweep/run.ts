import type { RecordBatch, Table } from "apache-arrow";
import type { Pool } from "../../engine/pool.js";
import type { ColumnMap } from "../../formats/table/columns.js";
import type { ValuesOf } from "../../models/inputs.js";
import type { FileOptions } from "../gain/file.js";
import { checkOptions, settingsFrom } from "../options.js";
import { parseShard } from "../long/parts.js";
import { runShard, runWhole, type LongOptions } from "../long/run.js";
import { rawRows, withTexts } from "../long/task.js";
import { SWEEP_SETTINGS } from "./inputs.js";
import { sweepJob, type SweepSummary } from "./job.js";
import { readSweep, type StationList } from "./stations.js";

export interface SweepOptions extends ValuesOf<typeof SWEEP_SETTINGS>, FileOptions, LongOptions {
  /** A second list. Only pairs between the two are then evaluated, both ways. */
  against?: StationList;
  column?: ColumnMap;
}

async function jobOf(stations: StationList, options: SweepOptions): Promise<ReturnType<typeof sweepJob>> {
  const { against, column, encoding, decimal, sheet, signal, onNotice: notify } = options;
  const values = checkOptions(SWEEP_SETTINGS, options, ["against", "encoding", "decimal", "sheet", "redis"]);
  const { min_degradation_db, effective_radius_km } = settingsFrom(SWEEP_SETTINGS, values) as Record<string, number>;
  const settings = { minDegradationDb: min_degradation_db, effectiveRadiusKm: effective_radius_km };
  return sweepJob(await readSweep(against === undefined ? [stations] : [stations, against], settings, { column, encoding, decimal, sheet, signal, notify }));
}

/** `-` is standard output. */
export async function sweepToFile(pool: Pool, stations: StationList, output: string, options: SweepOptions): Promise<SweepSummary> {
  return runWhole(pool, await jobOf(stations, options), { rows: output }, options);
}

export async function sweepShard(pool: Pool, stations: StationList, output: string, shardText: string, options: SweepOptions): Promise<void> {
  const shard = parseShard(shardText);
  await runShard(pool, await jobOf(stations, options), shard, output, "pairs", options);
}

export async function sweepToTable(pool: Pool, stations: StationList, options: SweepOptions): Promise<SweepSummary & { table: Table }> {
  const [arrow, { resultData, resultField }] = await Promise.all([import("apache-arrow"), import("../../formats/arrow/columns.js")]);
  const job = await jobOf(stations, options);
  const schema = new arrow.Schema(job.columns.map(resultField));
  const batches: RecordBatch[] = [];
  const summary = await runWhole(pool, job, {}, options, (bytes) => {
    const children = withTexts(job.columns, rawRows(bytes, job.columns.length)).map((values, column) => resultData(job.columns[column], values));
    if (bytes.length > 0) batches.push(new arrow.RecordBatch(schema, arrow.makeData({ type: new arrow.Struct(schema.fields), length: children[0].length, children })));
  });
  return { ...summary, table: new arrow.Table(schema, batches) };
}
