// Arrow file to Arrow file with apache-arrow and the plain loop.
import { readFileSync, writeFileSync } from "node:fs";
import { Table, makeVector, tableFromIPC, tableToIPC } from "apache-arrow";
import { D_OVER_LAMBDA, LOOK_ANGLES, plainGains } from "./plain.mjs";

const table = tableFromIPC(readFileSync(process.argv[2]));
const gains = table.batches.map((batch) => plainGains(D_OVER_LAMBDA, ...LOOK_ANGLES.map((name) => batch.getChild(name).toArray()), new Float64Array(batch.numRows)));
const gain_dbi = gains.map((values) => makeVector(values)).reduce((all, next) => all.concat(next));
writeFileSync(process.argv[3], tableToIPC(table.assign(new Table({ gain_dbi })), "file"));
