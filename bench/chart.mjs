import { scaleLog } from "d3-scale";
import { COLOURS, GRID, INK, figure, label } from "../dist/report/charts.js";
import { markup } from "../dist/report/markup.js";

/** A dot for each ratio that has a target, on a logarithmic axis, with a tick at the target. */
export function ratioChart(allRows) {
  const rows = allRows.filter((row) => row.target >= 1 && row.ratio);
  const [width, bottom] = [900, 14 + 26 * rows.length];
  const toX = scaleLog().domain([0.5, 500]).range([500, width - 40]);
  const grid = [1, 3, 10, 30, 100, 300].map((tick) => [markup`<path d="M${toX(tick)} 6V${bottom}" stroke="${GRID}"/>`, label(toX(tick), bottom + 16, `${tick}×`)]);
  const marks = rows.map((row, index) => {
    const y = 22 + 26 * index;
    return markup`${label(490, y + 4, `${row.name}, beside ${row.beside}`, "end", markup`fill="${INK}"`)}
<path d="M${toX(row.target)} ${y - 8}v16" stroke="${INK}" stroke-width="1.5"/><circle cx="${toX(row.ratio)}" cy="${y}" r="5" fill="${COLOURS[row.ratio < row.target ? 1 : 0]}"/>
${label(Math.max(toX(row.ratio), toX(row.target)) + 10, y + 4, `${Number(row.ratio.toPrecision(3))}×`, "start")}`;
  });
  return figure("Speed beside each peer (dot), and its target (tick)", [{ width, height: bottom + 24, body: markup`${grid}${marks}` }]).text;
}
