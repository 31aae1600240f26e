import { anyAngle, quantity, type Inputs } from "../inputs.js";

/** What describes an antenna. */
export const CURTAIN_INPUTS = {
  antenna: { kind: "text", help: "a Table 1 number, ND, or a designation such as HR 4/4/0.5" },
  reflector: { kind: "text", help: "by default that of Table 1, or else screen for HR and none for H", choices: ["screen", "tuned", "tuned-end", "none"] },
  frequency_ratio: quantity("operating frequency over design frequency", "", 0.25, 4, 1),
  slew_deg: quantity("nominal slew, positive clockwise", "deg", -90, 90, 0),
  design_frequency_mhz: quantity("design frequency", "MHz", 1, 100, 10),
  ground_permittivity: quantity("relative permittivity of the ground", "", 1, 100, 4),
  ground_conductivity_s_m: quantity("conductivity of the ground", "S/m", 0.000001, 100_000_000, 0.01),
} as const satisfies Inputs;

export const HF_INPUTS = {
  ...CURTAIN_INPUTS,
  azimuth_deg: anyAngle("clockwise from the unslewed normal"),
  elevation_deg: quantity("above the horizon", "deg", 0, 90),
} as const satisfies Inputs;

export const HF_SETTINGS = {
  ground_loss: { kind: "switch", help: "give gain with ground loss, as VOACAP does, rather than BS.80's directivity" },
  interference_floor: { kind: "switch", help: "apply the 222 mV/m rule: a high-gain antenna has at least 2.16 dBi at main-lobe elevations" },
  high_gain_dbi: quantity("for that rule, the peak gain from which an antenna is high-gain", "dBi", 3, 40, 15),
  main_lobe_db: quantity("for that rule, how far below the peak the main lobe's elevations reach", "dB", 0, 30, 6),
} as const satisfies Inputs;
