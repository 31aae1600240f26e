import { DataType, Vector, makeData, type Field, type Schema } from "apache-arrow";
import { Arena } from "../../common/files/bytes.js";
import type { Decoder, Layout, Piece } from "../table/types.js";
import { withoutDictionary } from "./columns.js";
import { decoding, schemaFromText } from "./messages.js";
import { RangeLoader, type StoredBatch } from "./range-loader.js";
import { ArrowRows } from "./rows.js";

/** By id: a dictionary and its deltas. */
export type Dictionaries = Record<number, StoredBatch[]>;

export interface IpcLayout extends Layout {
  storedSchema: string;
  /** Those that stay the same throughout. */
  dictionaries: Dictionaries;
}

export interface IpcPiece extends Piece {
  ranges: { batch: StoredBatch; start: number; count: number; dictionaries: Dictionaries }[];
}

const typesOf = (schema: Schema): DataType[] => schema.fields.map((field: Field<DataType>) => field.type);

/** Reads dictionaries, and keeps the latest of each id. */
export function dictionaryReader(layout: IpcLayout): (id: number, changing?: Dictionaries) => Vector {
  const types = schemaFromText(layout.storedSchema).dictionaries;
  const kept = new Map<number, { key: string; values: Vector }>();
  return function read(id, changing = {}): Vector {
    const batches = layout.dictionaries[id] ?? changing[id] ?? [];
    const key = String(batches.at(-1)?.buffers);
    if (kept.get(id)?.key !== key) {
      const type = types.get(id)!;
      const chunks = batches.map((batch) => new RangeLoader(batch, new Arena(), (inner) => read(inner, changing)).columns([type], 0, batch.rows)[0]);
      kept.set(id, { key, values: new Vector(chunks.length > 0 ? chunks : [makeData({ type, length: 0 })]) });
    }
    return kept.get(id)!.values;
  };
}

export function ipcDecoder(layout: Layout): Decoder {
  const storedTypes = typesOf(schemaFromText((layout as IpcLayout).storedSchema));
  const staysEncoded = typesOf(schemaFromText(layout.schema!)).map((type) => DataType.isDictionary(type));
  const readDictionary = dictionaryReader(layout as IpcLayout);
  return (piece, arena) => (piece as IpcPiece).ranges.map(({ batch, start, count, dictionaries }) => decoding(() => {
    const columns = new RangeLoader(batch, arena, (id) => readDictionary(id, dictionaries)).columns(storedTypes, start, count);
    return new ArrowRows(count, columns.map((data, column) => (staysEncoded[column] ? data : withoutDictionary(data))), layout.names, arena);
  }));
}
