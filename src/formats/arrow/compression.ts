// The buffers of a compressed Arrow batch: eight bytes of expanded length, then an LZ4 or ZSTD frame.
import { createRequire } from "node:module";
import type * as Zstd from "fzstd";
import type * as Lz4 from "lz4-napi";
import { checkLimit } from "../../common/limits.js";
import { damaged, readInto } from "../../common/files/bytes.js";

export type Codec = "lz4" | "zstd";
export type Extent = [offset: number, length: number];
type Emit = (bytes: Uint8Array) => void;
type Read = (offset: number, length: number) => Buffer;

const load = createRequire(import.meta.url);
const STORED_AS_IS = -1;
const LZ4_MAGIC = 0x184d2204;
const LZ4_WINDOW_BYTES = 65536;
const WHOLE_FRAME_BYTES = 2 ** 26;

export function expandedLength(descriptor: number, [offset, length]: Extent): number {
  if (length === 0) return 0;
  const declared = length < 8 ? NaN : Number(readInto(descriptor, offset, Buffer.alloc(8)).readBigInt64LE());
  if (!(declared >= STORED_AS_IS)) throw damaged("a compressed buffer has no length");
  return declared === STORED_AS_IS ? length - 8 : declared;
}

function expandLz4(read: Read, length: number, emit: Emit): void {
  const lz4 = load("lz4-napi") as typeof Lz4;
  const header = read(0, 6);
  if (header.readUInt32LE(0) !== LZ4_MAGIC) throw damaged("a buffer is not the LZ4 that it claims to be");
  const [flags, blockBytes] = [header[4], 4 ** (((header[5] >> 4) & 7) + 4)];
  const blocks: { extent: Extent; isStored: boolean }[] = [];
  for (let at = 7 + (flags & 8) + (flags & 1) * 4, word; (word = read(at, 4).readUInt32LE()) !== 0;) {
    blocks.push({ extent: [at + 4, word & 0x7fffffff], isStored: word >>> 31 === 1 });
    at += 4 + (word & 0x7fffffff) + (flags & 16 ? 4 : 0);
  }
  // The library takes a whole frame and checks its checksums. A frame that could be too large for that goes block by block.
  if (blocks.length * blockBytes <= WHOLE_FRAME_BYTES) return emit(lz4.decompressFrameSync(read(0, length)));
  const capacity = new Uint8Array(Uint32Array.of(blockBytes).buffer);
  let window: Uint8Array = new Uint8Array(0);
  for (const { extent, isStored } of blocks) {
    const bytes = isStored ? read(...extent) : lz4.uncompressSync(Buffer.concat([capacity, read(...extent)]), window);
    emit(bytes);
    window = (bytes.length < LZ4_WINDOW_BYTES ? Buffer.concat([window, bytes]) : bytes).subarray(-LZ4_WINDOW_BYTES);
  }
}

/** The history that a ZSTD frame asks its decoder to allocate (RFC 8878, §3.1.1.1). */
function zstdWindowBytes(header: Buffer): number {
  if ((header[4] & 32) === 0) return 2 ** (10 + (header[5] >> 3)) * (1 + (header[5] & 7) / 8);
  const sizeAt = 5 + [0, 1, 2, 4][header[4] & 3];
  return header.subarray(sizeAt, sizeAt + 2 ** (header[4] >> 6)).reduceRight((size, byte) => size * 256 + byte, 0);
}

function expandZstd(read: Read, length: number, emit: Emit): void {
  checkLimit("the window of a ZSTD buffer", zstdWindowBytes(read(0, Math.min(length, 18))), "pieceBytes");
  const stream = new (load("fzstd") as typeof Zstd).Decompress((bytes) => emit(bytes));
  for (let at = 0; at < length; at += 2 ** 20) stream.push(read(at, Math.min(2 ** 20, length - at)), at + 2 ** 20 >= length);
}

/** Emits a buffer's bytes in chunks, and never more than its declared length. */
export function expandBuffer(descriptor: number, extent: Extent, codec: Codec, emit: Emit): void {
  const declared = expandedLength(descriptor, extent);
  if (declared === 0) return;
  const [start, length] = [extent[0] + 8, extent[1] - 8];
  const read: Read = (offset, count) => {
    if (offset + count > length) throw damaged("a compressed buffer ends early");
    return readInto(descriptor, start + offset, Buffer.allocUnsafe(count));
  };
  let emitted = 0;
  const counting: Emit = (bytes) => {
    if ((emitted += bytes.length) > declared) throw damaged("a compressed buffer expands beyond its declared length");
    emit(bytes);
  };
  if (readInto(descriptor, extent[0], Buffer.alloc(8)).readBigInt64LE() === BigInt(STORED_AS_IS)) {
    for (let at = 0; at < length; at += 2 ** 22) counting(read(at, Math.min(2 ** 22, length - at)));
  } else {
    (codec === "lz4" ? expandLz4 : expandZstd)(read, length, counting);
  }
  if (emitted !== declared) throw damaged("a compressed buffer expands to less than its declared length");
}
