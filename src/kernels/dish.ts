import { EARTH_SHAPES, LOWEST_RADIUS_KM, type EarthShape } from "../models/dish/geometry.js";
import { SMALLEST_D_OVER_LAMBDA, type Dish, type DishPattern } from "../models/dish/pattern.js";
import { BLOCK_ROWS, KernelInstance, type Address, type BlockKernel } from "./instance.js";

interface DishCalls {
  dishFromAngles(rows: number, phiDeg: Address, thetaDeg: Address, withTheta: boolean): void;
  dishFromLookAngles(rows: number, gsoAzimuthDeg: Address, gsoElevationDeg: Address, satAzimuthDeg: Address, satElevationDeg: Address): void;
  dishTurnLookAngles(rows: number, gsoAzimuthDeg: Address, gsoElevationDeg: Address, satAzimuthDeg: Address, satElevationDeg: Address): void;
  dishSetEarth(radiusKm: number, eccentricitySquared: number): void;
  dishPlaceStation(rows: number, latDeg: Address, altKm: Address): void;
  dishLocate(rows: number, stationLonDeg: Address, latDeg: Address, lonDeg: Address, altKm: Address): void;
  dishLocateEarthFixed(rows: number, stationLonDeg: Address, xKm: Address, yKm: Address, zKm: Address, lowestRadiusKm: number): void;
  dishAim(rows: number): void;
  dishFromLocated(rows: number): void;
  dishReportLookAngles(rows: number, azimuthDeg: Address, elevationDeg: Address): void;
  dishReportAngles(rows: number, phiDeg: Address, thetaDeg: Address): void;
  dishSizeInWavelengths(rows: number, diameterM: Address, frequencyGhz: Address, dOverLambda: Address): void;
  dishGain(rows: number, dish: Address, gainDbi: Address): void;
  dishGainByRow(rows: number, dOverLambda: Address, isS1428: boolean, smallest: number, gainDbi: Address): void;
}

export type DishForm = "angles" | "look-angles" | "positions" | "earth-fixed";

export interface DishKernelOptions {
  pattern: DishPattern;
  form: DishForm;
  /** The one dish of all rows, or the columns that give each row its own. */
  antenna: Dish | "d_over_lambda" | "diameter_m";
  earth: EarthShape;
  details: boolean;
  /** The station and the GSO satellite are the same on every row. */
  isSiteFixed: boolean;
}

type Stage = (rows: number) => void;

/** The record that assembly/dish/pattern.ts reads. */
export function storeDish(instance: KernelInstance, dish: Dish): Address {
  return instance.store("f32", [
    Math.log2(dish.dOverLambda), dish.peakGainDbi, dish.plateauGainDbi, Math.log2(dish.sideLobeStartDeg), Math.log2(dish.sideLobeEndDeg),
    dish.size === "large" ? 34 : 1000, ...(dish.tailDbi ?? [0, 0, 0]), dish.tailDbi ? 0 : 1,
  ]);
}

function positionsStage(instance: KernelInstance<DishCalls>, { form, earth, details, isSiteFixed }: DishKernelOptions): Stage {
  const { calls } = instance;
  const at = (name: string): Address => instance.column(name);
  calls.dishSetEarth(EARTH_SHAPES[earth].radiusKm, EARTH_SHAPES[earth].eccentricitySquared);
  let isAimed = false;
  const aim: Stage = (rows) => {
    calls.dishPlaceStation(rows, at("station_lat_deg"), at("station_alt_km"));
    calls.dishLocate(rows, at("station_lon_deg"), at("gso_lat_deg"), at("gso_lon_deg"), at("gso_alt_km"));
    if (details) calls.dishReportLookAngles(rows, at("gso_azimuth_deg"), at("gso_elevation_deg"));
    calls.dishAim(rows);
    isAimed = isSiteFixed;
  };
  return (rows) => {
    if (!isAimed) aim(isSiteFixed ? BLOCK_ROWS : rows);
    if (form === "positions") calls.dishLocate(rows, at("station_lon_deg"), at("sat_lat_deg"), at("sat_lon_deg"), at("sat_alt_km"));
    else calls.dishLocateEarthFixed(rows, at("station_lon_deg"), at("sat_x_km"), at("sat_y_km"), at("sat_z_km"), LOWEST_RADIUS_KM);
    if (details) calls.dishReportLookAngles(rows, at("sat_azimuth_deg"), at("sat_elevation_deg"));
    calls.dishFromLocated(rows);
    if (details) calls.dishReportAngles(rows, at("phi_deg"), at("theta_deg"));
  };
}

function geometryStage(instance: KernelInstance<DishCalls>, options: DishKernelOptions): Stage {
  const { form, antenna, pattern, details } = options;
  if (form === "positions" || form === "earth-fixed") return positionsStage(instance, options);
  const { calls } = instance;
  const withTheta = typeof antenna === "string" ? pattern === "bo1443" : !antenna.tailDbi;
  const [phi, theta] = [instance.column("phi_deg"), instance.column("theta_deg")];
  if (form === "angles") return (rows) => calls.dishFromAngles(rows, phi, theta, withTheta);
  const [gsoAzimuth, gsoElevation, satAzimuth, satElevation] =
    ["gso_azimuth_deg", "gso_elevation_deg", "sat_azimuth_deg", "sat_elevation_deg"].map((name) => instance.column(name));
  return (rows) => {
    calls.dishFromLookAngles(rows, gsoAzimuth, gsoElevation, satAzimuth, satElevation);
    if (!details) return;
    calls.dishTurnLookAngles(rows, gsoAzimuth, gsoElevation, satAzimuth, satElevation);
    calls.dishReportAngles(rows, phi, theta);
  };
}

function patternStage(instance: KernelInstance<DishCalls>, { antenna, pattern }: DishKernelOptions): Stage {
  const { calls } = instance;
  const gain = instance.column("gain_dbi");
  if (typeof antenna !== "string") {
    const dish = storeDish(instance, antenna);
    return (rows) => calls.dishGain(rows, dish, gain);
  }
  const [size, diameter, frequency] = ["d_over_lambda", "diameter_m", "frequency_ghz"].map((name) => instance.column(name));
  return (rows) => {
    if (antenna === "diameter_m") calls.dishSizeInWavelengths(rows, diameter, frequency, size);
    calls.dishGainByRow(rows, size, pattern === "s1428", SMALLEST_D_OVER_LAMBDA[pattern], gain);
  };
}

export function dishKernel(options: DishKernelOptions): BlockKernel {
  const instance = new KernelInstance<DishCalls>();
  const [geometry, pattern] = [geometryStage(instance, options), patternStage(instance, options)];
  return {
    instance,
    run(rows) {
      geometry(rows);
      pattern(rows);
    },
  };
}
