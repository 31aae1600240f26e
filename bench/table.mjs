// Results as Markdown tables, which read well in a terminal too.

const short = (value) => String(Number(value.toPrecision(3)));

function amount(value, unit) {
  if (!unit.endsWith("/s") || value < 1e5) return `${short(value)} ${unit}`;
  return value >= 1e9 ? `${short(value / 1e9)} G ${unit}` : `${short(value / 1e6)} M ${unit}`;
}

function markdown(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [line(rows[0]), line(widths.map((width) => "-".repeat(width))), ...rows.slice(1).map(line)].join("\n");
}

export const isBelowFloor = (row) => row.ratio < row.floor;

function cellsOf(row, isCheck) {
  if (row.skipped) return [row.name, "", row.beside, `skipped: ${row.skipped}`, ""];
  if (row.ratio === undefined) return [row.name, amount(row.value, row.unit), "", "", row.ceiling ? `under ${row.ceiling}${row.value < row.ceiling ? "" : ", missed"}` : ""];
  const aim = isCheck ? row.floor : row.target;
  const verdict = aim === undefined ? "" : `${aim}×${row.ratio < aim ? (isCheck ? ", FAILED" : ", missed") : ""}`;
  return [row.name, amount(row.rate, `${row.unit}/s`), `${row.beside}: ${amount(row.peerRate, `${row.unit}/s`).replace(` ${row.unit}`, "")}`, `${short(row.ratio)}×`, verdict];
}

export const resultsTable = (rows, isCheck) => markdown([["Case", "offaxis", "Beside", "Ratio", isCheck ? "Floor" : "Target"], ...rows.map((row) => cellsOf(row, isCheck))]);

/** Ratios carry over between machines, so they are compared where there are any. */
export function comparisonTable(before, after) {
  const keyOf = (row) => [row.name, row.beside].filter(Boolean).join(", beside ");
  const shown = (row) => (row?.ratio !== undefined ? `${short(row.ratio)}×` : row?.value !== undefined ? amount(row.value, row.unit) : "–");
  const [earlier, later] = [before, after].map(({ rows }) => new Map(rows.map((row) => [keyOf(row), row])));
  return markdown([["Case", "Before", "After", "Change"], ...[...new Set([...earlier.keys(), ...later.keys()])].map((key) => {
    const [a, b] = [earlier.get(key), later.get(key)];
    const change = (b?.ratio ?? b?.value) / (a?.ratio ?? a?.value) - 1;
    return [key, shown(a), shown(b), Number.isFinite(change) ? `${change < 0 ? "" : "+"}${(100 * change).toFixed(0)} %` : ""];
  })]);
}
