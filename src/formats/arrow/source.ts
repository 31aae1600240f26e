// Cuts an Arrow IPC file or stream into pieces by reading its metadata alone. Each thread reads its own rows.
import { CompressionType, DataType, Field, Schema, type Message, type MessageHeader } from "apache-arrow";
import { Footer } from "apache-arrow/ipc/metadata/file";
import { InputError } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { ScratchFile, damaged, readAt, type OpenFile } from "../../common/files/bytes.js";
import type { Piece, TableSource } from "../table/types.js";
import { plainType } from "./columns.js";
import { expandBuffer, expandedLength, type Extent } from "./compression.js";
import type { Dictionaries, IpcLayout, IpcPiece } from "./decoder.js";
import { decodeMessage, decoding, schemaToText, usesDictionary } from "./messages.js";
import type { StoredBatch } from "./range-loader.js";
import { verifyMetadata } from "./verify.js";

const PIECE_ROWS = 65536;
const PIECE_BYTES = 2 ** 22;
const PIECE_BATCHES = 512;
/** A compressed batch cannot be read in parts. One that expands beyond this is expanded to a temporary file. */
const WHOLE_BATCH_BYTES = 3 * PIECE_BYTES;

type Entry = { end: number } & ({ schema: Schema } | { batch: StoredBatch; dictionary?: { id: number; isDelta: boolean } });
type BatchHeader = ReturnType<Message<MessageHeader.DictionaryBatch>["header"]>["data"];

function locate(file: OpenFile, header: BatchHeader, bodyStart: number, bodyLength: number): StoredBatch {
  const buffers = header.buffers.map(({ offset, length }): Extent => {
    if (offset < 0 || length < 0 || offset + length > bodyLength) throw damaged("a buffer lies outside its batch");
    return [bodyStart + offset, length];
  });
  if (header.length < 0 || header.nodes.length === 0) throw damaged("a batch has no columns or a negative length");
  const codec = header.compression ? (header.compression.type === CompressionType.ZSTD ? "zstd" : "lz4") : undefined;
  const nodes = header.nodes.map(({ length, nullCount }): [number, number] => [length, nullCount]);
  return { descriptor: file.descriptor, rows: header.length, nodes, buffers, variadicCounts: header.variadicBufferCounts, codec };
}

/** Nothing at the end-of-stream marker. */
function readEntry(file: OpenFile, offset: number): Entry | undefined {
  const prefix = readAt(file, offset, 8);
  const length = prefix.readInt32LE(4);
  if (prefix.readInt32LE(0) !== -1) throw damaged(`no Arrow message starts at byte ${offset}`);
  if (length === 0) return undefined;
  checkLimit(`the metadata at byte ${offset}`, length, "metadataBytes");
  const message = decodeMessage(readAt(file, offset + 8, length));
  const bodyStart = offset + 8 + length;
  const end = bodyStart + message.bodyLength;
  if (!(end >= bodyStart && end <= file.size)) throw damaged(`the batch at byte ${offset} runs past the end`);
  return decoding((): Entry => {
    const header = message.header() as Schema | BatchHeader | { id: number; isDelta: boolean; data: BatchHeader };
    if (header instanceof Schema) return { end, schema: header };
    if (!("id" in header)) return { end, batch: locate(file, header, bodyStart, message.bodyLength) };
    return { end, batch: locate(file, header.data, bodyStart, message.bodyLength), dictionary: { id: header.id, isDelta: header.isDelta } };
  });
}

interface Contents {
  schema: Schema;
  entries(): Iterable<Entry | undefined>;
}

function fileContents(file: OpenFile): Contents {
  const tail = readAt(file, Math.max(0, file.size - 10), 10);
  if (tail.toString("latin1", 4) !== "ARROW1") throw damaged("the Arrow footer is missing");
  checkLimit("the Arrow footer", Math.min(tail.readInt32LE(0), file.size), "metadataBytes");
  const bytes = readAt(file, file.size - 10 - tail.readInt32LE(0), tail.readInt32LE(0));
  verifyMetadata(bytes, "footer");
  const footer = decoding(() => Footer.decode(bytes));
  const offsets = decoding(() => [...footer.dictionaryBatches(), ...footer.recordBatches()].map((block) => block.offset));
  return {
    schema: footer.schema,
    *entries() {
      for (const offset of offsets) yield readEntry(file, offset);
    },
  };
}

function streamContents(file: OpenFile): Contents {
  const first = readEntry(file, 0);
  if (!first || !("schema" in first)) throw damaged("the Arrow stream does not start with a schema");
  return {
    schema: first.schema,
    *entries() {
      // A stream cut between two batches looks whole but for its marker, so the marker is required.
      for (let offset = first.end, entry; ; offset = entry.end) {
        if (offset === file.size) throw damaged("the Arrow stream has no end-of-stream marker");
        entry = readEntry(file, offset);
        if (entry) yield entry;
        else if (offset + 8 === file.size) return;
        else throw damaged(`more data follow the Arrow stream's end at byte ${offset}`);
      }
    },
  };
}

function* batchesOf(contents: Contents): Generator<Extract<Entry, { batch: StoredBatch }>> {
  for (const entry of contents.entries()) {
    if (!entry || !("batch" in entry)) throw damaged("a batch is missing");
    yield entry;
  }
}

/** An output file holds one dictionary per column, so a column whose dictionary changes is passed on as plain values. */
function describe(contents: Contents): IpcLayout {
  const { schema } = contents;
  const fixed: Dictionaries = {};
  const changing = new Set<number>();
  for (const { batch, dictionary } of schema.dictionaries.size > 0 ? batchesOf(contents) : []) {
    if (dictionary && dictionary.id in fixed) changing.add(dictionary.id);
    else if (dictionary) fixed[dictionary.id] = [batch];
  }
  changing.forEach((id) => delete fixed[id]);
  const fields = schema.fields.map((field: Field<DataType>) => {
    if (![...changing].some((id) => usesDictionary(field.type, id))) return field;
    if (!DataType.isDictionary(field.type)) throw new InputError(`column ${field.name} has a nested dictionary that changes between batches; save it without dictionary encoding`);
    return new Field(field.name, plainType(field.type), true, field.metadata);
  });
  return decoding(() => ({
    format: "ipc", names: fields.map((field) => field.name ?? ""), dictionaries: fixed,
    schema: schemaToText(new Schema(fields, schema.metadata)), storedSchema: schemaToText(schema),
  }));
}

function expandToDisk(batch: StoredBatch, scratch: ScratchFile): StoredBatch {
  const buffers = batch.buffers.map((extent): Extent => {
    const start = scratch.size;
    decoding(() => expandBuffer(batch.descriptor, extent, batch.codec!, (bytes) => scratch.append(bytes)));
    return [start, scratch.size - start];
  });
  return { ...batch, descriptor: scratch.descriptor, buffers, codec: undefined };
}

export function openIpc(file: OpenFile): TableSource {
  const contents = readAt(file, 0, 1)[0] === 0xff ? streamContents(file) : fileContents(file);
  const layout = describe(contents);
  /** Temporary files, each with the number of the last piece that reads it. */
  const scratches: { scratch: ScratchFile; lastPiece: number }[] = [];
  let [made, released] = [0, 0];

  function* pieces(): Generator<Piece> {
    let dictionaries: Dictionaries = {};
    let piece: IpcPiece = { ranges: [] };
    let [pieceRows, pieceBytes, done] = [0, 0, 0];
    function* flush(): Generator<Piece> {
      if (piece.ranges.length === 0) return;
      made++;
      yield piece;
      [piece, pieceRows, pieceBytes] = [{ ranges: [] }, 0, 0];
    }
    for (const { batch: stored, dictionary, end } of batchesOf(contents)) {
      if (dictionary) {
        const earlier = (dictionary.isDelta && dictionaries[dictionary.id]) || [];
        if (!(dictionary.id in layout.dictionaries)) dictionaries = { ...dictionaries, [dictionary.id]: [...earlier, stored] };
        continue;
      }
      const bytes = stored.buffers.reduce((sum, extent) => sum + (stored.codec ? expandedLength(file.descriptor, extent) : extent[1]), 0);
      let batch = stored;
      if (stored.codec && bytes > WHOLE_BATCH_BYTES) {
        checkLimit("the decompressed size of a batch", bytes, "expandedBatchBytes");
        scratches.push({ scratch: new ScratchFile(), lastPiece: Infinity });
        batch = expandToDisk(stored, scratches.at(-1)!.scratch);
      }
      const rowsPerRange = batch.codec ? batch.rows : Math.min(PIECE_ROWS, Math.ceil((PIECE_BYTES * batch.rows) / (bytes + 1)));
      for (let start = 0; start < batch.rows; start += rowsPerRange) {
        const count = Math.min(rowsPerRange, batch.rows - start);
        piece.ranges.push({ batch, start, count, dictionaries });
        piece.fraction = (done + ((end - done) * (start + count)) / batch.rows) / file.size;
        pieceRows += count;
        pieceBytes += (bytes * count) / batch.rows;
        if (pieceRows >= PIECE_ROWS / 2 || pieceBytes >= PIECE_BYTES / 2 || piece.ranges.length >= PIECE_BATCHES) yield* flush();
      }
      if (batch !== stored) scratches.at(-1)!.lastPiece = made + 1;
      done = end;
    }
    yield* flush();
  }

  return {
    layout, pieces,
    release() {
      released++;
      while (scratches[0]?.lastPiece <= released) scratches.shift()!.scratch.close();
    },
    close: () => scratches.splice(0).forEach(({ scratch }) => scratch.close()),
  };
}
