// parquet-wasm encodes and decodes the pages. It works on whole files in memory, so it is given small ones,
// and this folder cuts them out of a large file or joins them into one.
import { createRequire } from "node:module";
import type * as ParquetWasm from "parquet-wasm/node";
import { writeStruct, type Struct } from "./thrift.js";

// Field numbers from parquet.thrift.
export const FILE = { version: 1, schema: 2, rows: 3, rowGroups: 4, pairs: 5, createdBy: 6 };
export const ELEMENT = { repetition: 3, name: 4, childCount: 5 };
export const GROUP = { chunks: 1, bytes: 2, rows: 3, offset: 5, ordinal: 7 };
export const CHUNK = { offset: 2, metadata: 3 };
export const COLUMN = { values: 5, plainBytes: 6, storedBytes: 7, dataOffset: 9, dictionaryOffset: 11 };
export const PAGE = { type: 1, plainBytes: 2, storedBytes: 3, dataHeader: 5, dataHeaderV2: 8, values: 1 };
export const PAIR = { key: 1, value: 2 };

export const MAGIC = Buffer.from("PAR1");

export function footerBytes(metadata: Struct): Uint8Array {
  const bytes = writeStruct(metadata);
  return Buffer.concat([bytes, new Uint8Array(Uint32Array.of(bytes.length).buffer), MAGIC]);
}

const load = createRequire(import.meta.url);

/** A panic in the library prints to the console and leaves its memory unsound, so it is silenced and then loaded afresh. */
export function withParquet<T>(action: (parquet: typeof ParquetWasm) => T): T {
  const printError = console.error;
  console.error = (): void => undefined;
  try {
    return action(load("parquet-wasm/node") as typeof ParquetWasm);
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    delete load.cache[load.resolve("parquet-wasm/node")];
    throw new Error("the Parquet library cannot process it", { cause: error });
  } finally {
    console.error = printError;
  }
}
