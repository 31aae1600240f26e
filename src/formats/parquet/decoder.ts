import { tableFromIPC, type Data } from "apache-arrow";
import type { Extent } from "../arrow/compression.js";
import { decoding } from "../arrow/messages.js";
import { ArrowRows } from "../arrow/rows.js";
import { ByteSink, damaged, readInto } from "../../common/files/bytes.js";
import type { Decoder, Layout, Piece } from "../table/types.js";
import { CHUNK, COLUMN, FILE, GROUP, MAGIC, footerBytes, withParquet } from "./container.js";
import { I64, STRUCT, readStruct, structList, type Struct } from "./thrift.js";

export interface ParquetLayout extends Layout {
  descriptor: number;
  /** For each column, in base64, the footer of a file that holds it alone. */
  templates: string[];
}

/** The pages of one column that cover a piece. They hold `rows` rows, of which the first `skip` are not wanted. */
export interface ColumnRange {
  leaves: { metadata: Struct; extents: Extent[]; hasDictionary: boolean; values: number }[];
  rows: number;
  skip: number;
}

export interface ParquetPiece extends Piece {
  count: number;
  ranges: ColumnRange[];
}

function assembleFile(sink: ByteSink, descriptor: number, template: Struct, { leaves, rows }: ColumnRange): Uint8Array {
  sink.length = 0;
  sink.append(MAGIC);
  const chunks = leaves.map(({ metadata, extents, hasDictionary, values }): Struct => {
    const start = sink.length;
    for (const [offset, length] of extents) readInto(descriptor, offset, sink.reserve(length).subarray(sink.length, (sink.length += length)));
    // Fields 1 to 4 are the type, encodings, path and codec. The rest described the whole chunk.
    const moved: Struct = {
      1: metadata[1], 2: metadata[2], 3: metadata[3], 4: metadata[4],
      [COLUMN.values]: [I64, values], [COLUMN.plainBytes]: [I64, sink.length - start], [COLUMN.storedBytes]: [I64, sink.length - start],
      [COLUMN.dataOffset]: [I64, start + (hasDictionary ? extents[0][1] : 0)],
    };
    if (hasDictionary) moved[COLUMN.dictionaryOffset] = [I64, start];
    return { [CHUNK.offset]: [I64, 0], [CHUNK.metadata]: [STRUCT, moved] };
  });
  const group: Struct = { [GROUP.chunks]: structList(chunks), [GROUP.bytes]: [I64, sink.length], [GROUP.rows]: [I64, rows] };
  sink.append(footerBytes({ ...template, [FILE.rows]: [I64, rows], [FILE.rowGroups]: structList([group]) }));
  return sink.view();
}

export function parquetDecoder(layout: Layout): Decoder {
  const { descriptor, templates } = layout as ParquetLayout;
  const footers = templates.map((text) => readStruct(Buffer.from(text, "base64")).struct);
  const sink = new ByteSink();
  return (piece, arena) => decoding(() => {
    const { count, ranges } = piece as ParquetPiece;
    const columns = ranges.map((range, column): Data => {
      const file = assembleFile(sink, descriptor, footers[column], range);
      const ipc = withParquet((parquet) => parquet.readParquet(file, { offset: range.skip, limit: count, batchSize: count }).intoIPCStream());
      const [batch] = tableFromIPC(ipc).batches;
      if (batch?.numRows !== count) throw damaged(`column ${layout.names[column]} has fewer rows than its pages say`);
      return batch.data.children[0];
    });
    return [new ArrowRows(count, columns, layout.names, arena)];
  });
}
