// Cuts a Parquet file into pieces of whole pages, so that memory does not depend on the size of its row groups.
import { DataType, Field, Schema, tableFromIPC } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { LIMITS, checkLimit } from "../../common/limits.js";
import { plainType } from "../arrow/columns.js";
import type { Extent } from "../arrow/compression.js";
import { decoding, schemaFromText, schemaToText, usesDictionary } from "../arrow/messages.js";
import { damaged, readAt, type OpenFile } from "../../common/files/bytes.js";
import type { TableSource } from "../table/types.js";
import { CHUNK, COLUMN, ELEMENT, FILE, GROUP, MAGIC, PAGE, PAIR, footerBytes, withParquet } from "./container.js";
import type { ColumnRange, ParquetLayout, ParquetPiece } from "./decoder.js";
import { BINARY, I32, I64, numberAt, readStruct, structAt, structList, structsAt, textAt, writeStruct, type Struct } from "./thrift.js";

const PIECE_ROWS = 131072;
const PIECE_BYTES = 2 ** 23;
const REPEATED = 2, DICTIONARY_PAGE = 2;
const ARROW_SCHEMA = "ARROW:schema";

interface Column {
  elements: Struct[];
  leafCount: number;
  /** No lists: one leaf, with one value for each row. */
  isFlat: boolean;
}

interface Page {
  extent: Extent;
  plainBytes: number;
  isDictionary: boolean;
  firstValue: number;
  endValue: number;
}

function readFooter(file: OpenFile): Struct {
  const tail = readAt(file, Math.max(4, file.size - 8), 8);
  if (tail.toString("latin1", 4) === "PARE") throw new InputError("it is encrypted Parquet, which is not supported");
  if (!MAGIC.equals(tail.subarray(4))) throw damaged("the Parquet footer is missing");
  checkLimit("the Parquet footer", Math.min(tail.readUInt32LE(0), file.size), "metadataBytes");
  return readStruct(readAt(file, file.size - 8 - tail.readUInt32LE(0), tail.readUInt32LE(0))).struct;
}

/** The schema is a tree, listed depth first. */
function topLevelColumns([root, ...elements]: Struct[]): Column[] {
  const childCount = (element: Struct): number => numberAt(element, ELEMENT.childCount, 0);
  const columns: Column[] = [];
  for (let start = 0, end = 0; start < elements.length; start = end) {
    for (let open = 1; open > 0; open--) open += childCount(elements[end++]);
    const own = elements.slice(start, end);
    const isFlat = own.length === 1 && numberAt(own[0], ELEMENT.repetition, 0) !== REPEATED;
    columns.push({ elements: own, leafCount: own.filter((element) => childCount(element) === 0).length, isFlat });
  }
  if (columns.length !== childCount(root)) throw damaged("its schema does not add up");
  return columns;
}

/** The footer of a file with this one column and no rows, and the Arrow field that it is read as. */
function describeColumn(root: Struct, column: Column, written: Field<DataType> | undefined): { template: Struct; field: Field } {
  const template: Struct = {
    [FILE.version]: [I32, 1], [FILE.schema]: structList([{ ...root, [ELEMENT.childCount]: [I32, 1] }, ...column.elements]),
    [FILE.rows]: [I64, 0], [FILE.rowGroups]: structList([]),
  };
  // The writer's Arrow type restores time zones and the like. Dictionaries are left out: Polars' crash the library.
  const hint = written && !usesDictionary(plainType(written.type)) && new Field(written.name, plainType(written.type), written.nullable);
  const pair = hint && { [PAIR.key]: [BINARY, Buffer.from(ARROW_SCHEMA)], [PAIR.value]: [BINARY, Buffer.from(schemaToText(new Schema([hint])))] } satisfies Struct;
  if (pair) template[FILE.pairs] = structList([pair]);
  try {
    // Not readSchema, which reports string views where readParquet gives strings.
    const ipc = withParquet((parquet) => parquet.readParquet(Buffer.concat([MAGIC, footerBytes(template)])).intoIPCStream());
    return { template, field: tableFromIPC(ipc).schema.fields[0] };
  } catch (error) {
    if (!pair) throw error;
    return describeColumn(root, column, undefined);
  }
}

function writtenSchema(footer: Struct): Schema | undefined {
  const pair = structsAt(footer, FILE.pairs).find((candidate) => textAt(candidate, PAIR.key) === ARROW_SCHEMA);
  try {
    return pair && schemaFromText(textAt(pair, PAIR.value));
  } catch {
    // It may use a type that apache-arrow lacks. Parquet's own types then serve.
    return undefined;
  }
}

function readPageHeader(file: OpenFile, offset: number, end: number): { struct: Struct; length: number } {
  for (let length = 256; ; length *= 16) {
    try {
      return readStruct(readAt(file, offset, Math.min(length, end - offset)));
    } catch (error) {
      if (length >= Math.min(end - offset, LIMITS.metadataBytes)) throw error;
    }
  }
}

function listPages(file: OpenFile, metadata: Struct): Page[] {
  const dataOffset = numberAt(metadata, COLUMN.dataOffset);
  const start = Math.min(dataOffset, numberAt(metadata, COLUMN.dictionaryOffset, 0) || dataOffset);
  const end = start + numberAt(metadata, COLUMN.storedBytes);
  const pages: Page[] = [];
  for (let offset = start, firstValue = 0; offset < end;) {
    const { struct, length } = readPageHeader(file, offset, end);
    const dataHeader = structAt(struct, PAGE.dataHeader) ?? structAt(struct, PAGE.dataHeaderV2);
    const endValue = firstValue + (dataHeader ? numberAt(dataHeader, PAGE.values) : 0);
    const extent: Extent = [offset, length + numberAt(struct, PAGE.storedBytes)];
    pages.push({ extent, plainBytes: numberAt(struct, PAGE.plainBytes), isDictionary: numberAt(struct, PAGE.type) === DICTIONARY_PAGE, firstValue, endValue });
    [offset, firstValue] = [offset + extent[1], endValue];
    if (offset > Math.min(end, file.size)) throw damaged("a page runs past the end of its column");
  }
  if ((pages.at(-1)?.endValue ?? 0) !== numberAt(metadata, COLUMN.values)) throw damaged("a column's pages do not add up");
  return pages;
}

function cutGroup(file: OpenFile, group: Struct, columns: Column[]): ParquetPiece[] {
  const rows = numberAt(group, GROUP.rows);
  if (rows === 0) return [];
  const chunks = structsAt(group, GROUP.chunks).map((chunk) => structAt(chunk, CHUNK.metadata)!).map((metadata) => ({ metadata, pages: listPages(file, metadata) }));
  if (chunks.length !== columns.reduce((sum, { leafCount }) => sum + leafCount, 0)) throw damaged("a row group does not match the schema");
  const plainBytes = chunks.flatMap(({ pages }) => pages).reduce((sum, page) => sum + page.plainBytes, 0);
  let leaf = 0;
  const chunksByColumn = columns.map(({ leafCount }) => chunks.slice(leaf, (leaf += leafCount)));
  if (chunksByColumn.some(([{ pages }], index) => (columns[index].isFlat ? pages.at(-1)?.endValue !== rows : !(pages.at(-1)!.endValue >= rows)))) {
    throw damaged("a column is not as long as its row group");
  }
  // Pages of repeated values are small, but still decode to eight bytes or so a cell.
  const pieceCount = Math.min(rows, Math.ceil(Math.max(rows / PIECE_ROWS, Math.max(plainBytes, 8 * rows * chunks.length) / PIECE_BYTES)));
  const rowsPerPiece = Math.ceil(rows / pieceCount);
  return Array.from({ length: Math.ceil(rows / rowsPerPiece) }, (_, index) => {
    const [start, end] = [index * rowsPerPiece, Math.min(rows, (index + 1) * rowsPerPiece)];
    const ranges = columns.map(({ isFlat }, column): ColumnRange => {
      const leaves = chunksByColumn[column].map(({ metadata, pages }) => {
        const data = pages.filter((page) => page.endValue > page.firstValue && (!isFlat || (page.endValue > start && page.firstValue < end)));
        const used = [...pages.filter((page) => page.isDictionary), ...data];
        checkLimit("the decompressed size of a column's pages", used.reduce((sum, page) => sum + page.plainBytes, 0), "pieceBytes");
        const values = data.at(-1)!.endValue - data[0].firstValue;
        return { metadata, extents: used.map((page) => page.extent), hasDictionary: used.length > data.length, values, firstValue: data[0].firstValue };
      });
      return { leaves, rows: isFlat ? leaves[0].values : rows, skip: start - leaves[0].firstValue };
    });
    return { count: end - start, ranges };
  });
}

export function openParquet(file: OpenFile): TableSource {
  return decoding(() => {
    const footer = readFooter(file);
    const elements = structsAt(footer, FILE.schema);
    const columns = topLevelColumns(elements);
    checkLimit("the number of columns", columns.length, "columns");
    const written = writtenSchema(footer);
    const described = columns.map((column, index) => describeColumn(elements[0], column, written?.fields[index] as Field<DataType> | undefined));
    const pairs = structsAt(footer, FILE.pairs).map((pair): [string, string] => [textAt(pair, PAIR.key), textAt(pair, PAIR.value)]);
    const schema = new Schema(described.map(({ field }) => field), new Map(pairs.filter(([key]) => key !== ARROW_SCHEMA)));
    const layout: ParquetLayout = {
      format: "parquet", names: schema.names as string[], schema: schemaToText(schema), descriptor: file.descriptor,
      templates: described.map(({ template }) => Buffer.from(writeStruct(template)).toString("base64")),
    };
    const groups = structsAt(footer, FILE.rowGroups);
    const totalRows = groups.reduce((sum, group) => sum + numberAt(group, GROUP.rows), 0);
    if (totalRows !== numberAt(footer, FILE.rows)) throw damaged("its row groups do not add up");
    function* pieces(): Generator<ParquetPiece> {
      let rows = 0;
      for (const group of groups) {
        for (const piece of decoding(() => cutGroup(file, group, columns))) yield { ...piece, fraction: (rows += piece.count) / totalRows };
      }
    }
    return { layout, pieces };
  });
}
