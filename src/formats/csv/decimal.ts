// Plain decimal numbers, to and from bytes. Anything unusual is left to the slower, general code.
import type { ByteSink } from "../../common/files/bytes.js";

const [ZERO, MINUS, POINT, SPACE] = [48, 45, 46, 32];
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** a·b − product, exactly, where product is a·b rounded (Dekker). */
function productError(a: number, b: number, product: number): number {
  const splitA = a * 134217729, splitB = b * 134217729;
  const highA = splitA - (splitA - a), highB = splitB - (splitB - b);
  const lowA = a - highA, lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

/** (head·scale + tail) / divisor, correctly rounded, or NaN when it lies too near a tie to tell. */
function divideExactly(head: number, scale: number, tail: number, divisor: number): number {
  const whole = head * scale;
  const quotient = whole / divisor;
  const back = quotient * divisor;
  const correction = (whole - back - productError(quotient, divisor, back) + (productError(head, scale, whole) + tail)) / divisor;
  const doubt = quotient * 2 ** -80;
  return quotient + (correction - doubt) === quotient + (correction + doubt) ? quotient + correction : NaN;
}

/** The same value as Number() gives for digits with a sign and one `mark`; NaN for anything else. */
export function parsePlain(bytes: Uint8Array, start: number, end: number, mark: number): number {
  while (start < end && bytes[start] === SPACE) start++;
  const isNegative = start < end && bytes[start] === MINUS;
  const first = isNegative ? start + 1 : start;
  let small = 0, tail = 0, tailDigits = 0, markAt = -1, at = first;
  // Nine digits fit an integer, whose arithmetic is quicker.
  for (const smallEnd = Math.min(end, first + 9); at < smallEnd; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) small = (small * 10 + digit) | 0;
    else if (bytes[at] === mark && markAt < 0) markAt = at;
    else return NaN;
  }
  let head = small;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (bytes[at] !== mark || markAt >= 0) return NaN;
      markAt = at;
    } else if (head < 9e14) {
      head = head * 10 + digit;
    } else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  const decimals = markAt < 0 ? 0 : end - markAt - 1;
  if (end - first <= (markAt < 0 ? 0 : 1) || decimals > 22 || tailDigits > 4) return NaN;
  const size = tailDigits === 0 ? head / POWERS_OF_TEN[decimals] : divideExactly(head, POWERS_OF_TEN[tailDigits], tail, POWERS_OF_TEN[decimals]);
  return isNegative ? -size : size;
}

export function writeAscii(sink: ByteSink, text: string): void {
  const bytes = sink.reserve(text.length);
  for (let index = 0; index < text.length; index++) bytes[sink.length++] = text.charCodeAt(index);
}

/** Rounds to at most 9 decimals and drops trailing zeros. */
export function writeFixed(sink: ByteSink, value: number, decimals: number): void {
  const unit = POWERS_OF_TEN[decimals];
  const size = Math.abs(value);
  if (!(size < 2e9)) return writeAscii(sink, String(value));
  let whole = size | 0;
  let fraction = ((size - whole) * unit + 0.5) | 0;
  if (fraction >= unit) {
    whole++;
    fraction = 0;
  }
  const bytes = sink.reserve(24);
  let at = sink.length;
  if (value < 0 && (whole | fraction) !== 0) bytes[at++] = MINUS;
  let digits = 1;
  while (whole >= POWERS_OF_TEN[digits]) digits++;
  at = writeDigits(bytes, at, whole, digits);
  if (fraction !== 0) {
    bytes[at] = POINT;
    at = writeDigits(bytes, at + 1, fraction, decimals);
    while (bytes[at - 1] === ZERO) at--;
  }
  sink.length = at;
}

function writeDigits(bytes: Uint8Array, start: number, value: number, digits: number): number {
  for (let at = start + digits - 1; at >= start; at--) {
    const rest = (value / 10) | 0;
    bytes[at] = ZERO + value - rest * 10;
    value = rest;
  }
  return start + digits;
}

/** Enough digits to read back the same float64. */
export function writeExact(sink: ByteSink, value: number): void {
  if (Math.abs(value) < 1e8 && Math.round(value * 1e6) / 1e6 === value) writeFixed(sink, value, 6);
  else writeAscii(sink, String(value));
}
