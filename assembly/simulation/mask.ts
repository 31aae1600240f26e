// Look-up in a pfd mask. WASM has no gather, so each lane finds its own cells, starting from the last lane's.
import { between, find, interpolate } from "../math/runs";
import { MASK_C_DEG, SIN_LATITUDE } from "./arc";

// Three levels of runs:
//   tables: sine of the lowest latitude, and the address of the table's rows
//   rows:   b, and the address of the row's cells
//   cells:  c, and the pfd

/** Fills `pfdDb` in the lanes where `wanted` is set. */
export function lookUpMask(end: usize, tables: usize, bDeg: usize, wanted: usize, pfdDb: usize): void {
  let table: usize = 0, row: usize = 0, lowCell: usize = 0;
  for (let at: usize = 0; at < end; at += 4) {
    if (load<i32>(wanted + at) == 0) continue;
    const b = load<f32>(bDeg + at), c = load<f32>(MASK_C_DEG + at);
    table = find(tables, load<f32>(SIN_LATITUDE + at), table);
    const rows = <usize>load<u32>(tables + table, 4);
    row = find(rows, b, row);
    const lowCells = <usize>load<u32>(rows + row, 4), highCells = <usize>load<u32>(rows + row, 12);
    lowCell = find(lowCells, c, lowCell);
    const highCell = find(highCells, c, lowCell);
    store<f32>(pfdDb + at, between(rows + row, b, interpolate(lowCells + lowCell, c), interpolate(highCells + highCell, c)));
  }
}
