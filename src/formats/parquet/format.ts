// Parquet output: each piece is one Snappy row group, and the footer lists them at their places in the file.
import { DataType, Field, Schema } from "apache-arrow";
import { InputError, messageOf } from "../../common/errors.js";
import { outputColumns, outputSchema, writeStreamStart } from "../arrow/batches.js";
import { plainType, withoutDictionary } from "../arrow/columns.js";
import { END_OF_STREAM, writeBatch } from "../arrow/messages.js";
import { ByteSink } from "../../common/files/bytes.js";
import type { OutputLayout, OutputPart, TableFormat } from "../table/types.js";
import { CHUNK, COLUMN, FILE, GROUP, MAGIC, footerBytes, withParquet } from "./container.js";
import { I64, STRUCT, numberAt, readStruct, structAt, structList, structsAt, without, writeStruct, type Struct } from "./thrift.js";

function moveOffsets(struct: Struct, ids: number[], shift: number): Struct {
  return { ...struct, ...Object.fromEntries(ids.filter((id) => id in struct).map((id) => [id, [I64, numberAt(struct, id) + shift]])) };
}

/** A row group's metadata after its pages have moved. Page indexes are left behind. */
function moveGroup(group: Struct, shift: number): Struct {
  const chunks = structsAt(group, GROUP.chunks).map((chunk): Struct => ({
    [CHUNK.offset]: [I64, 0],
    [CHUNK.metadata]: [STRUCT, moveOffsets(structAt(chunk, CHUNK.metadata)!, [COLUMN.dataOffset, COLUMN.dictionaryOffset], shift)],
  }));
  return { ...without(moveOffsets(group, [GROUP.offset], shift), [GROUP.ordinal]), [GROUP.chunks]: structList(chunks) };
}

export function parquetFormat(layout: OutputLayout): TableFormat {
  const { fields, metadata } = outputSchema(layout);
  // Parquet makes dictionaries of its own.
  const plainFields = fields.map((field: Field<DataType>) =>
    (DataType.isDictionary(field.type) ? new Field(field.name, plainType(field.type), true, field.metadata) : field));
  const schema = new Schema(plainFields, metadata);
  const ipc = new ByteSink();

  function writeSmallFile(parts: OutputPart[]): { bytes: Buffer; footer: Struct } {
    ipc.length = 0;
    writeStreamStart(ipc, schema, layout);
    for (const part of parts) writeBatch(ipc, part.count, outputColumns(layout, part).map(withoutDictionary));
    ipc.append(END_OF_STREAM);
    let file: Uint8Array;
    try {
      file = withParquet((parquet) => {
        let properties = new parquet.WriterPropertiesBuilder().setCompression(parquet.Compression.SNAPPY).setStatisticsEnabled(parquet.EnabledStatistics.Chunk);
        for (const { name, type } of plainFields) if (DataType.isFloat(type)) properties = properties.setColumnDictionaryEnabled(name, false);
        return parquet.writeParquet(parquet.Table.fromIPCStream(ipc.view()), properties.build());
      });
    } catch (error) {
      throw new InputError(`the columns cannot be written as Parquet (${messageOf(error)}); write Arrow or CSV`);
    }
    const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
    return { bytes, footer: readStruct(bytes.subarray(bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8))).struct };
  }

  return {
    header: () => MAGIC,
    encode(parts, sink) {
      if (parts.every((part) => part.count === 0)) return undefined;
      const { bytes, footer } = writeSmallFile(parts);
      const groups = structsAt(footer, FILE.rowGroups);
      const chunks = groups.flatMap((group) => structsAt(group, GROUP.chunks));
      const pageBytes = chunks.reduce((sum, chunk) => sum + numberAt(structAt(chunk, CHUNK.metadata)!, COLUMN.storedBytes), 0);
      sink.append(bytes.subarray(MAGIC.length, MAGIC.length + pageBytes));
      return Buffer.from(writeStruct({ [FILE.rowGroups]: structList(groups) })).toString("base64");
    },
    footer(pieces) {
      const groups = pieces.flatMap(({ offset, note }) =>
        structsAt(readStruct(Buffer.from(note as string, "base64")).struct, FILE.rowGroups).map((group) => moveGroup(group, offset - MAGIC.length)));
      const rows = groups.reduce((sum, group) => sum + numberAt(group, GROUP.rows), 0);
      return footerBytes({ ...writeSmallFile([]).footer, [FILE.rows]: [I64, rows], [FILE.rowGroups]: structList(groups) });
    },
  };
}
