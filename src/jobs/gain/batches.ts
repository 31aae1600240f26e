// The gain job on Arrow data in memory. Only the input columns cross to a worker; the others are never copied.
import { resolve } from "node:path";
import { RecordBatch, Schema, Struct, Table, makeData, type Data } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import type { Pool } from "../../engine/pool.js";
import { Slabs, SpareBuffers } from "../../engine/buffers.js";
import { resultData, resultField } from "../../formats/arrow/columns.js";
import { ArrowRows } from "../../formats/arrow/rows.js";
import { Arena } from "../../common/files/bytes.js";
import { sparseLabels } from "../../formats/table/labels.js";
import { describeFaults, readInputs } from "./calculator.js";
import type { GainPlan } from "./model.js";
import { addedColumns, passedHeaders, planGain, type CommonGainOptions } from "./plan.js";
import { onceEach, type ColumnsResult, type ColumnsTask } from "./tasks.js";

const TASK_ROWS = 131072;
/** Fewer rows than this take less time to compute than to send. */
const WORTH_SENDING_ROWS = 8192;

export type Batches = Iterable<RecordBatch> | AsyncIterable<RecordBatch>;

const namesOf = (schema: Schema): string[] => schema.fields.map((field) => field.name);

function prepare(model: string, schema: Schema, options: CommonGainOptions): { plan: GainPlan; outputSchema: Schema } {
  const plan = planGain(model, namesOf(schema), options, resolve());
  const passed = passedHeaders(namesOf(schema), plan, options.onNotice).map((name, column) => schema.fields[column].clone({ name }));
  return { plan, outputSchema: new Schema([...passed, ...addedColumns(plan).map(resultField)], schema.metadata) };
}

/** Kept from call to call, for as long as the pool is. */
const sparesByPool = new WeakMap<Pool, SpareBuffers>();

/** A view cannot be sent without all of its buffer, so the numbers are copied into one that can move, and that has room for the results. */
function packInto(spare: SpareBuffers, { count, columns, results }: ColumnsTask): ColumnsTask {
  const buffer = spare.take(8 * count * (columns.length + results.length));
  const room = (column: number): Float64Array => new Float64Array(buffer, 8 * count * column, count);
  const packed = columns.map((values, column) => {
    if ("codes" in values || values.buffer instanceof SharedArrayBuffer) return values;
    const copy = room(column);
    copy.set(values);
    return copy;
  });
  return { count, columns: packed, results: results.map((_, result) => room(columns.length + result)), transfer: [buffer] };
}

async function* calculate(
  pool: Pool, { plan, outputSchema }: ReturnType<typeof prepare>, batches: Batches, options: CommonGainOptions, totalRows?: number,
): AsyncGenerator<RecordBatch> {
  const spare = sparesByPool.get(pool) ?? sparesByPool.set(pool, new SpareBuffers()).get(pool)!;
  const slabs = new Slabs((totalRows ?? 0) * plan.results.length);
  const waiting: { rows: ArrowRows; results: Float64Array[] }[] = [];
  let firstNames: string[] | undefined;
  async function* tasks(): AsyncGenerator<ColumnsTask> {
    for await (const batch of batches) {
      const names = namesOf(batch.schema);
      if (String(names) !== String((firstNames ??= names))) throw new InputError(`a batch has the columns ${names.join(", ")}, unlike the first`);
      for (let start = 0; start < batch.numRows; start += TASK_ROWS) {
        const count = Math.min(TASK_ROWS, batch.numRows - start);
        const columns = batch.data.children.map((data: Data) => (count === batch.numRows ? data : data.slice(start, count)));
        const rows = new ArrowRows(count, columns, names, new Arena());
        const results = plan.results.map(() => slabs.take(count));
        waiting.push({ rows, results });
        yield { count, columns: readInputs(plan, rows), results };
      }
    }
  }
  const pack = (task: ColumnsTask): ColumnsTask | undefined => (task.count < WORTH_SENDING_ROWS ? undefined : packInto(spare, task));
  const work = { runner: "gain-columns", setup: plan, pack, isLong: (totalRows ?? 0) > 16 * TASK_ROWS, signal: options.signal };
  let done = 0;
  for await (const { results: found, faults, notices, transfer } of pool.run<ColumnsTask, ColumnsResult>(work, tasks())) {
    const { rows, results } = waiting.shift()!;
    if (transfer) found.forEach((values, result) => results[result].set(values));
    spare.give(transfer?.[0]);
    notices.forEach((notice) => options.onNotice?.(notice));
    const messages = describeFaults(plan, rows, faults);
    if (messages.length > 0 && !plan.keepGoing) throw new InputError(`row ${done + messages[0][0] + 1}: ${messages[0][1]}`);
    const added = addedColumns(plan).map((column, index) =>
      resultData(column, results[index] ?? sparseLabels(rows.count, messages), faults.size === 0));
    done += rows.count;
    options.onProgress?.({ done, fraction: totalRows && done / totalRows });
    yield new RecordBatch(outputSchema, makeData({ type: new Struct(outputSchema.fields), length: rows.count, children: [...rows.columns, ...added] }));
  }
}

export async function* gainBatches(pool: Pool, model: string, batches: Batches, given: CommonGainOptions): AsyncGenerator<RecordBatch> {
  const options = { ...given, onNotice: onceEach(given.onNotice) };
  const source = Symbol.asyncIterator in batches ? batches[Symbol.asyncIterator]() : batches[Symbol.iterator]();
  const first = await source.next();
  if (first.done) return;
  async function* all(): AsyncGenerator<RecordBatch> {
    try {
      for (let next = first; !next.done; next = await source.next()) yield next.value;
    } finally {
      await source.return?.();
    }
  }
  yield* calculate(pool, prepare(model, first.value.schema, options), all(), options);
}

export async function gainTable(pool: Pool, model: string, table: Table, given: CommonGainOptions): Promise<Table> {
  if (!Array.isArray(table?.batches)) throw new InputError("expected an apache-arrow Table, such as tableFromArrays makes");
  const options = { ...given, onNotice: onceEach(given.onNotice) };
  const prepared = prepare(model, table.schema, options);
  const batches: RecordBatch[] = [];
  for await (const batch of calculate(pool, prepared, table.batches, options, table.numRows)) batches.push(batch);
  return new Table(prepared.outputSchema, batches);
}
