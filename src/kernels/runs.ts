import type { Address, KernelInstance } from "./instance.js";

const SENTINEL_KEY = 1e6;

/** The sorted list that assembly/math/runs.ts searches. Payloads are numbers, or the addresses of other runs. */
export function storeRun(instance: KernelInstance, keys: readonly number[], payloads: readonly number[], view: "f32" | "i32"): Address {
  const first = instance.allocate(8 * keys.length + 24, 8) / 4 + 2;
  instance.i32[first - 1] = keys.length + 2;
  for (let entry = 0; entry < keys.length + 2; entry++) {
    instance.f32[first + 2 * entry] = entry === 0 ? -SENTINEL_KEY : entry > keys.length ? SENTINEL_KEY : keys[entry - 1];
    instance[view][first + 2 * entry + 1] = payloads[Math.min(Math.max(entry - 1, 0), keys.length - 1)];
  }
  return 4 * first;
}
