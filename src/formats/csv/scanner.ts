// Finds the cells of CSV text in its UTF-8 bytes, without making strings.

export const LF = 10, CR = 13, SPACE = 32, QUOTE = 34;

/** Reads records one at a time. Doubled quotes are undone in place, so a cell is always one run of bytes. */
export class RecordScanner {
  /** The start and end of each cell of the last record. */
  bounds = new Int32Array(256);
  cellCount = 0;
  /** Line ends passed so far. */
  lines = 0;
  /** What is wrong with the last record's quotes, if anything. */
  fault?: string;

  constructor(readonly bytes: Uint8Array, private readonly delimiter: number, public position = 0) {}

  next(): boolean {
    const { bytes, delimiter } = this;
    const end = bytes.length;
    let at = this.position;
    if (at >= end) return false;
    this.fault = undefined;
    let slot = 0;
    for (;;) {
      if (slot === this.bounds.length) this.grow();
      let first = at;
      while (first < end && bytes[first] === SPACE) first++;
      if (first < end && bytes[first] === QUOTE) {
        at = this.quotedCell(first + 1, slot);
      } else {
        this.bounds[slot] = at;
        for (; at < end; at++) {
          const byte = bytes[at];
          if (byte === delimiter || byte === LF || byte === CR) break;
        }
        this.bounds[slot + 1] = at;
      }
      slot += 2;
      if (at >= end || bytes[at] !== delimiter) break;
      at++;
    }
    this.cellCount = slot >> 1;
    this.position = at + (at + 1 < end && bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    this.lines++;
    return true;
  }

  /** Returns the position of the delimiter or line end after the cell. */
  private quotedCell(start: number, slot: number): number {
    const { bytes, delimiter } = this;
    let [at, kept] = [start, start];
    for (; at < bytes.length && (bytes[at] !== QUOTE || bytes[++at] === QUOTE); at++) {
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) this.lines++;
      bytes[kept++] = bytes[at];
      if (at === bytes.length - 1) this.fault = "a quoted cell is never closed";
    }
    if (start === bytes.length) this.fault = "a quoted cell is never closed";
    while (bytes[at] === SPACE) at++;
    for (; at < bytes.length && bytes[at] !== delimiter && bytes[at] !== LF && bytes[at] !== CR; at++) {
      this.fault = "text follows a cell's closing quote";
      bytes[kept++] = bytes[at];
    }
    this.bounds[slot] = start;
    this.bounds[slot + 1] = kept;
    return at;
  }

  private grow(): void {
    const grown = new Int32Array(this.bounds.length * 2);
    grown.set(this.bounds);
    this.bounds = grown;
  }

  /** Cells up to the last one that holds more than spaces. */
  filledCount(): number {
    const { bytes, bounds } = this;
    for (let count = this.cellCount; count > 0; count--) {
      for (let at = bounds[2 * count - 2]; at < bounds[2 * count - 1]; at++) if (bytes[at] > SPACE) return count;
    }
    return 0;
  }

  texts(most = Infinity): string[] {
    const { buffer, byteOffset } = this.bytes;
    return Array.from({ length: Math.min(this.cellCount, most) }, (_, cell) =>
      Buffer.from(buffer, byteOffset + this.bounds[2 * cell], this.bounds[2 * cell + 1] - this.bounds[2 * cell]).toString());
  }
}

/** The end of the last whole record, or 0. A line end inside quotes does not count, nor a CR whose LF may be yet to come. */
export function endOfLastRecord(bytes: Buffer, delimiter: number): number {
  const lineEndWithin = (from: number, to: number): number => {
    for (let at = to - 1; at >= from; at--) if (bytes[at] === LF || (bytes[at] === CR && at + 1 < bytes.length)) return at + 1;
    return 0;
  };
  let end = 0;
  for (let from = 0; ;) {
    let opening = bytes.indexOf(QUOTE, from);
    for (; opening > 0; opening = bytes.indexOf(QUOTE, opening + 1)) {
      let before = opening - 1;
      while (bytes[before] === SPACE) before--;
      if (before < 0 || bytes[before] === delimiter || bytes[before] === LF || bytes[before] === CR) break;
    }
    end = lineEndWithin(from, opening < 0 ? bytes.length : opening) || end;
    if (opening < 0) return end;
    let closing = opening + 1;
    while (closing < bytes.length && (bytes[closing] !== QUOTE || bytes[++closing] === QUOTE)) closing++;
    if (closing >= bytes.length) return end;
    from = closing;
  }
}
