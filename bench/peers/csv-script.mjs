// CSV to CSV with papaparse and the plain loop, streamed in chunks. Rows are written with join, which beats Papa.unparse.
import { createReadStream, openSync, writeSync } from "node:fs";
import Papa from "papaparse";
import { D_OVER_LAMBDA, plainGains } from "./plain.mjs";

const output = openSync(process.argv[3], "w");
let isFirst = true;
Papa.parse(createReadStream(process.argv[2]), {
  skipEmptyLines: true,
  chunk({ data }) {
    if (isFirst) writeSync(output, `${data.shift().join()},gain_dbi\n`);
    isFirst = false;
    const columns = [0, 1, 2, 3].map((column) => data.map((row) => Number(row[column])));
    const gains = plainGains(D_OVER_LAMBDA, ...columns, new Float64Array(data.length));
    writeSync(output, data.map((row, index) => `${row.join()},${gains[index].toFixed(5)}\n`).join(""));
  },
});
