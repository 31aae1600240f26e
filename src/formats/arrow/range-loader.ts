// Reads a run of rows out of a stored batch, so that memory does not depend on how large the batch is.
import { Data, DataType, UnionMode, makeData, type Field, type Vector } from "apache-arrow";
import { strideForType } from "apache-arrow/type";
import { checkLimit } from "../../common/limits.js";
import { damaged, readInto, type Arena } from "../../common/files/bytes.js";
import { expandBuffer, expandedLength, type Codec, type Extent } from "./compression.js";

/** Where a batch's buffers lie. Plain JSON. */
export interface StoredBatch {
  descriptor: number;
  rows: number;
  nodes: [length: number, nullCount: number][];
  buffers: Extent[];
  variadicCounts: number[];
  codec?: Codec;
}

interface StoredBuffer {
  length: number;
  /** The caller may change what it gets. */
  read(offset: number, length: number): Uint8Array;
}

type Offsets = Int32Array | BigInt64Array;
type ArrayClass = { new(buffer: ArrayBufferLike, byteOffset: number, length: number): Int32Array; BYTES_PER_ELEMENT: number };

const VIEW_BYTES = 16, INLINE_BYTES = 12;

function expect(isSound: boolean, what: string): void {
  if (!isSound) throw damaged(what);
}

export class RangeLoader {
  private readonly next = { node: 0, buffer: 0, variadic: 0 };
  private heldBytes = 0;

  constructor(private readonly batch: StoredBatch, private readonly arena: Arena, private readonly dictionary: (id: number) => Vector) {}

  columns(types: DataType[], start: number, count: number): Data[] {
    const columns = types.map((type) => {
      expect(this.batch.nodes[this.next.node]?.[0] === this.batch.rows, "a column is not as long as its batch");
      return this.load(type, start, count);
    });
    expect(this.next.node === this.batch.nodes.length && this.next.buffer === this.batch.buffers.length, "a batch does not match the schema");
    return columns;
  }

  private allocate(length: number): Uint8Array {
    checkLimit("the size of a run of rows", (this.heldBytes += length), "pieceBytes");
    return this.arena.bytes(length);
  }

  private buffer(): StoredBuffer {
    const { descriptor, codec, buffers } = this.batch;
    const extent = buffers[this.next.buffer++];
    expect(extent !== undefined, "a batch has too few buffers");
    const length = codec ? expandedLength(descriptor, extent) : extent[1];
    let expanded: Uint8Array | undefined;
    const read = (offset: number, count: number): Uint8Array => {
      expect(offset >= 0 && count >= 0 && offset + count <= length, "a buffer is too short for its column");
      if (!codec) return readInto(descriptor, extent[0] + offset, this.allocate(count));
      if (!expanded) {
        const target = (expanded = this.allocate(length));
        let filled = 0;
        expandBuffer(descriptor, extent, codec, (bytes) => target.set(bytes, (filled += bytes.length) - bytes.length));
      }
      return expanded.subarray(offset, offset + count);
    };
    return { length, read };
  }

  private array(Class: ArrayClass, start: number, count: number): Int32Array {
    const bytes = this.buffer().read(start * Class.BYTES_PER_ELEMENT, count * Class.BYTES_PER_ELEMENT);
    return new Class(bytes.buffer, bytes.byteOffset, count);
  }

  /** Bits from `start`, moved to begin at bit 0, with the spare ones at the end cleared. */
  private bits(start: number, count: number): Uint8Array {
    const shift = start % 8;
    const stored = this.buffer().read(Math.floor(start / 8), count && Math.ceil((shift + count) / 8));
    const bits = stored.subarray(0, Math.ceil(count / 8)).map((byte, index) => (byte >> shift) | ((stored[index + 1] ?? 0) << (8 - shift)));
    if (count % 8 !== 0) bits[bits.length - 1] &= (1 << (count % 8)) - 1;
    return bits;
  }

  /** Offsets from 0, and the run of values that they cover. */
  private offsets(isLarge: boolean, start: number, count: number): [offsets: Offsets, first: number, length: number] {
    const Class = isLarge ? BigInt64Array : Int32Array;
    const offsets = this.array(Class as ArrayClass, count && start, count && count + 1) as Offsets;
    if (count === 0) return [new Class(1), 0, 0];
    const first = offsets[0];
    for (let index = count; index > 0; index--) {
      if (offsets[index] < offsets[index - 1]) throw damaged("a column's offsets run backwards");
      (offsets as Int32Array)[index] -= first as number;
    }
    offsets[0] = isLarge ? 0n : 0;
    return [offsets, Number(first), Number(offsets[count])];
  }

  /** Views may point anywhere in the batch. The values that these rows use are gathered into one buffer. */
  private views(start: number, count: number, validity: Uint8Array | undefined): [views: Uint8Array, gathered: Uint8Array[]] {
    const views = this.buffer().read(start * VIEW_BYTES, count * VIEW_BYTES);
    const bufferCount = this.batch.variadicCounts[this.next.variadic++];
    expect(bufferCount <= this.batch.buffers.length, "a view column lacks its buffers");
    const sources = Array.from({ length: bufferCount }, () => ({ buffer: this.buffer(), from: Infinity, to: 0, used: 0 }));
    const words = new Int32Array(views.buffer, views.byteOffset, count * 4);
    const long: number[] = [];
    for (let row = 0, at = 0; row < count; row++, at += 4) {
      if (validity && !(validity[row >> 3] & (1 << (row & 7)))) words.fill(0, at, at + 4);
      if (words[at] >>> 0 <= INLINE_BYTES) continue;
      const source = sources[words[at + 2]];
      expect(source !== undefined && words[at] > 0, "a view points outside its buffers");
      [source.from, source.to] = [Math.min(source.from, words[at + 3]), Math.max(source.to, words[at + 3] + words[at])];
      source.used += words[at];
      long.push(at);
    }
    const spans = sources.map(({ buffer, from, to, used }) => (used > 0 && to - from < 8 * used ? buffer.read(from, to - from) : undefined));
    const gathered = this.allocate(sources.reduce((sum, { used }) => sum + used, 0));
    let filled = 0;
    for (const at of long) {
      const [length, , index, offset] = words.subarray(at, at + 4);
      const { buffer, from } = sources[index];
      gathered.set(spans[index]?.subarray(offset - from, offset - from + length) ?? buffer.read(offset, length), filled);
      words.set([0, filled], at + 2);
      filled += length;
    }
    return [views, filled > 0 ? [gathered] : []];
  }

  private children(type: DataType, start: number, count?: number): Data[] {
    return type.children.map((child: Field<DataType>) => this.load(child.type, start, count));
  }

  /** With no `wanted`, the whole column. */
  private load(type: DataType, start: number, wanted?: number): Data {
    const [length, nullCount] = this.batch.nodes[this.next.node++] ?? [];
    const count = wanted ?? length;
    expect(start >= 0 && count >= 0 && start + count <= length && nullCount >= 0, "a column is shorter than its batch says");
    if (DataType.isNull(type)) return makeData({ type, length: count });
    if (DataType.isUnion(type)) {
      const typeIds = this.array(Int8Array as unknown as ArrayClass, start, count);
      const offsets = type.mode === UnionMode.Dense ? this.array(Int32Array, start, count) : undefined;
      return new Data(type, 0, count, 0, [offsets, undefined, undefined, typeIds] as never, offsets ? this.children(type, 0) : this.children(type, start, count));
    }
    const validity = nullCount > 0 ? this.bits(start, count) : void this.buffer();
    const data = (parts: { offsets?: Offsets; values?: ArrayBufferView; children?: Data[]; dictionary?: Vector; gathered?: Uint8Array[] }): Data =>
      new Data(type, 0, count, validity ? -1 : 0, [parts.offsets, parts.values, validity ?? new Uint8Array(0)] as never, parts.children, parts.dictionary, parts.gathered);
    const stride = strideForType(type);
    const isLarge = DataType.isLargeUtf8(type) || DataType.isLargeBinary(type) || DataType.isLargeList(type);
    if (DataType.isBool(type)) return data({ values: this.bits(start, count) });
    if (DataType.isStruct(type)) return data({ children: this.children(type, start, count) });
    if (DataType.isFixedSizeList(type)) return data({ children: this.children(type, start * stride, count * stride) });
    if (DataType.isUtf8View(type) || DataType.isBinaryView(type)) {
      const [values, gathered] = this.views(start, count, validity);
      return data({ values, gathered });
    }
    if (isLarge || DataType.isUtf8(type) || DataType.isBinary(type) || DataType.isList(type) || DataType.isMap(type)) {
      const [offsets, first, span] = this.offsets(isLarge, start, count);
      return data(type.children ? { offsets, children: this.children(type, first, span) } : { offsets, values: this.buffer().read(first, span) });
    }
    const values = this.array((DataType.isDictionary(type) ? (type.indices as DataType) : type).ArrayType as ArrayClass, start * stride, count * stride);
    if (!DataType.isDictionary(type)) return data({ values });
    const keys = data({ values, dictionary: this.dictionary(type.id) });
    const size = keys.dictionary!.length;
    for (let row = 0; row < count; row++) if ((values[row] < 0 || values[row] >= size) && keys.getValid(row)) throw damaged("a key is not in its dictionary");
    return keys;
  }
}
