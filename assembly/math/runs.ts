// A run is a sorted list of 8-byte entries, a float32 key and a payload, with its entry count just before it.
// It has a sentinel at each end that repeats the payload beside it, so look-ups clamp. src/kernels/runs.ts writes them.

@inline export function entryCount(run: usize): u32 { return load<u32>(run - 4); }

/** The offset of the last entry whose key is at most `key`. A right guess saves the search. */
@inline export function find(run: usize, key: f32, guess: usize): usize {
  let count = entryCount(run);
  if (guess + 8 < <usize>count << 3 && load<f32>(run + guess) <= key && key < load<f32>(run + guess, 8)) return guess;
  let found: usize = 0;
  for (count--; count > 1; count -= count >> 1) {
    const middle = found + (<usize>(count >> 1) << 3);
    found = select<usize>(middle, found, load<f32>(run + middle) <= key);
  }
  return found;
}

@inline export function between(entry: usize, key: f32, low: f32, high: f32): f32 {
  const lowKey = load<f32>(entry);
  return low + (high - low) * (key - lowKey) / (load<f32>(entry, 8) - lowKey);
}

/** For float32 payloads. */
@inline export function interpolate(entry: usize, key: f32): f32 { return between(entry, key, load<f32>(entry, 4), load<f32>(entry, 12)); }
