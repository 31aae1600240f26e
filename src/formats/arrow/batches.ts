// An output's columns as Arrow data, for the IPC and Parquet writers alike.
import { Field, Float64, Schema, Utf8, type Data } from "apache-arrow";
import type { CsvRows } from "../csv/rows.js";
import type { ByteSink } from "../../common/files/bytes.js";
import type { OutputLayout, OutputPart } from "../table/types.js";
import { floatData, resultData, resultField, textData } from "./columns.js";
import { dictionaryReader, type IpcLayout } from "./decoder.js";
import { decoding, schemaFromText, writeBatch, writeSchema } from "./messages.js";
import type { ArrowRows } from "./rows.js";

export function outputSchema({ input, numeric = {}, results }: OutputLayout): Schema {
  const stored = input?.schema === undefined ? undefined : schemaFromText(input.schema);
  const passed = (input?.names ?? []).map((name, column) =>
    stored?.fields[column].clone({ name }) ?? new Field(name, column in numeric ? new Float64() : new Utf8(), true));
  return new Schema([...passed, ...results.map(resultField)], stored?.metadata);
}

function csvColumn(rows: CsvRows, column: number): Data {
  const { bytes, bounds, stride } = rows;
  return textData(rows.count, (sink, row) => {
    const start = bounds[row * stride + 2 * column], end = bounds[row * stride + 2 * column + 1];
    const target = sink.reserve(end - start);
    for (let at = start; at < end; at++) target[sink.length++] = bytes[at];
    return end > start;
  });
}

export function outputColumns({ input, numeric = {}, results }: OutputLayout, { rows, results: values }: OutputPart): Data[] {
  const passed = rows?.format === "arrow" ? (rows as ArrowRows).columns
    : (input?.names ?? []).map((_, column) => (column in numeric ? floatData(rows!.numbers(column, numeric[column])) : csvColumn(rows as CsvRows, column)));
  return [...passed, ...results.map((column, index) => resultData(column, values[index]))];
}

/** Writes the schema and its dictionaries. Returns each dictionary's offset, metadata length and body length. */
export function writeStreamStart(sink: ByteSink, schema: Schema, { input }: OutputLayout): number[][] {
  writeSchema(sink, schema);
  if (schema.dictionaries.size === 0) return [];
  const read = dictionaryReader(input as IpcLayout);
  // A dictionary's values may use a later one, which a reader needs first.
  return [...schema.dictionaries.keys()].reverse().map((id) => {
    const [values] = decoding(() => read(id)).data;
    return [sink.length, ...writeBatch(sink, values.length, [values as Data], id)];
  });
}
