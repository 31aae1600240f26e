// What `offaxis antenna` and `offaxis fit` can say of one antenna.
import { ByteSink } from "../../common/files/bytes.js";
import type { OutputLayout } from "../../formats/table/types.js";
import { loadFormat, outputFormatOf, writeTable } from "../../formats/table/write.js";
import type { Inputs, Value } from "../../models/inputs.js";
import type { Markup } from "../../report/markup.js";

export interface Portrait {
  title: string;
  /** A table for the terminal, and sentences to follow it. */
  rows: string[][];
  notes: string[];
  json: object;
  plot?(): Promise<Markup>;
  export?(path: string): Promise<void> | void;
}

export interface Subject {
  summary: string;
  inputs: Inputs;
  /** The input that may be given with no flag. */
  positional?: string;
  exportHelp: string;
  examples: string[];
  describe(values: Record<string, Value>, notify: (notice: string) => void): Portrait;
}

export async function exportTable(path: string, names: string[], rows: number[][]): Promise<void> {
  const layout: OutputLayout = { format: outputFormatOf(path), results: names.map((name) => ({ name, type: "float", decimals: 5 })) };
  const sink = new ByteSink();
  const note = (await loadFormat(layout)).encode([{ count: rows.length, results: names.map((_, column) => Float64Array.from(rows, (row) => row[column])) }], sink);
  await writeTable(path, layout, [{ bytes: sink.view(), note }]);
}

export const wholeNumbers = (from: number, to: number, step = 1): number[] => Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, index) => from + index * step);
