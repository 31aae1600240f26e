import { DataType, Precision, util, type Data } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import type { NumberInput } from "../../models/inputs.js";
import { writeText, writeTextCell } from "../csv/cells.js";
import { writeExact } from "../csv/decimal.js";
import type { Arena } from "../../common/files/bytes.js";
import { LabelGatherer } from "../table/labels.js";
import type { CellWriter, Labels, Rows } from "../table/types.js";
import { parseNumber } from "../text/numbers.js";
import { cellText, decimalText, dictionaryTexts } from "./cell-text.js";
import { dictionaryKeys, isText } from "./columns.js";
import { decoding } from "./messages.js";

const NONE: ReadonlyMap<number, string> = new Map();
const isFloat64 = (type: DataType): boolean => DataType.isFloat(type) && type.precision === Precision.DOUBLE;
const readText = (text: string, input: NumberInput): ReturnType<typeof parseNumber> => parseNumber(text, input, { mark: "." });

function decimalNumber(data: Data, scale: number, row: number): number {
  const words = data.values as Uint32Array;
  const first = row * data.stride;
  const high = data.stride > 1 ? words[first + 1] | 0 : words[first] >> 31;
  let isExact = Math.abs(high) < 2 ** 20 && scale >= 0 && scale <= 15;
  for (let word = 2; word < data.stride; word++) isExact &&= (words[first + word] | 0) === high >> 31;
  return isExact ? (high * 2 ** 32 + words[first]) / 10 ** scale : Number(decimalText(data, scale, row));
}

function labelsOf(data: Data): Labels {
  if (data.dictionary) return { codes: dictionaryKeys(data), texts: dictionaryTexts(data.dictionary) };
  const labels = new LabelGatherer(data.length);
  const hasOffsets = DataType.isUtf8(data.type) || DataType.isLargeUtf8(data.type);
  const offsets = data.valueOffsets as Int32Array | BigInt64Array;
  const text = cellText(data);
  for (let row = 0; row < data.length; row++) {
    if (!data.getValid(row)) continue;
    if (hasOffsets) {
      labels.set(row, data.values as Uint8Array, Number(offsets[row]), Number(offsets[row + 1]));
    } else if (DataType.isUtf8View(data.type) && isShortView(data.values as Uint8Array, 16 * row)) {
      labels.set(row, data.values as Uint8Array, 16 * row + 4, 16 * row + 4 + (data.values as Uint8Array)[16 * row]);
    } else {
      const bytes = Buffer.from(text(row));
      labels.set(row, bytes, 0, bytes.length);
    }
  }
  return labels;
}

/** A view of up to 12 bytes holds them itself, after its length. */
const isShortView = (views: Uint8Array, at: number): boolean => views[at] <= 12 && (views[at + 1] | views[at + 2] | views[at + 3]) === 0;

export class ArrowRows implements Rows {
  readonly format = "arrow";
  readonly lineCount = 0;
  readonly malformed = NONE;

  constructor(readonly count: number, readonly columns: readonly Data[], private readonly names: readonly string[], private readonly arena: Arena) {}

  numbers(column: number, input: NumberInput): Float64Array {
    const { count } = this;
    const data = this.columns[column];
    const type = data.type;
    if (isFloat64(type) && data.nullCount === 0) return (data.values as Float64Array).subarray(0, count);
    const numbers = this.arena.float64(count);
    const valueType = DataType.isDictionary(type) ? (type.dictionary as DataType) : type;
    if (DataType.isNull(valueType)) return numbers.fill(NaN);
    if (!(isText(valueType) || DataType.isFloat(valueType) || DataType.isInt(valueType) || DataType.isDecimal(valueType))) {
      throw new InputError(`column ${this.names[column]} is of type ${String(valueType as unknown)}; expected numbers`);
    }
    const values = data.values as Float64Array | BigInt64Array;
    if (DataType.isDecimal(type)) {
      for (let row = 0; row < count; row++) numbers[row] = decimalNumber(data, type.scale, row);
    } else if (DataType.isFloat(type) && type.precision === Precision.HALF) {
      for (let row = 0; row < count; row++) numbers[row] = util.uint16ToFloat64(Number(values[row]));
    } else if (DataType.isInt(type) && type.bitWidth === 64) {
      for (let row = 0; row < count; row++) numbers[row] = Number(values[row]);
    } else if (DataType.isInt(type) || DataType.isFloat(type)) {
      numbers.set((values as Float64Array).subarray(0, count));
    } else {
      const { codes, texts } = labelsOf(data);
      const known = new Array<number>(texts.length);
      const read = (text: string): number => {
        const value = readText(text, input);
        return typeof value === "number" ? value : Infinity;
      };
      for (let row = 0; row < count; row++) numbers[row] = codes[row] < 0 ? NaN : (known[codes[row]] ??= read(texts[codes[row]]));
    }
    if (data.nullCount > 0) for (let row = 0; row < count; row++) if (!data.getValid(row)) numbers[row] = NaN;
    return numbers;
  }

  labels(column: number): Labels {
    return decoding(() => labelsOf(this.columns[column]));
  }

  text(column: number, row: number): string {
    return decoding(() => cellText(this.columns[column])(row));
  }

  whyUnreadable(column: number, row: number, input: NumberInput): string {
    const value = readText(this.text(column, row), input);
    return typeof value === "number" ? "is not a number" : value.cause;
  }

  lineOf(): number {
    return 0;
  }

  cellWriter(column: number): CellWriter {
    const data = this.columns[column];
    const type = data.type;
    const text = cellText(data);
    let write: CellWriter = (sink, row) => writeText(sink, decoding(() => text(row)));
    if (isFloat64(type) || (DataType.isInt(type) && type.bitWidth < 64)) {
      const values = data.values as Float64Array;
      write = (sink, row) => writeExact(sink, values[row]);
    } else if (DataType.isUtf8(type)) {
      const offsets = data.valueOffsets as Int32Array;
      write = (sink, row) => writeTextCell(sink, data.values as Uint8Array, offsets[row], offsets[row + 1]);
    }
    return data.nullCount === 0 ? write : (sink, row) => void (data.getValid(row) && write(sink, row));
  }
}
