import type { ByteSink } from "../../common/files/bytes.js";
import { CR, LF, QUOTE, SPACE } from "./scanner.js";

const [TAB, APOSTROPHE, COMMA, SEMICOLON] = [9, 39, 44, 59];

const byteSet = (members: number[]): Uint8Array => Uint8Array.from({ length: 256 }, (_, byte) => Number(members.includes(byte)));

/** Semicolons and tabs are quoted too: a spreadsheet that splits at them could otherwise find a formula in mid-cell. */
const NEEDS_QUOTES = byteSet([COMMA, SEMICOLON, TAB, QUOTE, LF, CR]);
const STARTS_FORMULA = byteSet([...Buffer.from("=+-@"), TAB, CR]);
const NUMERAL = byteSet([...Buffer.from("0123456789.,:' °′″")]);

/** Signed numbers and angles, such as -1.5e-3 or -33°52′, and a lone sign, compute nothing. */
function isSignedNumeral(source: Uint8Array, start: number, end: number): boolean {
  if (source[start] !== 43 && source[start] !== 45) return false;
  let at = start + 1;
  while (at < end && NUMERAL[source[at]]) at++;
  return at === end || (at > start + 1 && /^(e[+-]?\d+|")$/i.test(Buffer.from(source.subarray(at, end)).toString()));
}

/** Writes a user's text so that it stays text: quoted where need be, and behind an apostrophe if a spreadsheet would run it. */
export function writeTextCell(sink: ByteSink, source: Uint8Array, start: number, end: number): void {
  const bytes = sink.reserve(2 * (end - start) + 3);
  let first = start;
  while (first < end && source[first] === SPACE) first++;
  const isFormula = first < end && STARTS_FORMULA[source[first]] === 1 && !isSignedNumeral(source, first, end);
  let at = sink.length;
  let needsQuotes = 0;
  if (isFormula) bytes[at++] = APOSTROPHE;
  for (let from = start; from < end; from++) needsQuotes |= NEEDS_QUOTES[(bytes[at++] = source[from])];
  if (needsQuotes) {
    at = sink.length;
    bytes[at++] = QUOTE;
    if (isFormula) bytes[at++] = APOSTROPHE;
    for (let from = start; from < end; from++) if ((bytes[at++] = source[from]) === QUOTE) bytes[at++] = QUOTE;
    bytes[at++] = QUOTE;
  }
  sink.length = at;
}

export function writeText(sink: ByteSink, text: string | Uint8Array): void {
  const bytes = typeof text === "string" ? Buffer.from(text) : text;
  writeTextCell(sink, bytes, 0, bytes.length);
}
