// Works out a CSV file's dialect from its first bytes.
import { InputError } from "../../common/errors.js";
import { LIMITS, checkLimit } from "../../common/limits.js";
import type { ExpectedColumns } from "../table/types.js";
import { canonicalName } from "../text/names.js";
import { provenMark, type DecimalStyle } from "../text/numbers.js";
import { CR, LF, RecordScanner } from "./scanner.js";

const [COMMA, SEMICOLON, TAB] = [44, 59, 9];
export const LINES_SEARCHED = 200;
const ROWS_SAMPLED = 500;

export interface CsvHeader {
  names: string[];
  delimiter: number;
  /** Where the data start, as a byte and as a line from 1. */
  dataStart: number;
  firstLine: number;
  /** Rows above the header that are neither blank nor `#` comments. */
  titleRows: number;
}

interface Candidate extends CsvHeader {
  score: number;
}

function* lineStarts(bytes: Uint8Array): Generator<[start: number, end: number]> {
  for (let start = 0; start < bytes.length;) {
    let end = start;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    yield [start, end];
    start = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
  }
}

function readAsHeader(bytes: Uint8Array, start: number, end: number, delimiter: number): RecordScanner {
  // The scanner changes what it reads. A header's quoted cells may run on over a few lines.
  const scanner = new RecordScanner(Uint8Array.prototype.slice.call(bytes, start, end + 4096), delimiter);
  scanner.next();
  return scanner;
}

/** The header is the line that names most of the expected columns, with the delimiter that makes it do so. */
export function findHeader(bytes: Uint8Array, expected: ExpectedColumns): CsvHeader {
  let delimiters = [COMMA, SEMICOLON, TAB];
  let best: Candidate | undefined;
  let [line, titleRows] = [0, 0];
  for (const [start, end] of lineStarts(bytes)) {
    if (++line > LINES_SEARCHED) break;
    checkLimit(`the length of line ${line}`, end - start, "lineBytes");
    const text = Buffer.from(bytes.subarray(start, end)).toString();
    const declared = /^"?sep=([^"])"?[,;\t]*$/i.exec(text)?.[1];
    if (declared && !best) delimiters = [declared.charCodeAt(0)];
    if (declared || /^[\s,;"]*$/.test(text)) continue;
    // Once the data have begun there is no need to look further.
    if (best && best.score >= 1 && /(^|[,;\t])"?\s*[-+]?[\d.]+"?([,;\t]|$)/.test(text)) break;
    const isComment = /^"?\s*#/.test(text);
    for (const delimiter of delimiters) {
      const scanner = readAsHeader(bytes, start, end, delimiter);
      const names = scanner.texts(Math.min(scanner.filledCount(), LIMITS.columns + 1)).map((name) => name.trim());
      const known = new Set(names.map(canonicalName).filter((name) => expected.has(name))).size;
      // Ties go to a line that is no comment, then to the split with most cells, then to the first.
      const score = known + (isComment ? 0 : 0.5) + (known > 0 || !best || best.firstLine > line ? names.length / 1e5 : 0);
      if (best && score <= best.score) continue;
      // NumPy writes its header as a comment.
      if (isComment && known > 0 && expected.has(canonicalName(names[0]))) names[0] = names[0].replace(/^#\s*/, "");
      // In a single column, a comma can only be a decimal mark.
      const isSingle = scanner.cellCount === 1 && delimiters.length > 1;
      best = { names, delimiter: isSingle ? SEMICOLON : delimiter, dataStart: start + scanner.position, firstLine: line + scanner.lines, titleRows, score };
    }
    if (!isComment) titleRows++;
  }
  if (!best) throw new InputError("the file is empty: it has no header row");
  if (best.names.some((name) => name.includes("\0"))) throw new InputError("it is not a table: expected CSV, Arrow IPC, Parquet or xlsx");
  return best;
}

/** The decimal mark that the first rows prove. With no proof, only a file with commas between its cells is taken to use points. */
export function findDecimalStyle(bytes: Uint8Array, header: CsvHeader, expected: ExpectedColumns): DecimalStyle {
  const inputs = header.names.map((name) => expected.get(canonicalName(name)));
  const scanner = new RecordScanner(Uint8Array.prototype.slice.call(bytes, header.dataStart, header.dataStart + 65536), header.delimiter);
  const marks = new Set<"." | "," | undefined>();
  for (let row = 0; row < ROWS_SAMPLED && scanner.next(); row++) {
    // The sample's last row may be cut short.
    if (scanner.position > 65536) break;
    scanner.texts(inputs.length).forEach((text, column) => inputs[column] && marks.add(provenMark(text, inputs[column])));
  }
  if (marks.has(".") && marks.has(",")) return {};
  return { mark: marks.has(",") ? "," : marks.has(".") || header.delimiter === COMMA ? "." : undefined };
}
