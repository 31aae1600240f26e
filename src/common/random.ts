/** Uniform numbers in [0, 1) from a 32-bit seed: a Weyl sequence through the MurmurHash3 finaliser. */
export function seededRandom(seed: number): () => number {
  const scramble = (word: number): number => {
    word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
    return (word ^ (word >>> 16)) >>> 0;
  };
  let state = scramble(seed + 1) | 0;
  return () => scramble((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
}
