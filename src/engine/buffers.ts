/** Buffers that have been used and can be used again: fresh memory costs more in page faults than the kernels take. */
export class SpareBuffers {
  private readonly spare: ArrayBuffer[] = [];

  take(leastBytes = 0): ArrayBuffer {
    const buffer = this.spare.pop();
    return buffer && buffer.byteLength >= leastBytes ? buffer : new ArrayBuffer(leastBytes);
  }

  give(buffer: ArrayBufferLike | undefined): void {
    if (buffer) this.spare.push(buffer as ArrayBuffer);
  }
}

/** Just under 32 MiB, the largest block that glibc keeps for reuse once it is freed. */
const SLAB_VALUES = 4_190_000;

/** Hands out room for results from a few large blocks. Taken piece by piece, every 10 MB or so would set off a full garbage collection. */
export class Slabs {
  private free: Float64Array = new Float64Array(0);

  /** `valuesToCome` is 0 when that is not known. */
  constructor(private valuesToCome: number) {}

  /** Not zeroed: the caller writes every element. */
  take(count: number): Float64Array {
    if (count > this.free.length) {
      this.free.fill(0);
      this.free = new Float64Array(Buffer.allocUnsafeSlow(8 * Math.max(count, Math.min(this.valuesToCome, SLAB_VALUES))).buffer);
    }
    const taken = this.free.subarray(0, count);
    this.free = this.free.subarray(count);
    this.valuesToCome -= count;
    return taken;
  }
}
