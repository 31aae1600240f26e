// Arrow IPC output. It is not compressed: apache-arrow's writer stores the wrong length, which other readers reject.
import { MetadataVersion } from "apache-arrow";
import { FileBlock, Footer } from "apache-arrow/ipc/metadata/file";
import { ByteSink } from "../../common/files/bytes.js";
import type { OutputLayout, TableFormat } from "../table/types.js";
import { outputColumns, outputSchema, writeStreamStart } from "./batches.js";
import { END_OF_STREAM, writeBatch } from "./messages.js";

const MAGIC = Buffer.from("ARROW1");

export function ipcFormat(layout: OutputLayout): TableFormat {
  const schema = outputSchema(layout);
  const isFile = layout.format === "arrow";
  const start = (): { bytes: Uint8Array; dictionaries: number[][] } => {
    const sink = new ByteSink();
    if (isFile) sink.append(MAGIC);
    sink.padTo(8);
    const dictionaries = writeStreamStart(sink, schema, layout);
    return { bytes: sink.view(), dictionaries };
  };
  return {
    header: () => start().bytes,
    encode(parts, sink) {
      const lengths = parts.filter((part) => part.count > 0).flatMap((part) => writeBatch(sink, part.count, outputColumns(layout, part)));
      return isFile && lengths.length > 0 ? lengths : undefined;
    },
    footer(pieces) {
      if (!isFile) return END_OF_STREAM;
      const batches: FileBlock[] = [];
      for (const piece of pieces) {
        const lengths = piece.note as number[];
        for (let index = 0, offset = piece.offset; index < lengths.length; offset += lengths[index] + lengths[index + 1], index += 2) {
          batches.push(new FileBlock(lengths[index], lengths[index + 1], offset));
        }
      }
      const dictionaries = start().dictionaries.map(([offset, metadataLength, bodyLength]) => new FileBlock(metadataLength, bodyLength, offset));
      const footer = Footer.encode(new Footer(schema, MetadataVersion.V5, batches, dictionaries));
      return Buffer.concat([END_OF_STREAM, footer, new Uint8Array(Int32Array.of(footer.length).buffer), MAGIC]);
    },
  };
}
