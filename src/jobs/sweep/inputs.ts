import { CUT_INPUTS, HCM_INPUTS } from "../../models/hcm/inputs.js";
import { elevation, latitude, quantity, type Inputs } from "../../models/inputs.js";

export const STATION_COLUMNS = {
  id: { kind: "text", help: "unique in the list" },
  lat_deg: latitude("latitude"),
  lon_deg: { ...quantity("longitude", "deg", -180, 360), hemispheres: "EW" },
  height_m: HCM_INPUTS.height_m,
  azimuth_deg: quantity("azimuth of the antenna", "deg", -360, 360),
  elevation_deg: elevation("elevation of the antenna"),
  ...CUT_INPUTS,
  gain_dbi: quantity("peak gain", "dBi", -30, 80),
  frequency_mhz: quantity("centre of the channel", "MHz", 0.001, 1e6),
  bandwidth_mhz: quantity("width of the channel", "MHz", 1e-6, 1e5),
  power_dbw: quantity("filled for a transmitter", "dBW", -200, 100),
  noise_dbw: quantity("filled for a receiver", "dBW", -250, 0),
  loss_db: quantity("line losses; optional", "dB", 0, 200),
  link: { kind: "text", help: "rows that share it are one link, and are not paired; optional" },
} as const satisfies Inputs;

export const SWEEP_SETTINGS = {
  min_degradation_db: quantity("keep pairs at or above this; 0 keeps all", "dB", 0, 200, 1),
  effective_radius_km: HCM_INPUTS.effective_radius_km,
} as const satisfies Inputs;
