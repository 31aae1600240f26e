// The workbook library unpacks everything into memory and makes every row and column up to the last one named.
// This looks through the ZIP archive first, as a stream, for what would make that too much, and checks its checksums.
import { crc32, createInflateRaw } from "node:zlib";
import { InputError } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { damaged } from "../../common/files/bytes.js";

const END_RECORD = Buffer.from("PK\x05\x06", "latin1");
const DEFLATED = 8;
const MOST_CELLS = 50_000_000;

interface Member {
  name: string;
  stored: Buffer;
  isDeflated: boolean;
  checksum: number;
}

function* members(zip: Buffer): Generator<Member> {
  const end = zip.lastIndexOf(END_RECORD);
  if (end < 0) throw damaged("the workbook's ZIP directory is missing");
  let entry = zip.readUInt32LE(end + 16);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => zip.readUInt16LE(entry + field));
    // A field of all ones has its value in the ZIP64 extra block, in this order.
    let wideAt = entry + 46 + nameLength + 4;
    const [, storedLength, header] = [24, 20, 42].map((field) =>
      (zip.readInt32LE(entry + field) === -1 ? Number(zip.readBigUInt64LE((wideAt += 8) - 8)) : zip.readUInt32LE(entry + field)));
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const name = zip.toString("utf8", entry + 46, entry + 46 + nameLength);
    if (zip.toString("utf8", header + 30, header + 30 + nameLength) !== name) throw damaged("the workbook's ZIP directory does not match its contents");
    yield { name, stored: zip.subarray(start, start + storedLength), isDeflated: zip.readUInt16LE(entry + 10) === DEFLATED, checksum: zip.readUInt32LE(entry + 16) };
    entry += 46 + nameLength + extraLength + commentLength;
  }
}

const columnNumber = (letters: string): number => [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);

export async function checkArchive(zip: Buffer): Promise<void> {
  let expandedBytes = 0;
  for (const { name, stored, isDeflated, checksum } of members(zip)) {
    let [actual, lastRow, lastColumn, carried] = [0, 0, 0, ""];
    for await (const chunk of (isDeflated ? createInflateRaw({ chunkSize: 2 ** 20 }).end(stored) : [stored]) as AsyncIterable<Buffer>) {
      checkLimit("the workbook's decompressed size", (expandedBytes += chunk.length), "workbookBytes");
      actual = crc32(chunk, actual);
      if (!name.includes("worksheets/")) continue;
      const text = carried + chunk.toString("latin1");
      // Only cells with content: one that is formatted and empty closes itself.
      for (const [, letters, row] of text.matchAll(/\br="([A-Z]{1,9})(\d{1,12})"[^<>/]{0,80}>/g)) {
        lastRow = Math.max(lastRow, Number(row));
        lastColumn = Math.max(lastColumn, columnNumber(letters));
      }
      carried = text.slice(-120);
    }
    if (actual !== checksum) throw damaged(`the workbook's part ${name} fails its checksum`);
    if (lastRow * lastColumn > MOST_CELLS) throw new InputError(`a sheet spans ${lastRow} rows by ${lastColumn} columns, over the limit of 50,000,000 cells`);
  }
}
