// The pictures of `offaxis antenna` and `offaxis fit`.
import { dishGainDbi, type Dish } from "../models/dish/pattern.js";
import { cutAttenuationDb, type Cut } from "../models/hcm/cut.js";
import type { Survey } from "../models/hf/gain.js";
import { figure, lineChart, polarChart, sampled, type Axis, type Point } from "./charts.js";
import { evenEdges, gainStops, heatMap } from "./heat-map.js";
import type { Markup } from "./markup.js";

const degreeAxis = (label: string, from: number, to: number, step: number): Axis => ({ label, domain: [from, to], ticks: evenEdges(from, to, (to - from) / step) });

export function dishFigure(title: string, dish: Dish): Markup {
  const phiAxis = degreeAxis("Off-axis angle φ, °", 0, 180, 30);
  const gainAxis: Axis = { label: "Gain, dBi", domain: [-20, 10 * Math.ceil(dish.peakGainDbi / 10)] };
  const firstExponent = Math.floor(Math.log10(dish.mainLobeEndDeg / 10));
  const whole = sampled(firstExponent, Math.log10(180), 900, (exponent) => dishGainDbi(dish, 10 ** exponent, 90)).map(([exponent, gainDbi]): Point => [10 ** exponent, gainDbi]);
  const cuts = (dish.tailDbi ? [0] : [90, 60, 55, 20, 270]).map((thetaDeg) => ({ label: `θ ${thetaDeg}°`, points: sampled(0, 180, 900, (phiDeg) => dishGainDbi(dish, phiDeg, thetaDeg)) }));
  const panels = [
    lineChart(dish.tailDbi ? "Whole pattern" : "Whole pattern, at θ = 90°", { label: phiAxis.label, domain: [10 ** firstExponent, 180], isLog: true }, gainAxis, [{ label: "gain", points: whole }]),
    lineChart(dish.tailDbi ? "Side and rear lobes, the same for every θ" : "Rear lobes, by planar angle θ", phiAxis, { label: "Gain, dBi", domain: [-20, 5] },
      cuts.map((cut) => ({ ...cut, points: cut.points.filter(([, gainDbi]) => gainDbi <= 5) }))),
  ];
  if (dish.tailDbi) return figure(title, panels);
  const thetaAxis = degreeAxis("Planar angle θ, ° (90 is above the boresight)", 0, 360, 45);
  return figure(title, [
    ...panels,
    lineChart("Round the boresight", thetaAxis, { label: "Gain, dBi", domain: [-20, 5] },
      [60, 90, 120, 150].map((phiDeg) => ({ label: `φ ${phiDeg}°`, points: sampled(0, 360, 720, (thetaDeg) => dishGainDbi(dish, phiDeg, thetaDeg)) }))),
    heatMap({
      title: "Every direction", x: thetaAxis, y: phiAxis, xEdges: evenEdges(0, 360, 288), yEdges: evenEdges(0, 180, 90), stops: gainStops(-17, 3), unit: "dBi",
      valueAt: (column, row) => Math.min(3, dishGainDbi(dish, 2 * row + 1, 1.25 * (column + 0.5))),
    }),
  ]);
}

export interface PlaneCurves {
  plane: "horizontal" | "vertical";
  /** Each is turned to its direction, in the plane's own angle. The first is solid, and the others dashed. */
  curves: { label: string; cut: Cut; directionDeg: number }[];
}

export function cutsFigure(title: string, planes: readonly PlaneCurves[]): Markup {
  const drawn = planes.map(({ plane, curves }) => ({
    plane, series: curves.map(({ label, cut, directionDeg }, index) => ({ label, isDashed: index > 0, points: sampled(-180, 180, 1800, (angleDeg) => cutAttenuationDb(cut, angleDeg - directionDeg)) })),
  }));
  const deepestDb = drawn.flatMap(({ series }) => series.flatMap(({ points }) => points)).reduce((deepest, [, attenuationDb]) => Math.max(deepest, attenuationDb), 0);
  const depthDb = Math.min(60, 10 * Math.floor(deepestDb / 10) + 10);
  const polar = drawn.map(({ plane, series }) =>
    polarChart(plane === "horizontal" ? "Horizontal, from above" : "Vertical, from the side, with the front on the right", series, { depthDb, view: plane === "horizontal" ? "plan" : "side" }));
  const flat = drawn.map(({ plane, series }) => lineChart(
    "", degreeAxis(plane === "horizontal" ? "Azimuth, °" : "Angle below the front horizon, °", -180, 180, 45), { label: "Attenuation, dB", domain: [depthDb, 0] }, series, 480, 300,
  ));
  return figure(title, [...polar, ...flat]);
}

export function curtainFigure(title: string, { azimuthDeg, elevationDeg, peakGainDbi }: Survey, gainDbiAt: (azimuthDeg: number, elevationDeg: number) => number): Markup {
  const [azimuthAxis, elevationAxis] = [degreeAxis("Azimuth from the normal, °", -180, 180, 30), degreeAxis("Elevation, °", 0, 90, 15)];
  const topDbi = Math.ceil(peakGainDbi);
  return figure(title, [
    polarChart(`Azimuth cut at ${elevationDeg}° of elevation, below the peak of ${peakGainDbi.toFixed(1)} dBi`,
      [{ label: "", points: sampled(0, 360, 720, (angleDeg) => peakGainDbi - gainDbiAt(angleDeg, elevationDeg)) }], { depthDb: 30, view: "plan" }),
    lineChart(`Elevation cut at ${azimuthDeg}° of azimuth`, elevationAxis, { label: "Gain, dBi", domain: [topDbi - 32, topDbi + 1] }, [
      { label: "front", points: sampled(0, 90, 360, (angleDeg) => gainDbiAt(azimuthDeg, angleDeg)) },
      { label: "back lobe", points: sampled(0, 90, 360, (angleDeg) => gainDbiAt(180 - azimuthDeg, angleDeg)), isDashed: true },
    ], 480, 420),
    heatMap({
      title: "Sky map", x: azimuthAxis, y: elevationAxis, xEdges: evenEdges(-180, 180, 360), yEdges: evenEdges(0, 90, 90), stops: gainStops(topDbi - 30, topDbi), unit: "dBi",
      valueAt: (column, row) => gainDbiAt(column - 179.5, row + 0.5), width: 960,
    }),
  ]);
}
