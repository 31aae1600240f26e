// Charts as SVG. Each is a panel with its own origin, which `figure` sets side by side.
import { scaleLinear, scaleLog } from "d3-scale";
import { cosDeg, sinDeg } from "../models/angles.js";
import { markup, type Content, type Markup } from "./markup.js";

export const [INK, FAINT, GRID] = ["#1c2430", "#5b6573", "#dfe3e8"];
/** Okabe and Ito's colours, which readers with any colour vision can tell apart. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

export type Point = readonly [x: number, y: number];

export interface Panel {
  width: number;
  height: number;
  body: Markup;
}

export interface Series {
  label: string;
  points: readonly Point[];
  isDashed?: boolean;
  /** Points to mark with a dot. */
  dots?: readonly Point[];
}

export interface Axis {
  label: string;
  domain: [from: number, to: number];
  isLog?: boolean;
  ticks?: number[];
}

export const label = (x: number, y: number, text: string, anchor = "middle", style: Content = markup`fill="${FAINT}"`): Markup =>
  markup`<text x="${x}" y="${y}" text-anchor="${anchor}" ${style}>${text}</text>`;
export const heading = (x: number, y: number, text: string, size = 13): Markup => label(x, y, text, "start", markup`font-weight="600" font-size="${size}" fill="${INK}"`);
export const tickText = (value: number): string => (value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(0) : String(Number(value.toPrecision(6)))).replace("-", "−");

const rule = (from: Point, to: Point, stroke: Content = markup`stroke="${GRID}"`): Markup => markup`<path d="M${from[0]} ${from[1]}L${to[0]} ${to[1]}" ${stroke}/>`;
const strokeOf = (series: Series, index: number): Markup =>
  markup`fill="none" stroke="${COLOURS[index % COLOURS.length]}" stroke-width="1.7" stroke-linejoin="round"${series.isDashed && markup` stroke-dasharray="6 3"`}`;

function curves(all: readonly Series[], place: (point: Point) => Point): Content {
  return all.map((series, index) => [
    markup`<polyline points="${series.points.map(place).map(([x, y]) => markup`${x},${y} `)}" ${strokeOf(series, index)}/>`,
    series.dots?.map(place).map(([x, y]) => markup`<circle cx="${x}" cy="${y}" r="3" fill="${COLOURS[index % COLOURS.length]}"/>`),
  ]);
}

function legend(all: readonly Series[], left: number, y: number): Content {
  let x = left;
  return all.length > 1 && all.map((series, index) => {
    const entry = [rule([x, y - 4], [x + 18, y - 4], strokeOf(series, index)), label(x + 23, y, series.label, "start")];
    x += 36 + 6.6 * series.label.length;
    return entry;
  });
}

/** The frame, grid and labels of a rectangular plot. `draw` fills it, given the position of a pair of values. */
export function plot(title: string, x: Axis, y: Axis, width: number, height: number, draw: (place: (point: Point) => Point) => Content): Panel {
  const [left, right, top, bottom] = [64, width - 18, 48, height - 44];
  const [toX, toY] = ([[x, [left, right]], [y, [bottom, top]]] as const).map(([axis, range]) => (axis.isLog ? scaleLog() : scaleLinear()).domain(axis.domain).range(range).clamp(true));
  const ticksOf = (axis: Axis): number[] => axis.ticks ?? (axis.isLog
    ? scaleLinear().domain(axis.domain.map(Math.log10)).ticks(8).filter(Number.isInteger).map((exponent) => 10 ** exponent)
    : scaleLinear().domain(axis.domain).ticks(7));
  const body = markup`${heading(8, 18, title)}
${ticksOf(x).map((tick) => [rule([toX(tick), top], [toX(tick), bottom]), label(toX(tick), bottom + 16, tickText(tick))])}
${ticksOf(y).map((tick) => [rule([left, toY(tick)], [right, toY(tick)]), label(left - 6, toY(tick) + 4, tickText(tick), "end")])}
${draw((point) => [toX(point[0]), toY(point[1])])}
<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" fill="none" stroke="${FAINT}"/>
${label((left + right) / 2, height - 8, x.label)}<g transform="translate(14 ${(top + bottom) / 2}) rotate(-90)">${label(0, 0, y.label)}</g>`;
  return { width, height, body };
}

export const lineChart = (title: string, x: Axis, y: Axis, series: readonly Series[], width = 480, height = 340): Panel =>
  plot(title, x, y, width, height, (place) => [curves(series, place), legend(series, 64, 38)]);

export interface PolarOptions {
  /** The attenuation at the centre. */
  depthDb: number;
  /** Angles run clockwise in both: from the top for a plan, from the right for a side view. */
  view: "plan" | "side";
}

/** Points are (angle in degrees, attenuation in dB). */
export function polarChart(title: string, series: readonly Series[], { depthDb, view }: PolarOptions): Panel {
  const [width, height, centreX, centreY, radius] = [480, 420, 240, 234, 156];
  const toRadius = scaleLinear().domain([depthDb, 0]).range([0, radius]).clamp(true);
  const at = (angleDeg: number, distance: number): Point => {
    const fromTopDeg = angleDeg + (view === "side" ? 90 : 0);
    return [centreX + distance * sinDeg(fromTopDeg), centreY - distance * cosDeg(fromTopDeg)];
  };
  const spokes = Array.from({ length: 12 }, (_, index) => 30 * index).map((angleDeg) => {
    const [x, y] = at(angleDeg, radius + 17);
    const elevationDeg = angleDeg <= 90 ? -angleDeg : angleDeg < 270 ? angleDeg - 180 : 360 - angleDeg;
    return [rule(at(angleDeg, 0), at(angleDeg, radius)), label(x, y + 4, `${tickText(view === "side" ? elevationDeg : angleDeg)}°`)];
  });
  const ringsDb = toRadius.ticks(4).filter((ringDb) => ringDb < depthDb);
  const rings = ringsDb.map((ringDb) => markup`<circle cx="${centreX}" cy="${centreY}" r="${toRadius(ringDb)}" fill="none" stroke="${ringDb === 0 ? FAINT : GRID}"/>`);
  const ringLabels = ringsDb.filter(Boolean).map((ringDb) => label(...at(view === "side" ? 105 : 195, toRadius(ringDb)), `${tickText(-ringDb)} dB`, "middle", markup`fill="${FAINT}" font-size="10"`));
  const drawn = curves(series, ([angleDeg, attenuationDb]) => at(angleDeg, toRadius(attenuationDb)));
  return { width, height, body: markup`${heading(8, 18, title)}${legend(series, 8, 38)}${spokes}${rings}${drawn}${ringLabels}` };
}

/** Panels in rows of two, under a title if there is one. */
export function figure(title: string, panels: readonly Panel[], description = title): Markup {
  const width = panels.slice(0, 2).reduce((sum, panel) => sum + panel.width, 0);
  let top = title ? 36 : 0;
  const placed = panels.map((panel, index) => {
    const group = markup`<g transform="translate(${index % 2 ? panels[index - 1].width : 0} ${top})">${panel.body}</g>\n`;
    if (index % 2 === 1 || index === panels.length - 1) top += Math.max(panel.height, index % 2 ? panels[index - 1].height : 0) + 6;
    return group;
  });
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${top}" width="${width}" height="${top}" role="img" aria-label="${description}" font-family="system-ui, sans-serif" font-size="12">
<rect width="100%" height="100%" fill="#fff"/>${title && heading(8, 24, title, 16)}\n${placed}</svg>\n`;
}

export const sampled = (from: number, to: number, count: number, valueAt: (x: number) => number): Point[] =>
  Array.from({ length: count + 1 }, (_, index) => from + ((to - from) * index) / count).map((x) => [x, valueAt(x)]);
