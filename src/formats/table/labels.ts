import type { Labels } from "./types.js";

/** Gathers a column's distinct texts from their bytes, making a string only for each new one. */
export class LabelGatherer implements Labels {
  readonly codes: Int32Array;
  readonly texts: string[] = [];
  private readonly known: Uint8Array[] = [];
  private readonly codeByHash = new Map<number, number>();

  constructor(count: number) {
    this.codes = new Int32Array(count).fill(-1);
  }

  set(row: number, bytes: Uint8Array, start: number, end: number): void {
    let hash = 0x811c9dc5;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    for (hash >>= 2; ; hash++) {
      const code = this.codeByHash.get(hash) ?? this.add(hash, bytes.subarray(start, end));
      const known = this.known[code];
      let same = 0;
      while (same < known.length && known[same] === bytes[start + same]) same++;
      if (same === known.length && same === end - start) {
        this.codes[row] = code;
        return;
      }
    }
  }

  private add(hash: number, bytes: Uint8Array): number {
    this.codeByHash.set(hash, this.known.length);
    this.known.push(bytes);
    return this.texts.push(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()) - 1;
  }
}

/** Labels for cells that are mostly empty. */
export function sparseLabels(count: number, cells: Iterable<[row: number, text: string]>): Labels {
  const codes = new Int32Array(count).fill(-1);
  const texts: string[] = [];
  for (const [row, text] of cells) codes[row] = texts.push(text) - 1;
  return { codes, texts };
}

const encodedTexts = new WeakMap<readonly string[], Uint8Array[]>();

/** A label's UTF-8 bytes. They are kept with its list, which a job may use for every piece. */
export function labelBytes(texts: readonly string[]): (code: number) => Uint8Array {
  const encoded = encodedTexts.get(texts) ?? new Array<Uint8Array>(texts.length);
  encodedTexts.set(texts, encoded);
  return (code) => (encoded[code] ??= Buffer.from(texts[code]));
}
