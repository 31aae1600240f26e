import { scaleLinear } from "d3-scale";
import { label, plot, tickText, type Axis, type Panel } from "./charts.js";
import { markup, type Content } from "./markup.js";

export interface HeatMap {
  title: string;
  x: Axis;
  y: Axis;
  /** The cells' borders along each axis. */
  xEdges: readonly number[];
  yEdges: readonly number[];
  /** Nothing for a cell that is to be grey. */
  valueAt(column: number, row: number): number | undefined;
  /** Values and their colours, rising. */
  stops: readonly (readonly [number, string])[];
  unit: string;
  /** Text to write in a cell, if there is room. */
  textAt?(column: number, row: number): string;
  width?: number;
  height?: number;
}

/** Stops for a gain map: pale where it is low, dark where it is high. */
export const gainStops = (low: number, high: number): HeatMap["stops"] =>
  ["#ffffd9", "#c7e9b4", "#41b6c4", "#225ea8", "#081d58"].map((colour, index) => [low + ((high - low) * index) / 4, colour]);

export const evenEdges = (from: number, to: number, cells: number): number[] => Array.from({ length: cells + 1 }, (_, index) => from + ((to - from) * index) / cells);

export function heatMap(map: HeatMap): Panel {
  const { xEdges, yEdges, stops, width = 480, height = 340 } = map;
  const colourOf = scaleLinear<string>().domain(stops.map(([value]) => value)).range(stops.map(([, colour]) => colour)).clamp(true);
  const [low, high] = [stops[0][0], stops.at(-1)![0]];
  // Forty shades, so that neighbours of one shade can share a rectangle. Rounding down keeps a value below a stop below it.
  const shade = (high - low) / 40;
  const fillOf = (value: number | undefined): string => (value === undefined ? "#c9ced6" : colourOf(low + (Math.floor((value - low) / shade) + 0.5) * shade));
  const key = markup`${label(width - 190, 38, tickText(low), "end")}${evenEdges(low, high, 40).slice(0, -1).map((value, index) =>
    markup`<rect x="${width - 186 + 2.5 * index}" y="29" width="3" height="10" fill="${fillOf(value + shade / 2)}"/>`)}${label(width - 82, 38, `${tickText(high)} ${map.unit}`, "start")}`;
  return plot(map.title, map.x, map.y, width, height, (place) => {
    const [cells, texts]: Content[][] = [[], []];
    for (let row = 0; row + 1 < yEdges.length; row++) {
      for (let column = 0, runStart = 0; column + 1 < xEdges.length; column++) {
        const [[left, bottom], [right, top]] = [place([xEdges[column], yEdges[row]]), place([xEdges[column + 1], yEdges[row + 1]])];
        if (map.textAt && right - left > 30 && bottom - top > 11) {
          texts.push(label((left + right) / 2, (top + bottom) / 2 + 4, map.textAt(column, row), "middle", markup`font-size="10.5" fill="#111"`));
        }
        const fill = fillOf(map.valueAt(column, row));
        if (column + 2 < xEdges.length && fillOf(map.valueAt(column + 1, row)) === fill) continue;
        const [start] = place([xEdges[runStart], yEdges[row]]);
        cells.push(markup`<rect x="${start}" y="${top}" width="${right - start}" height="${bottom - top}" fill="${fill}"/>`);
        runStart = column + 1;
      }
    }
    return markup`<g shape-rendering="crispEdges">${cells}${key}</g>${texts}`;
  });
}
