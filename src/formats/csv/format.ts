import { ByteSink } from "../../common/files/bytes.js";
import { labelBytes } from "../table/labels.js";
import type { CellWriter, ColumnValues, OutputLayout, ResultColumn, TableFormat } from "../table/types.js";
import { writeText } from "./cells.js";
import { writeAscii, writeExact, writeFixed } from "./decimal.js";
import { LF } from "./scanner.js";

function resultWriter({ type, decimals }: ResultColumn, values: ColumnValues): CellWriter {
  if ("codes" in values) {
    const { codes } = values;
    const bytesOf = labelBytes(values.texts);
    return (sink, row) => void (codes[row] >= 0 && writeText(sink, bytesOf(codes[row])));
  }
  if (type === "boolean") return (sink, row) => writeAscii(sink, values[row] ? "true" : "false");
  return (sink, row) => {
    const value = values[row];
    if (Number.isNaN(value)) return;
    if (decimals === undefined) writeExact(sink, value);
    else writeFixed(sink, value, decimals);
  };
}

export function csvFormat({ format, input, results }: OutputLayout): TableFormat {
  const delimiter = format === "tsv" ? 9 : 44;
  const inputNames = input?.names ?? [];
  const writeRows = (sink: ByteSink, count: number, writers: CellWriter[]): void => {
    for (let row = 0; row < count; row++) {
      for (let column = 0; column < writers.length; column++) {
        writers[column](sink, row);
        sink.byte(column === writers.length - 1 ? LF : delimiter);
      }
    }
  };
  return {
    header() {
      const sink = new ByteSink();
      writeRows(sink, 1, [...inputNames, ...results.map(({ name }) => name)].map((name) => () => writeText(sink, name)));
      return sink.view();
    },
    encode(parts, sink) {
      for (const part of parts) {
        const passed = inputNames.map((_, column) => part.rows!.cellWriter(column));
        writeRows(sink, part.count, [...passed, ...results.map((column, index) => resultWriter(column, part.results[index]))]);
      }
      return undefined;
    },
    footer: () => new Uint8Array(0),
  };
}
