import { InputError, at } from "../../common/errors.js";
import { dishKernel, type DishForm } from "../../kernels/dish.js";
import { EARTH_INPUT, anglesOffAxis, lookFrom, type EarthShape } from "../../models/dish/geometry.js";
import { DISH_INPUTS } from "../../models/dish/inputs.js";
import { dishGainDbi, makeDish, sizeInWavelengths, type Dish, type DishPattern } from "../../models/dish/pattern.js";
import type { Inputs } from "../../models/inputs.js";
import { decibels, degrees, requireInputs, selectForm, type GainModel, type Request, type Row } from "./model.js";

const LOOK_ANGLES = ["gso_azimuth_deg", "gso_elevation_deg", "sat_azimuth_deg", "sat_elevation_deg"];
const SITE = ["station_lat_deg", "station_lon_deg", "gso_lon_deg"];
const SITE_DEFAULTS = ["station_alt_km", "gso_lat_deg", "gso_alt_km"];
const FORMS: Record<DishForm, string[]> = {
  "angles": ["phi_deg"],
  "look-angles": LOOK_ANGLES,
  "positions": [...SITE, "sat_lat_deg", "sat_lon_deg", "sat_alt_km"],
  "earth-fixed": [...SITE, "sat_x_km", "sat_y_km", "sat_z_km"],
};

export const DISH_SETTINGS = {
  earth: EARTH_INPUT,
  form: { kind: "text", help: "the geometry's form, where the names allow more than one", choices: ["angles", "look-angles", "positions", "earth-fixed"] },
} as const satisfies Inputs;

export function antennaInputs(request: Pick<Request, "has">): string[] {
  if (request.has("d_over_lambda") && request.has("diameter_m") && request.has("frequency_ghz")) {
    throw new InputError("the dish is given twice, by d_over_lambda and by diameter_m with frequency_ghz; keep one");
  }
  const bySize = !request.has("d_over_lambda") && (request.has("diameter_m") || request.has("frequency_ghz"));
  const names = bySize ? ["diameter_m", "frequency_ghz"] : ["d_over_lambda"];
  requireInputs(request, names, bySize ? "for the dish" : "(or diameter_m and frequency_ghz) for the dish");
  return names;
}

export function dishOf(pattern: DishPattern, values: Record<string, unknown>): Dish {
  const { d_over_lambda: size, diameter_m: diameterM, frequency_ghz: frequencyGhz } = values as Record<string, number | undefined>;
  if (size !== undefined) return makeDish(pattern, size);
  return at(`diameter_m ${diameterM} at frequency_ghz ${frequencyGhz}`, () => makeDish(pattern, sizeInWavelengths(diameterM!, frequencyGhz!)));
}

function lookAnglesOf(row: Row, form: DishForm, earth: EarthShape): Row {
  if (form === "look-angles") return row;
  const station = { latDeg: row.station_lat_deg, lonDeg: row.station_lon_deg, altKm: row.station_alt_km };
  const gso = lookFrom(station, { latDeg: row.gso_lat_deg, lonDeg: row.gso_lon_deg, altKm: row.gso_alt_km }, earth);
  const sat = lookFrom(station, form === "positions"
    ? { latDeg: row.sat_lat_deg, lonDeg: row.sat_lon_deg, altKm: row.sat_alt_km }
    : { xKm: row.sat_x_km, yKm: row.sat_y_km, zKm: row.sat_z_km }, earth);
  return { gso_azimuth_deg: gso.azimuthDeg, gso_elevation_deg: gso.elevationDeg, sat_azimuth_deg: sat.azimuthDeg, sat_elevation_deg: sat.elevationDeg };
}

function exactRow(dish: Dish, row: Row, form: DishForm, earth: EarthShape): Row {
  if (form === "angles") return { gain_dbi: dishGainDbi(dish, row.phi_deg, row.theta_deg) };
  const { gso_azimuth_deg, gso_elevation_deg, sat_azimuth_deg, sat_elevation_deg } = lookAnglesOf(row, form, earth);
  const { phiDeg, thetaDeg } = anglesOffAxis({ azimuthDeg: gso_azimuth_deg, elevationDeg: gso_elevation_deg }, { azimuthDeg: sat_azimuth_deg, elevationDeg: sat_elevation_deg });
  return { gain_dbi: dishGainDbi(dish, phiDeg, thetaDeg), phi_deg: phiDeg, theta_deg: thetaDeg, gso_azimuth_deg, gso_elevation_deg, sat_azimuth_deg, sat_elevation_deg };
}

export function dishModel(pattern: DishPattern): GainModel {
  const fixedDish = (antenna: string[], constants: Request["constants"]): Dish | undefined =>
    (antenna.every((name) => name in constants) ? dishOf(pattern, Object.fromEntries(antenna.map((name) => [name, constants[name]]))) : undefined);
  return {
    summary: pattern === "bo1443" ? "gain of a satellite-TV dish (ITU-R BO.1443)" : "gain of a fixed-satellite dish (ITU-R S.1428)",
    inputs: DISH_INPUTS,
    settings: DISH_SETTINGS,
    guide: [
      "The dish is d_over_lambda, or diameter_m and frequency_ghz. The geometry is one of:",
      `  angles       phi_deg${pattern === "bo1443" ? ", and theta_deg where D/λ is 25.5 or less" : ""}`,
      ...Object.entries(FORMS).slice(1).map(([form, names]) => `  ${form.padEnd(12)} ${names.join(", ")}`),
      "Result: gain_dbi. --details adds phi_deg, theta_deg and the four look angles.",
    ],
    example: "geometries.csv --diameter-m 0.6 --frequency-ghz 11.7 -o gains.parquet",

    select(request) {
      const form = selectForm(request, FORMS);
      const antenna = antennaInputs(request);
      const dish = fixedDish(antenna, request.constants);
      const needsTheta = form === "angles" && dish !== undefined && !dish.tailDbi;
      if (needsTheta) requireInputs(request, ["theta_deg"], "for a dish with D/λ of 25.5 or less");
      const extra = form === "angles" ? ["theta_deg"] : form === "look-angles" ? [] : SITE_DEFAULTS;
      const details = !request.details || form === "angles" ? [] : ["phi_deg", "theta_deg", ...(form === "look-angles" ? [] : LOOK_ANGLES)];
      return { form, inputs: [...antenna, ...FORMS[form], ...extra], optional: needsTheta ? [] : ["theta_deg"], results: [decibels("gain_dbi"), ...details.map(degrees)] };
    },

    evaluator(plan) {
      const [form, earth] = [plan.form as DishForm, plan.settings.earth as EarthShape];
      const bySize = plan.inputs.includes("diameter_m");
      const dish = fixedDish(bySize ? ["diameter_m", "frequency_ghz"] : ["d_over_lambda"], plan.constants);
      const isSiteFixed = [...SITE, ...SITE_DEFAULTS].every((name) => name in plan.constants);
      return {
        kernel: dishKernel({ pattern, form, earth, isSiteFixed, details: plan.details, antenna: dish ?? (bySize ? "diameter_m" : "d_over_lambda") }),
        exact: (row) => exactRow(dish ?? dishOf(pattern, row), row, form, earth),
      };
    },
  };
}
