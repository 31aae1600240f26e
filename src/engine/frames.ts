// A frame is a JSON value and a run of bytes under one checksum. Part files, checkpoints and the queue are made of them.
import { crc32 } from "node:zlib";

/** Three little-endian 32-bit words: the JSON's length, the bytes' length, and the CRC-32 of both. */
export const FRAME_HEAD_BYTES = 12;

export interface Frame<Value = unknown> {
  value: Value;
  bytes: Uint8Array;
}

/** zlib restarts the checksum when it is given an empty buffer that has no memory. */
export const extendChecksum = (checksum: number, bytes: Uint8Array): number => (bytes.length === 0 ? checksum : crc32(bytes, checksum));

export function encodeFrame(value: unknown, bytes: Uint8Array = new Uint8Array(0)): Buffer {
  const json = Buffer.from(JSON.stringify(value));
  const head = Buffer.alloc(FRAME_HEAD_BYTES);
  [json.length, bytes.length, extendChecksum(crc32(json), bytes)].forEach((word, index) => head.writeUInt32LE(word, 4 * index));
  return Buffer.concat([head, json, bytes]);
}

export const frameLength = (head: Buffer): number => FRAME_HEAD_BYTES + head.readUInt32LE(0) + head.readUInt32LE(4);

/** Nothing if the frame is damaged. */
export function decodeFrame<Value>(frame: Buffer): Frame<Value> | undefined {
  if (frame.length <= FRAME_HEAD_BYTES || frame.length !== frameLength(frame) || crc32(frame.subarray(FRAME_HEAD_BYTES)) !== frame.readUInt32LE(8)) return undefined;
  const bytesStart = FRAME_HEAD_BYTES + frame.readUInt32LE(0);
  try {
    return { value: JSON.parse(frame.toString("utf8", FRAME_HEAD_BYTES, bytesStart)) as Value, bytes: frame.subarray(bytesStart) };
  } catch {
    return undefined;
  }
}
