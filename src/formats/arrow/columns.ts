// Plain columns to Arrow data.
import { Bool, DataType, Field, Float64, Int64, Utf8, makeData, vectorFromArray, type Data } from "apache-arrow";
import { ByteSink } from "../../common/files/bytes.js";
import { labelBytes } from "../table/labels.js";
import type { ColumnValues, Labels, ResultColumn } from "../table/types.js";
import { dictionaryTexts } from "./cell-text.js";

export const isText = (type: DataType): boolean => DataType.isUtf8(type) || DataType.isLargeUtf8(type) || DataType.isUtf8View(type);

function bitmap(count: number, isSet: (row: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(count / 8));
  for (let row = 0; row < count; row++) if (isSet(row)) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

/** What is not a finite number becomes null. */
export function floatData(values: Float64Array, isKnownFinite = false): Data {
  const { length } = values;
  let row = isKnownFinite ? length : 0;
  while (row < length && values[row] - values[row] === 0) row++;
  const nullBitmap = row < length ? bitmap(length, (at) => Number.isFinite(values[at])) : undefined;
  // NaN has many bit patterns, and equal runs must give equal bytes.
  return makeData({ type: new Float64(), length, nullBitmap, data: nullBitmap ? values.map((value) => (Number.isFinite(value) ? value : NaN)) : values });
}

/** `write` appends a row's bytes, and returns false for null. */
export function textData(length: number, write: (sink: ByteSink, row: number) => boolean): Data {
  const sink = new ByteSink();
  const valueOffsets = new Int32Array(length + 1);
  const nullBitmap = bitmap(length, (row) => {
    const isValid = write(sink, row);
    valueOffsets[row + 1] = sink.length;
    return isValid;
  });
  return makeData({ type: new Utf8(), length, nullBitmap, valueOffsets, data: sink.view() });
}

function labelData({ codes, texts }: Labels): Data {
  const bytesOf = labelBytes(texts);
  return textData(codes.length, (sink, row) => {
    if (codes[row] >= 0) sink.append(bytesOf(codes[row]));
    return codes[row] >= 0;
  });
}

const RESULT_TYPES = { float: Float64, integer: Int64, boolean: Bool, text: Utf8 };

export const resultField = ({ name, type }: ResultColumn): Field => new Field(name, new RESULT_TYPES[type](), true);

export function resultData({ type }: ResultColumn, values: ColumnValues, isKnownFinite = false): Data {
  if ("codes" in values) return labelData(values);
  const { length } = values;
  if (type === "boolean") return makeData({ type: new Bool(), length, data: bitmap(length, (row) => values[row] !== 0) });
  if (type === "float") return floatData(values, isKnownFinite);
  const data = new BigInt64Array(length);
  for (let row = 0; row < length; row++) data[row] = BigInt(values[row]);
  return makeData({ type: new Int64(), length, data });
}

export function dictionaryKeys(data: Data): Int32Array {
  const keys = data.values as Int32Array | BigInt64Array;
  const codes = new Int32Array(data.length);
  const hasNulls = data.nullCount > 0;
  for (let row = 0; row < codes.length; row++) codes[row] = hasNulls && !data.getValid(row) ? -1 : Number(keys[row]);
  return codes;
}

/** The type that `withoutDictionary` gives. */
export function plainType(type: DataType): DataType {
  if (!DataType.isDictionary(type)) return type;
  return isText(type.dictionary as DataType) ? new Utf8() : (type.dictionary as DataType);
}

export function withoutDictionary(data: Data): Data {
  const { dictionary } = data;
  if (!dictionary) return data;
  const codes = dictionaryKeys(data);
  if (dictionary.nullCount > 0) codes.forEach((code, row) => code >= 0 && !dictionary.isValid(code) && (codes[row] = -1));
  if (isText(dictionary.type as DataType)) return labelData({ codes, texts: dictionaryTexts(dictionary) });
  const values = Array.from(codes, (code): unknown => (code < 0 ? null : dictionary.get(code)));
  return vectorFromArray(values, dictionary.type as DataType).data[0];
}
