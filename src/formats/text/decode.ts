// Every text reader turns bytes into characters here.
import { isAscii, isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { InputError, at, fileError, type Notify } from "../../common/errors.js";
import { LIMITS, checkLimit } from "../../common/limits.js";
import { quote } from "../../common/words.js";

export interface TextOptions {
  /** A WHATWG label such as `windows-1250`. By default the encoding is recognised. */
  encoding?: string;
  /** What text that is not Unicode is taken to be. By default, Windows-1252. */
  legacyEncoding?: string;
  notify?: Notify;
}

/** A byte-order mark, or the zero bytes that UTF-16 has beside ASCII characters. */
function markedEncoding(head: Uint8Array): string | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return "utf-8";
  if (head.length >= 4 && ((head[0] === 0xff && head[1] === 0xfe && head[2] + head[3] === 0) || head[0] + head[1] === 0)) {
    throw new InputError("it is UTF-32 or not text at all; save it as UTF-8");
  }
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[1] === 0 && head[3] === 0)) return "utf-16le";
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[2] === 0)) return "utf-16be";
  return undefined;
}

/** The upper half of the IBM PC's character set, which TextDecoder lacks. */
const IBM_437 = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

interface Decoder {
  encoding: string;
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

function decoderFor(encoding: string): Decoder {
  if (/^(ibm|cp)-?437$/i.test(encoding)) {
    return { encoding, decode: (bytes) => Buffer.from(bytes ?? []).toString("latin1").replace(/[\x80-\xff]/g, (sign) => IBM_437[sign.charCodeAt(0) - 128]) };
  }
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`--encoding ${quote(encoding)} is not known; expected a name such as utf-8, utf-16le or windows-1250`);
  }
}

/** Whether the bytes are UTF-8, allowing for a last character that the next chunk completes. */
function startsAsUtf8(chunk: Uint8Array, isLast: boolean): boolean {
  if (isLast) return isUtf8(chunk);
  let end = chunk.length;
  while (end > chunk.length - 4 && chunk[end - 1] >= 0x80) if (chunk[--end] >= 0xc0) break;
  return isUtf8(chunk.subarray(0, end));
}

/** A chunk with both UTF-8 letters and stray bytes is neither encoding. */
const UTF8_LETTER = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x88][\x80-\xbf]/;

/** Turns successive chunks into UTF-8. Unmarked text is UTF-8 if its first chunk beyond ASCII is, and otherwise Windows-1252. */
export class Utf8Transcoder {
  private decoder?: Decoder;
  private isFirst = true;

  constructor(private readonly label: string, private readonly options: TextOptions) {}

  convert(chunk: Uint8Array, isLast: boolean): Uint8Array {
    const { isFirst } = this;
    this.isFirst = false;
    if (isFirst) {
      const encoding = this.options.encoding ?? markedEncoding(chunk);
      if (encoding) this.decoder = decoderFor(encoding);
    }
    if (!this.decoder) {
      if (isAscii(chunk)) return chunk;
      const isUnicode = startsAsUtf8(chunk, isLast) || UTF8_LETTER.test(Buffer.from(chunk).toString("latin1"));
      const { legacyEncoding = "Windows-1252" } = this.options;
      if (!isUnicode) this.options.notify?.(`${this.label} is not UTF-8 and was read as ${legacyEncoding}; if its names look wrong, give --encoding`);
      this.decoder = decoderFor(isUnicode ? "utf-8" : legacyEncoding);
    }
    try {
      // Without `stream`, Node 20 reads Windows-1252 as Latin-1.
      return Buffer.from(this.decoder.decode(chunk, { stream: true }) + (isLast ? this.decoder.decode() : ""));
    } catch {
      throw new InputError(`some bytes are not valid ${this.decoder.encoding}: the file is cut short, damaged or in mixed encodings; --encoding names another`);
    }
  }
}

/** Reads a whole file, a pipe or a device, and stops as soon as it passes the limit. */
function readBounded(path: string, limit: keyof typeof LIMITS): Buffer {
  const chunks: Buffer[] = [];
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (let total = 0; ;) {
      const chunk = Buffer.allocUnsafe(Math.min(Math.max(total, 2 ** 16), 2 ** 22));
      const length = readSync(file, chunk);
      if (length === 0) return Buffer.concat(chunks);
      checkLimit(`the size of ${path}`, (total += length), limit);
      chunks.push(chunk.subarray(0, length));
    }
  } catch (error) {
    throw fileError("read", path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A whole text file, with LF line ends. */
export function readText(path: string, limit: keyof typeof LIMITS, options: TextOptions = {}): string {
  const bytes = readBounded(path, limit);
  if (bytes.toString("latin1", 0, 4) === "PK\x03\x04") throw new InputError(`${path} is a workbook or a ZIP archive; expected a text file, such as CSV`);
  const utf8 = at(path, () => new Utf8Transcoder(path, options).convert(bytes, true));
  // DOS programs end a file with Ctrl-Z.
  const end = utf8.at(-1) === 0x1a ? utf8.length - 1 : utf8.length;
  return new TextDecoder().decode(utf8.subarray(0, end)).replace(/\r\n?/g, "\n");
}
