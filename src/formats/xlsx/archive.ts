// The ZIP archive of a workbook. Its XML parts are expanded and parsed as streams, within limits, and their checksums checked.
import { crc32, createInflateRaw } from "node:zlib";
import { InputError, messageOf } from "../../common/errors.js";
import { damaged } from "../../common/files/bytes.js";
import { checkLimit } from "../../common/limits.js";
import { xmlParser, type XmlVisitor } from "../text/xml.js";

const END_RECORD = Buffer.from("PK\x05\x06", "latin1");
const DEFLATED = 8;
const CHUNK_BYTES = 2 ** 16;
/** Real sheets shrink by about ten times. One that shrinks by less than this may be of any size, since it is never held whole. */
const MOST_SHEET_RATIO = 40;

interface Member {
  name: string;
  stored: Buffer;
  expandedBytes: number;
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
    const [expandedBytes, storedLength, header] = [24, 20, 42].map((field) =>
      (zip.readInt32LE(entry + field) === -1 ? Number(zip.readBigUInt64LE((wideAt += 8) - 8)) : zip.readUInt32LE(entry + field)));
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const name = zip.toString("utf8", entry + 46, entry + 46 + nameLength);
    if (zip.toString("utf8", header + 30, header + 30 + nameLength) !== name) throw damaged("the workbook's ZIP directory does not match its contents");
    yield { name, expandedBytes, stored: zip.subarray(start, start + storedLength), isDeflated: zip.readUInt16LE(entry + 10) === DEFLATED, checksum: zip.readUInt32LE(entry + 16) };
    entry += 46 + nameLength + extraLength + commentLength;
  }
}

const unreadable = (error: unknown): InputError => (error instanceof InputError ? error : damaged(`it is not a readable xlsx workbook (${messageOf(error)})`));

function* slices(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) yield bytes.subarray(start, start + CHUNK_BYTES);
}

export class Archive {
  private readonly members: Map<string, Member>;

  constructor(zip: Buffer) {
    try {
      this.members = new Map([...members(zip)].map((member) => [member.name.replaceAll("\\", "/").toLowerCase(), member]));
    } catch (error) {
      throw unreadable(error);
    }
  }

  has(name: string): boolean {
    return this.members.has(name.toLowerCase());
  }

  /** Pauses after each chunk, so that the caller can take what the visitor has gathered. */
  async *visitInChunks(name: string, visitor: XmlVisitor, isSheet: boolean): AsyncGenerator<number> {
    const member = this.members.get(name.toLowerCase());
    if (!member) throw damaged(`it is not an xlsx workbook, or its part ${name} is missing`);
    const { stored, expandedBytes } = member;
    if (!isSheet || expandedBytes > MOST_SHEET_RATIO * stored.length) checkLimit("the workbook's decompressed size", expandedBytes, "workbookBytes");
    const [parser, decoder] = [xmlParser(visitor), new TextDecoder("utf-8", { fatal: true })];
    let [length, checksum, untaggedBytes] = [0, 0, 0];
    try {
      for await (const chunk of (member.isDeflated ? createInflateRaw({ chunkSize: CHUNK_BYTES }).end(stored) : slices(stored)) as AsyncIterable<Buffer>) {
        if ((length += chunk.length) > expandedBytes) throw damaged(`the workbook's part ${name} is longer than it announces`);
        checkLimit("the length of a cell", (untaggedBytes = chunk.includes("<") ? 0 : untaggedBytes + chunk.length), "lineBytes");
        checksum = crc32(chunk, checksum);
        parser.write(decoder.decode(chunk, { stream: true }));
        yield length / expandedBytes;
      }
      if (checksum !== member.checksum) throw damaged(`the workbook's part ${name} fails its checksum`);
      parser.close();
    } catch (error) {
      throw unreadable(error);
    }
  }

  async visit(name: string, visitor: XmlVisitor): Promise<void> {
    const chunks = this.visitInChunks(name, visitor, false);
    while (!(await chunks.next()).done);
  }
}
