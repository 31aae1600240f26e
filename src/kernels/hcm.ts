import { cosDeg, sinDeg } from "../models/angles.js";
import type { Shape } from "../models/hcm/code.js";
import { cutField, isCode, type Cut } from "../models/hcm/cut.js";
import { clipField } from "../models/hcm/mobile.js";
import { KernelInstance, type Address, type BlockKernel } from "./instance.js";
import { storeRun } from "./runs.js";

interface HcmCalls {
  hcmUseCuts(rows: number, horizontal: Address, vertical: Address): void;
  hcmLinkElevation(rows: number, distanceKm: Address, heightM: Address, farHeightM: Address, horizonMrad: Address, radiusKm: Address, isMobile: boolean, elevationDeg: Address): void;
  hcmDifferences(rows: number, fromDeg: Address, toDeg: Address, differenceDeg: Address, isVertical: boolean): void;
  hcmCombine8b(rows: number, attenuationDb: Address): void;
  hcmFrame8a(rows: number, hdaDeg: Address, antennaElevationDeg: Address, linkElevationDeg: Address): void;
  hcmCombine8a(rows: number, attenuationDb: Address): void;
  hcmReportAttenuations(rows: number, horizontalDb: Address, verticalDb: Address): void;
  hcmReportTda(rows: number, hdaDeg: Address, vdaDeg: Address, tdaDeg: Address): void;
}

export type HcmForm = "differences" | "directions" | "path";

const [ELLIPSE, SECOND_LOBE, LOBE, NOTCH, POWER, TABLE] = [1, 2, 4, 8, 16, 32];

function shapeWords(shape: Shape): [bits: number, first: number, second: number] {
  switch (shape.kind) {
    case "circle": return [0, 0, 0];
    case "ellipse": return [shape.secondLobeDeg === undefined ? ELLIPSE : ELLIPSE | SECOND_LOBE, shape.flatness, shape.rear];
    case "lobe": return [LOBE, 60 / shape.halfWidthDeg, 0];
    case "notch": return [NOTCH, shape.lobes === 1 ? shape.depth : shape.depth ** 2, shape.lobes];
    case "power": return [POWER, shape.exponent, 0];
  }
}

/** The record that assembly/hcm/cuts.ts reads. */
export function storeCut(instance: KernelInstance, cut: Cut): Address {
  const code = isCode(cut) ? cut : undefined;
  const [bits, first, second] = code ? shapeWords(code.shape) : [TABLE, 0, 0];
  const apartDeg = (code?.shape.kind === "ellipse" && code.shape.secondLobeDeg) || 0;
  const run = isCode(cut) ? undefined : storeRun(instance, cut.anglesDeg, cut.attenuationsDb, "f32");
  const record = instance.store("f32", [
    0, code?.floor ?? 0, first, second, cosDeg(apartDeg), sinDeg(apartDeg), apartDeg, code?.innerFloor ?? 0,
    clipField(cutField(cut, 180)), ["TA", "P"].indexOf(code?.family ?? "") + 1, code?.tiltDeg ?? 0, 0,
  ]);
  instance.i32[record / 4] = bits;
  if (run !== undefined) instance.i32[record / 4 + 2] = run;
  return record;
}

/** The pattern columns hold addresses from `storeCut`. */
export function hcmKernel(form: HcmForm, isMobile: boolean, details: boolean, areCutsFixed: boolean): BlockKernel {
  const instance = new KernelInstance<HcmCalls>();
  const { calls } = instance;
  const columns = (...names: string[]): Address[] => names.map((name) => instance.column(name));
  const [horizontal, vertical, zero, linkElevation, attenuation] = columns("h_pattern", "v_pattern", "zero", "link_elevation_deg", "attenuation_db");
  const [distance, height, farHeight, horizon, radius] = columns("distance_km", "height_m", "far_height_m", "horizon_mrad", "effective_radius_km");
  const [antennaAzimuth, antennaElevation, linkAzimuth] = columns("antenna_azimuth_deg", "antenna_elevation_deg", "link_azimuth_deg");
  const [hda, vda, tda, horizontalDb, verticalDb] = columns("hda_deg", "vda_deg", "tda_deg", "h_attenuation_db", "v_attenuation_db");
  let rowsWithCuts = 0;
  return {
    instance,
    run(rows) {
      if (rows > rowsWithCuts) calls.hcmUseCuts(rows, horizontal, vertical);
      if (areCutsFixed) rowsWithCuts = Math.max(rowsWithCuts, rows);
      if (form === "path") calls.hcmLinkElevation(rows, distance, height, farHeight, horizon, radius, isMobile, linkElevation);
      // With differences alone, the antenna's columns stay zero: it is level and points north.
      if (form === "differences" && isMobile) calls.hcmDifferences(rows, zero, vda, linkElevation, true);
      calls.hcmDifferences(rows, form === "differences" ? hda : linkAzimuth, antennaAzimuth, hda, false);
      calls.hcmDifferences(rows, form === "differences" ? vda : antennaElevation, form === "differences" ? zero : linkElevation, vda, true);
      if (isMobile) calls.hcmFrame8a(rows, hda, antennaElevation, linkElevation);
      calls[isMobile ? "hcmCombine8a" : "hcmCombine8b"](rows, attenuation);
      if (!details) return;
      calls.hcmReportAttenuations(rows, horizontalDb, verticalDb);
      calls.hcmReportTda(rows, hda, vda, tda);
    },
  };
}
