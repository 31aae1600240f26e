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
