// Arrow values as text. apache-arrow's getters would round timestamps to milliseconds and drop a decimal's scale.
import { DataType, DateUnit, Precision, Vector, type Data } from "apache-arrow";

export type CellText = (row: number) => string;

const DAY_MS = 86_400_000;

export function decimalText(data: Data, scale: number, row: number): string {
  const words = (data.values as Uint32Array).subarray(row * data.stride, (row + 1) * data.stride);
  const whole = BigInt.asIntN(32 * data.stride, words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n));
  if (scale <= 0 || scale > 80) return scale === 0 ? String(whole) : `${whole}e${-scale}`;
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, "0");
  return `${whole < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** ISO 8601 with no zone. `unit` counts powers of 1000 below a second. */
function instantText(ticks: bigint, unit: number): string {
  const perSecond = 1000n ** BigInt(unit);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const date = new Date(Number((ticks - fraction) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return String(ticks);
  return date.toISOString().slice(0, -5) + (fraction === 0n ? "" : `.${String(fraction).padStart(3 * unit, "0")}`);
}

function shortestFloat32(value: number): string {
  for (let digits = 6; digits < 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return String(shorter);
  }
  return String(Number(value.toPrecision(9)));
}

function plainJson(_: string, value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
}

function validText(data: Data): CellText {
  const type = data.type;
  const values = data.values as Int32Array | BigInt64Array;
  if (DataType.isDictionary(type)) return (row) => dictionaryTexts(data.dictionary!)[Number(values[row])] ?? "";
  if (DataType.isDecimal(type)) return (row) => decimalText(data, type.scale, row);
  if (DataType.isTimestamp(type)) return (row) => instantText(BigInt(values[row]), type.unit) + (type.timezone ? "Z" : "");
  if (DataType.isTime(type)) return (row) => instantText(BigInt(values[row]), type.unit).replace(/.*T/, "");
  if (DataType.isDate(type)) return (row) => instantText(BigInt(values[row]) * BigInt(type.unit === DateUnit.DAY ? DAY_MS : 1), 1).replace(/T00:00:00$/, "");
  if (DataType.isFloat(type) && type.precision === Precision.SINGLE) return (row) => shortestFloat32(Number(values[row]));
  const vector = new Vector([data]);
  return (row) => {
    const value: unknown = vector.get(row);
    if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
    return typeof value === "object" ? JSON.stringify(value, plainJson) : (value as string | number).toString();
  };
}

/** Empty for null. */
export function cellText(data: Data): CellText {
  if (DataType.isNull(data.type)) return () => "";
  const text = validText(data);
  return (row) => (data.getValid(row) ? text(row) : "");
}

const textsByDictionary = new WeakMap<Vector, string[]>();

export function dictionaryTexts(dictionary: Vector): string[] {
  const texts = textsByDictionary.get(dictionary) ?? dictionary.data.flatMap((chunk: Data) => {
    const text = cellText(chunk);
    return Array.from({ length: chunk.length }, (_, row) => text(row));
  });
  textsByDictionary.set(dictionary, texts);
  return texts;
}
