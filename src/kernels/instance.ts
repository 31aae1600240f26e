import { readFileSync } from "node:fs";
import { packageFile } from "../common/package-files.js";

/** Rows that a kernel takes in one call; BLOCK_ROWS in assembly/math/lanes.ts. */
export const BLOCK_ROWS = 2048;

/** A byte offset into a kernel's memory. */
export type Address = number;

interface SharedExports {
  memory: WebAssembly.Memory;
  heapStart(): Address;
  translateCodes(codes: Address, row: number, rows: number, table: Address, entries: number, target: Address): number;
  findOutside(column: Address, row: number, rows: number, min: number, max: number): number;
}

const PAGE_BYTES = 65536;
let compiled: WebAssembly.Module | undefined;

/** One instance of the WASM module, with memory of its own. `Calls` types the kernels that its owner uses. */
export class KernelInstance<Calls = unknown> {
  readonly calls: Calls & SharedExports;
  // Growing the memory replaces these views, so they must not be kept across `allocate`.
  f64!: Float64Array;
  f32!: Float32Array;
  i32!: Int32Array;
  private top: Address;
  private readonly columns = new Map<string, Address>();

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(packageFile("dist/kernels.wasm")));
    this.calls = new WebAssembly.Instance(compiled).exports as unknown as Calls & SharedExports;
    this.top = this.calls.heapStart();
    this.allocate(0);
  }

  allocate(bytes: number, alignment = 64): Address {
    const address = Math.ceil(this.top / alignment) * alignment;
    this.top = address + bytes;
    const { memory } = this.calls;
    const missingBytes = this.top + 64 - memory.buffer.byteLength;
    if (missingBytes > 0) memory.grow(Math.ceil(Math.max(missingBytes, Math.min(this.top / 2, 2 ** 24)) / PAGE_BYTES));
    if (this.f64?.buffer !== memory.buffer) {
      [this.f64, this.f32, this.i32] = [new Float64Array(memory.buffer), new Float32Array(memory.buffer), new Int32Array(memory.buffer)];
    }
    return address;
  }

  store(view: "f64" | "f32" | "i32", values: ArrayLike<number>): Address {
    const width = this[view].BYTES_PER_ELEMENT;
    const address = this.allocate(values.length * width);
    this[view].set(values, address / width);
    return address;
  }

  /** The float64 column of that name, one block long, made on first use. */
  column(name: string): Address {
    let address = this.columns.get(name);
    if (address === undefined) this.columns.set(name, (address = this.allocate(BLOCK_ROWS * 8)));
    return address;
  }
}

/** A model's kernels, set up for one form of input. */
export interface BlockKernel {
  readonly instance: KernelInstance;
  /** Reads the instance's input columns and fills its result columns. NaN in the first result means: ask the model. */
  run(rows: number): void;
}
