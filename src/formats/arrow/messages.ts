// Arrow IPC messages one at a time. apache-arrow's own reader and writer work on whole batches and one thread.
import { DataType, Message, Vector, type Data, type Schema } from "apache-arrow";
import { DictionaryBatch, RecordBatch as BatchHeader } from "apache-arrow/ipc/metadata/message";
import { VectorAssembler } from "apache-arrow/visitor/vectorassembler";
import { InputError, messageOf } from "../../common/errors.js";
import { ByteSink, damaged } from "../../common/files/bytes.js";
import { verifyMetadata } from "./verify.js";

export const END_OF_STREAM = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

/** What a library throws while decoding a file is that file's fault. */
export function decoding<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError || (error as NodeJS.ErrnoException | undefined)?.syscall ? error : damaged(messageOf(error));
  }
}

export function decodeMessage(metadata: Buffer): Message {
  verifyMetadata(metadata, "message");
  return decoding(() => Message.decode(metadata));
}

/** Returns the length of the metadata, with its prefix and padding. */
function writeMetadata(sink: ByteSink, message: Message): number {
  const metadata = Message.encode(message);
  const paddedLength = Math.ceil(metadata.length / 8) * 8;
  sink.append(new Uint8Array(Int32Array.of(-1, paddedLength).buffer));
  sink.append(metadata);
  sink.padTo(8);
  return 8 + paddedLength;
}

export const writeSchema = (sink: ByteSink, schema: Schema): number => writeMetadata(sink, Message.from(schema));

/** Writes a record batch, or with an id a dictionary. Returns the lengths of its metadata and its body. */
export function writeBatch(sink: ByteSink, count: number, columns: Data[], dictionaryId?: number): [number, number] {
  const { nodes, bufferRegions, buffers, byteLength, variadicBufferCounts } = VectorAssembler.assemble(columns.map((data) => new Vector([data])));
  const batch = new BatchHeader(count, nodes, bufferRegions, null, variadicBufferCounts);
  const metadataLength = writeMetadata(sink, Message.from(dictionaryId === undefined ? batch : new DictionaryBatch(batch, dictionaryId, false), byteLength));
  sink.reserve(byteLength);
  for (const buffer of buffers) {
    sink.append(new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength));
    sink.padTo(8);
  }
  return [metadataLength, byteLength];
}

/** Base64, as layouts hold a schema, and as Parquet files hold theirs. */
export function schemaToText(schema: Schema): string {
  const sink = new ByteSink();
  writeSchema(sink, schema);
  return Buffer.from(sink.view()).toString("base64");
}

export function schemaFromText(text: string): Schema {
  const bytes = Buffer.from(text, "base64");
  return decoding(() => decodeMessage(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4)).header() as Schema);
}

export function usesDictionary(type: DataType, id?: number): boolean {
  if (DataType.isDictionary(type)) return id === undefined || type.id === id || usesDictionary(type.dictionary as DataType, id);
  return type.children?.some((child) => usesDictionary(child.type as DataType, id)) ?? false;
}
