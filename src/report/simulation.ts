// report.html: one self-contained, printable page, with no scripts.
import { stringify } from "yaml";
import { counted, grouped, listOf, rounded } from "../common/words.js";
import { wrap180 } from "../models/angles.js";
import { PATTERN_NAMES } from "../models/dish/pattern.js";
import { stepsAbove, type Histogram } from "../models/epfd/statistics.js";
import { byRank, signedDb, verdictWords, warningsAcross, type SimulationSummary, type StationSummary } from "../models/epfd/summary.js";
import { figure, lineChart, type Point, type Series } from "./charts.js";
import { heatMap } from "./heat-map.js";
import { Markup, markup, type Content } from "./markup.js";

/** Listed stations get a section each, up to the first number. Of a grid, only the worst do. */
const [MOST_SECTIONS, MOST_GRID_SECTIONS, MOST_TABLE_ROWS] = [100, 6, 500];

export interface StationDetail {
  /** In the limit's bandwidth, if there is a limit. */
  histogram: Histogram;
  isOnGrid: boolean;
}

const STYLE = new Markup(`
body { font: 14px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 980px; margin: 24px auto; padding: 0 16px; }
h1 { font-size: 24px; margin-bottom: 4px; } h2 { font-size: 18px; margin: 28px 0 6px; border-bottom: 1px solid #dfe3e8; }
h1, h2, td { overflow-wrap: anywhere; } p { margin: 6px 0; } svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 9px; text-align: right; border-bottom: 1px solid #eceff2; } th { color: #5b6573; font-weight: 600; vertical-align: bottom; }
.ranked { width: 100%; } .ranked td + td { white-space: nowrap; } .ranked th + th { width: 10%; } .ranked :is(th, td):is(:first-child, :nth-child(2), :last-child) { text-align: left; }
.pair { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: flex-start; } .pair table { font-size: 12.5px; flex: 1 1 360px; }
.fail { color: #b3261e; font-weight: 600; } .pass { color: #1b6e3c; font-weight: 600; } .qualified, .no { color: #8a5a00; font-weight: 600; }
.verdict { font-size: 17px; } .faint { color: #5b6573; } ul { margin: 4px 0; color: #8a5a00; }
pre { background: #f5f6f8; padding: 10px; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 12px; }
section, tr, svg { break-inside: avoid; } h2 { break-after: avoid; } @media print { body { margin: 0; font-size: 12px; } }`);

const badge = (words: string): Markup => markup`<span class="${words.split(" ")[0].toLowerCase()}">${words}</span>`;
const bullets = (lines: readonly string[]): Content => lines.length > 0 && markup`<ul>${lines.map((line) => markup`<li>${line}</li>`)}</ul>`;
const dishWords = (station: StationSummary): string => `${station.diameter_m} m ${PATTERN_NAMES[station.pattern]}`;
const table = (kind: string, heads: string[], rows: Content[][]): Markup => markup`<table class="${kind}"><thead><tr>${heads.map((head) => markup`<th>${head}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</tbody></table>`;

function distributionChart(station: StationSummary, histogram: Histogram, bandwidthKhz: number): Content {
  const limitPoints = station.limit_points?.filter((point) => !point.by_latitude) ?? [];
  const rarest = Math.min(100 / station.steps, ...limitPoints.map((point) => 100 - point.percent_not_exceeded).filter(Boolean));
  const floorPercent = 10 ** (Math.ceil(Math.log10(rarest) - 1e-6) - 1);
  const onAxis = (levelDb: number, percent: number): Point => [levelDb, Math.max(percent, floorPercent)];
  const run = stepsAbove(histogram).flatMap((above, bin) =>
    (histogram.counts[bin] === 0 ? [] : [above + histogram.counts[bin], above].map((steps) => onAxis((histogram.first + bin) / 10, (100 * steps) / station.steps))));
  const curve = limitPoints.map((point) => onAxis(point.epfd_dbw_m2, 100 - point.percent_not_exceeded));
  const series: Series[] = [{ label: "this run", points: run }];
  if (station.limit) series.push({ label: `Table ${station.limit.table}`, points: curve, dots: curve.slice(0, -1), isDashed: true });
  const byLatitude = station.limit_points?.find((point) => point.by_latitude);
  if (byLatitude) series.push({ label: "100 % limit here", points: [onAxis(byLatitude.epfd_dbw_m2, 0.01), onAxis(byLatitude.epfd_dbw_m2, 0)], isDashed: true });
  const levelsDb = series.flatMap(({ points }) => points.map(([levelDb]) => levelDb));
  if (levelsDb.length === 0) return false;
  const highDb = 5 * Math.ceil(levelsDb.reduce((a, b) => Math.max(a, b)) / 5 + 0.1);
  // A mask's −1000 dB would squeeze the part that matters into a corner.
  const lowDb = 5 * Math.floor(Math.max(levelsDb.reduce((a, b) => Math.min(a, b)), Math.min(highDb, curve[0]?.[0] ?? highDb) - 60) / 5 - 0.1);
  return figure("", [lineChart(
    "Distribution of the epfd", { label: `epfd, dB(W/m²) in ${bandwidthKhz} kHz`, domain: [lowDb, highDb] },
    { label: "% of the time exceeded", domain: [floorPercent, 100], isLog: true }, series, 520, 340,
  )], `Distribution of the epfd at ${station.name}`);
}

function worstEventWords({ worst_event: event, max_epfd_dbw_m2: maxDb }: StationSummary): string {
  if (!event) return "No satellite counts at any step.";
  const when = `Worst event: ${maxDb!.toFixed(2)} dB(W/m²) at step ${grouped(event.step)}, ${event.time_utc ?? `t = ${event.time_s} s`}.`;
  if (event.satellite === undefined) return when;
  const [phi, alpha, azimuth, elevation] = [event.phi_deg, event.alpha_deg, event.azimuth_deg, event.elevation_deg].map((angleDeg) => `${angleDeg!.toFixed(2)}°`);
  return `${when} The strongest satellite (${event.satellite}) was ${phi} off axis, at azimuth ${azimuth} and elevation ${elevation}, with α = ${alpha}.`;
}

function stationSection(station: StationSummary, { histogram }: StationDetail, runBandwidthKhz: number): Markup {
  const { limit, limit_points: points } = station;
  const rows = points?.map((point) => [
    point.epfd_dbw_m2.toFixed(2), `${rounded(100 - point.percent_not_exceeded, 6)}${point.by_latitude ? " (by latitude)" : ""}`,
    String(Number(point.percent_exceeded.toPrecision(3))), point.verdict === "fail" ? markup`<span class="fail">${signedDb(point.margin_db)}</span>` : signedDb(point.margin_db),
  ]);
  const against = limit && `Table ${limit.table} holds at this frequency in Region${limit.regions.length > 1 ? "s" : ""} ${listOf(limit.regions)}. `
    + `Margin ${signedDb(station.margin_db)} dB at its points, ${signedDb(station.curve_margin_db)} dB along its curve.`;
  return markup`<section><h2>${station.name}: ${badge(verdictWords(station))}</h2>
<p class="faint">${`${dishWords(station)} dish at latitude ${station.lat_deg}°, longitude ${station.lon_deg}°; GSO satellite at ${station.gso_lon_deg}°, elevation ${station.gso_elevation_deg.toFixed(1)}°.`} ${against}</p>
${bullets(station.warnings)}<div class="pair">${distributionChart(station, histogram, limit?.reference_bandwidth_khz ?? runBandwidthKhz)}
${rows && table("points", ["Limit, dB(W/m²)", "% allowed above", "% found above", "Margin, dB"], rows)}</div><p>${worstEventWords(station)}</p></section>\n`;
}

function marginMaps(grid: StationSummary[]): Content {
  const offsetOf = (station: StationSummary): number => rounded(wrap180(station.gso_lon_deg - station.lon_deg), 6);
  const axisOf = (name: string, values: number[]): { values: number[]; edges: number[]; axis: Parameters<typeof lineChart>[1] } => {
    const sorted = [...new Set(values)].sort((a, b) => a - b);
    const outer = (edge: number, neighbour = edge - 2): number => edge + Math.abs(edge - neighbour) / 2;
    const edges = [-outer(-sorted[0], sorted.length > 1 ? -sorted[1] : undefined), ...sorted.slice(1).map((value, index) => (value + sorted[index]) / 2), outer(sorted.at(-1)!, sorted.at(-2))];
    return { values: sorted, edges, axis: { label: name, domain: [edges[0], edges.at(-1)!], ticks: sorted.length <= 13 ? sorted : undefined } };
  };
  const [x, y] = [axisOf("GSO satellite's longitude less the station's, °", grid.map(offsetOf)), axisOf("Latitude, °", grid.map((station) => station.lat_deg))];
  const judged = grid.filter((station) => station.verdict);
  const spanDb = Math.min(30, Math.ceil(judged.reduce((most, station) => Math.max(most, Math.abs(station.margin_db ?? 0)), 1)));
  const panels = [...new Set(judged.map(dishWords))].map((dish) => {
    const least = new Map<string, number>();
    for (const station of judged.filter((each) => dishWords(each) === dish && each.gso_elevation_deg >= 0 && each.margin_db !== null)) {
      const cell = `${offsetOf(station)} ${station.lat_deg}`;
      least.set(cell, Math.min(least.get(cell) ?? Infinity, station.margin_db!));
    }
    const valueAt = (column: number, row: number): number | undefined => least.get(`${x.values[column]} ${y.values[row]}`);
    return heatMap({
      title: dish, x: x.axis, y: y.axis, xEdges: x.edges, yEdges: y.edges, valueAt, unit: "dB", textAt: (column, row) => valueAt(column, row)?.toFixed(1) ?? "–",
      stops: [[-spanDb, "#e0603a"], [-1e-9, "#fdd9c4"], [0, "#e3f0f8"], [spanDb, "#5aa5d4"]],
    });
  });
  return panels.length > 0 && markup`<section><h2>Margin map</h2><p class="faint">The least margin over the grid's longitudes; orange fails.
Grey: the GSO satellite is below the horizon, or no satellite counts.</p>${figure("", panels, "Margin by latitude and GSO offset")}</section>`;
}

function overallVerdict(stations: StationSummary[]): Markup {
  const counts = ["FAIL", "qualified pass", "pass", "no limit"].map((words) => [words, stations.filter((station) => verdictWords(station) === words).length] as const);
  const [worst] = byRank(stations);
  const least = typeof worst.margin_db === "number" && `. Least margin: ${signedDb(worst.margin_db)} dB, at ${worst.name}.`;
  return markup`<p class="verdict">${counts.filter(([, count]) => count > 0).map(([words, count], index) => [index > 0 && "; ", badge(words), ` at ${counted(count, "station")}`])}${least}</p>`;
}

export function simulationReport(summary: SimulationSummary, details: readonly StationDetail[]): string {
  const { stations, time, reference_bandwidth_khz: bandwidthKhz } = summary;
  const { title = "Non-GSO interference simulation", frequency_ghz } = summary.scenario as { title?: string; frequency_ghz: number };
  const detailOf = new Map(stations.map((station, index) => [station, details[index]]));
  const ranked = byRank(stations);
  const grid = ranked.filter((station) => detailOf.get(station)!.isOnGrid);
  const shown = [...ranked.filter((station) => !detailOf.get(station)!.isOnGrid).slice(0, MOST_SECTIONS), ...grid.slice(0, MOST_GRID_SECTIONS)];
  const rows = ranked.slice(0, MOST_TABLE_ROWS).map((station) => [
    station.name, dishWords(station), station.max_epfd_dbw_m2?.toFixed(2) ?? "–", signedDb(station.margin_db), signedDb(station.curve_margin_db), badge(verdictWords(station)),
  ]);
  const cautions = [...warningsAcross(stations).values()];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${title}</title><style>${STYLE}</style></head><body>
<h1>${title}</h1>
<p class="faint">${`${counted(summary.satellites, "satellite")} at ${frequency_ghz} GHz; ${counted(time.steps, "step")} of ${time.step_s} s${time.start ? ` from ${time.start}` : ""}; epfd in ${bandwidthKhz} kHz.`}</p>
${overallVerdict(stations)}${bullets([...summary.warnings, ...(shown.length < stations.length ? cautions.slice(0, 20) : [])])}${grid.length > 0 && marginMaps(grid)}
<h2>Stations, least margin first</h2>${table("ranked", ["Station", "Dish", "Highest epfd, dB(W/m²)", "Margin, dB", "Along the curve, dB", "Verdict"], rows)}
${shown.length < stations.length && markup`<p class="faint">The ${shown.length} stations below are shown in full. summary.json and cdf.csv hold all ${grouped(stations.length)}.</p>`}
${shown.map((station) => stationSection(station, detailOf.get(station)!, bandwidthKhz))}
<h2>Inputs</h2><pre>${stringify(summary.scenario, { aliasDuplicateObjects: false })}</pre>
<p class="faint">Made by offaxis ${summary.version}, after the epfd-down method of ITU-R S.1503, at the given stations only. This is not the Radiocommunication Bureau's examination software.</p>
</body></html>\n`.text;
}
