// Thrift's compact protocol, as a tree that keeps each field's type. Parquet's metadata can then be changed
// and written back with the fields that we do not know intact.
import { LIMITS } from "../../common/limits.js";
import { ByteSink } from "../../common/files/bytes.js";

export const [TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, STRUCT] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12];

export type Value = number | Uint8Array | List | Struct;
export interface List { itemType: number; items: Value[] }
export type Struct = Record<number, [type: number, value: Value]>;

/** Throws a RangeError if the bytes end early or make no sense. */
export function readStruct(bytes: Uint8Array): { struct: Struct; length: number } {
  let at = 0;
  const need = (count: number): void => {
    if (at + count > bytes.length) throw new RangeError("its metadata end early");
  };
  const byte = (): number => (need(1), bytes[at++]);
  const take = (count: number): Uint8Array => (need(count), new Uint8Array(bytes.subarray(at, (at += count))));
  const unsigned = (): number => {
    let [value, weight, next] = [0, 1, 128];
    for (; next >= 128 && weight < 2 ** 70; weight *= 128) value += ((next = byte()) & 127) * weight;
    return value;
  };
  const signed = (): number => {
    const folded = unsigned();
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  };

  function value(type: number, depth: number): Value {
    if (depth > LIMITS.nestingDepth) throw new RangeError("its metadata are nested too deeply");
    if (type === TRUE || type === FALSE || type === BYTE) return byte();
    if (type === I16 || type === I32 || type === I64) return signed();
    if (type === DOUBLE || type === BINARY) return take(type === DOUBLE ? 8 : unsigned());
    if (type === LIST || type === SET) {
      const head = byte();
      const count = head >> 4 === 15 ? unsigned() : head >> 4;
      need(count);
      return { itemType: head & 15, items: Array.from({ length: count }, () => value(head & 15, depth + 1)) };
    }
    if (type !== STRUCT) throw new RangeError("its metadata hold an unknown type");
    const struct: Struct = {};
    for (let id = 0, head; (head = byte()) !== 0;) {
      id = head >> 4 === 0 ? signed() : id + (head >> 4);
      struct[id] = [head & 15, (head & 15) <= FALSE ? 0 : value(head & 15, depth + 1)];
    }
    return struct;
  }
  return { struct: value(STRUCT, 0) as Struct, length: at };
}

export function writeStruct(root: Struct): Uint8Array {
  const sink = new ByteSink();
  const unsigned = (value: number): void => {
    for (; value >= 128; value = Math.floor(value / 128)) sink.byte((value % 128) + 128);
    sink.byte(value);
  };
  const signed = (value: number): void => unsigned(value < 0 ? -2 * value - 1 : 2 * value);

  function write(type: number, value: Value): void {
    if (typeof value === "number") return type <= BYTE ? sink.byte(value) : signed(value);
    if (value instanceof Uint8Array) {
      if (type === BINARY) unsigned(value.length);
      return sink.append(value);
    }
    if ("items" in value) {
      sink.byte((Math.min(value.items.length, 15) << 4) | value.itemType);
      if (value.items.length >= 15) unsigned(value.items.length);
      return value.items.forEach((item) => write(value.itemType, item));
    }
    let previousId = 0;
    for (const [key, [fieldType, fieldValue]] of Object.entries(value)) {
      const gap = Number(key) - previousId;
      sink.byte(gap > 0 && gap <= 15 ? (gap << 4) | fieldType : fieldType);
      if (!(gap > 0 && gap <= 15)) signed(Number(key));
      if (fieldType > FALSE) write(fieldType, fieldValue);
      previousId = Number(key);
    }
    sink.byte(0);
  }
  write(STRUCT, root);
  return sink.view();
}

export function numberAt(struct: Struct, id: number, fallback?: number): number {
  const value = struct[id]?.[1] ?? fallback;
  if (!Number.isSafeInteger(value) || (value as number) < 0) throw new RangeError("its metadata lack a count or an offset");
  return value as number;
}
export const structAt = (struct: Struct, id: number): Struct | undefined => struct[id]?.[1] as Struct | undefined;
export const structsAt = (struct: Struct, id: number): Struct[] => ((struct[id]?.[1] as List | undefined)?.items ?? []) as Struct[];
export const textAt = (struct: Struct, id: number): string => new TextDecoder().decode(struct[id]?.[1] as Uint8Array | undefined);
export const structList = (items: Struct[]): Struct[number] => [LIST, { itemType: STRUCT, items }];

export function without(struct: Struct, ids: number[]): Struct {
  return Object.fromEntries(Object.entries(struct).filter(([id]) => !ids.includes(Number(id))));
}
