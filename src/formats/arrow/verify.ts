// The FlatBuffers reader trusts every length that it finds, so one damaged byte could make it loop for minutes.
// This walks Arrow's metadata first and checks that each list fits in the bytes that hold it.
import { LIMITS } from "../../common/limits.js";
import { damaged } from "../../common/files/bytes.js";

/** By field number: the element size of a list of scalars, a table, a list of tables, or a union. */
interface Shape {
  [field: number]: number | { table: Shape } | { tables: Shape } | { union: Record<number, Shape> };
}

const PAIRS = { tables: { 0: 1, 1: 1 } };
const [TIMESTAMP, UNION] = [10, 14];
const FIELD: Shape = { 0: 1, 3: { union: { [TIMESTAMP]: { 1: 1 }, [UNION]: { 1: 4 } } }, 4: { table: {} }, 6: PAIRS };
FIELD[5] = { tables: FIELD };
const SCHEMA: Shape = { 1: { tables: FIELD }, 2: PAIRS };
const BATCH: Shape = { 1: 16, 2: 16, 3: { table: {} }, 4: 8 };
const ROOTS = {
  message: { 2: { union: { 1: SCHEMA, 2: { 1: { table: BATCH } }, 3: BATCH } }, 4: PAIRS },
  footer: { 1: { table: SCHEMA }, 2: 24, 3: 24, 4: PAIRS },
} satisfies Record<string, Shape>;

export function verifyMetadata(bytes: Buffer, root: keyof typeof ROOTS): void {
  let budget = 4 * bytes.length;
  const check = (isSound: boolean): void => {
    if (!isSound) throw damaged(`its Arrow ${root} is not well formed`);
  };
  const follow = (at: number): number => at + bytes.readUInt32LE(at);

  function visit(table: number, shape: Shape, depth: number): void {
    check(depth < LIMITS.nestingDepth && (budget -= 4) > 0);
    const index = table - bytes.readInt32LE(table);
    const offsetOf = (field: number): number => (4 + 2 * field < bytes.readInt16LE(index) ? bytes.readInt16LE(index + 4 + 2 * field) : 0);
    for (const key in shape) {
      const [kind, offset] = [shape[key], offsetOf(Number(key))];
      if (offset === 0) continue;
      const target = follow(table + offset);
      if (typeof kind === "object" && !("tables" in kind)) {
        visit(target, "table" in kind ? kind.table : (kind.union[bytes[table + offsetOf(Number(key) - 1)]] ?? {}), depth + 1);
        continue;
      }
      const count = bytes.readUInt32LE(target);
      check(target + 4 + count * (typeof kind === "number" ? kind : 4) <= bytes.length && (budget -= count) > 0);
      if (typeof kind === "object") for (let item = 0; item < count; item++) visit(follow(target + 4 + 4 * item), kind.tables, depth + 1);
    }
  }

  try {
    visit(follow(0), ROOTS[root], 0);
  } catch (error) {
    check(!(error instanceof RangeError));
    throw error;
  }
}
