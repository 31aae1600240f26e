import { anyAngle, elevation, quantity, type Inputs } from "../inputs.js";
import { EFFECTIVE_RADIUS_KM } from "./fixed.js";

export const CUT_INPUTS = {
  h_pattern: { kind: "text", help: "horizontal pattern: an Annex 6 code, or a pattern file" },
  v_pattern: { kind: "text", help: "vertical pattern: an Annex 6 code, or a pattern file" },
} as const satisfies Inputs;

export const HCM_INPUTS = {
  ...CUT_INPUTS,
  hda_deg: anyAngle("link azimuth less antenna azimuth"),
  vda_deg: anyAngle("antenna elevation less link elevation"),
  antenna_azimuth_deg: anyAngle("azimuth of the antenna"),
  antenna_elevation_deg: elevation("elevation of the antenna; a downtilt is negative"),
  link_azimuth_deg: anyAngle("azimuth of the link"),
  link_elevation_deg: elevation("elevation of the link"),
  distance_km: quantity("length of the path", "km", 0.001, 20_100),
  height_m: quantity("this antenna above sea level", "m", -500, 50_000),
  far_height_m: quantity("the far antenna above sea level", "m", -500, 50_000),
  horizon_mrad: quantity("this station's horizon angle, on a trans-horizon path; otherwise empty", "mrad", -1570, 1570),
  effective_radius_km: quantity("effective radius of the Earth", "km", 1000, 1e9, EFFECTIVE_RADIUS_KM),
} as const satisfies Inputs;

export const METHOD_INPUT = { kind: "text", help: "8b for the Fixed Service, 8a for the Land Mobile Service", default: "8b", choices: ["8b", "8a"] } as const;
