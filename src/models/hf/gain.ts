// From the power pattern to gain. The peak is taken on whole degrees, as BS.80's tables take it.
import { ON_STEP_DEG, RAD_PER_DEG, cosDeg } from "../angles.js";
import { checkKeys, checkValue, type Inputs, type ValuesOf } from "../inputs.js";
import { makeCurtain, parseDesignation, type Curtain, type Reflector } from "./antenna.js";
import { curtainPower } from "./curtain.js";
import { CURTAIN_INPUTS, HF_INPUTS, HF_SETTINGS } from "./inputs.js";

/** A grid holds azimuths 0 to 359, each with elevations 0 to 90. */
export const GRID_ELEVATIONS = 91, GRID_POINTS = 360 * GRID_ELEVATIONS;
const MOST_ATTENUATION_DB = 30;
/** Stated by the Recommendation. Integrating its pattern would give 5.1. */
const OMNI_GAIN_DBI = 3.9;
/** 222 mV/m at 1 km from 1 kW, against the √30 × 31.6 mV/m of an isotropic antenna. */
export const FLOOR_DBI = 10 * Math.log10(222 ** 2 / 30_000);

export type HfSettings = Required<ValuesOf<typeof HF_SETTINGS>>;

/** What is computed once for each antenna. */
export interface Survey {
  peakPower: number;
  peakGainDbi: number;
  azimuthDeg: number;
  elevationDeg: number;
  /** Where the 222 mV/m rule applies, if it does. */
  floorElevationsDeg?: [from: number, to: number];
}

export function powerGrid(curtain: Curtain, isGroundPerfect: boolean): Float64Array {
  return new Float64Array(GRID_POINTS).map((_, point) => curtainPower(curtain, Math.floor(point / GRID_ELEVATIONS), point % GRID_ELEVATIONS, isGroundPerfect));
}

/** Simpson's rule in elevation, times cos θ and the cell's share of the sphere. */
const WEIGHTS = Float64Array.from({ length: GRID_ELEVATIONS }, (_, elevationDeg) =>
  ((elevationDeg % 90 === 0 ? 1 : elevationDeg % 2 === 1 ? 4 : 2) / 3) * cosDeg(elevationDeg) * (RAD_PER_DEG ** 2 / (4 * Math.PI)));

function meanPower(grid: Float64Array): number {
  let sum = 0;
  for (let start = 0; start < GRID_POINTS; start += GRID_ELEVATIONS) {
    for (let elevationDeg = 0; elevationDeg < GRID_ELEVATIONS; elevationDeg++) sum += grid[start + elevationDeg] * WEIGHTS[elevationDeg];
  }
  return sum;
}

const gridStart = (azimuthDeg: number): number => ((azimuthDeg + 360) % 360) * GRID_ELEVATIONS;

/** `gridOf` may be the model's or a kernel's, and may return the same array each time. */
export function surveyCurtain(curtain: Curtain, settings: HfSettings, gridOf = (isPerfect: boolean): Float64Array => powerGrid(curtain, isPerfect)): Survey {
  const grid = gridOf(false);
  const peak = { peakPower: 0, azimuthDeg: 0, elevationDeg: 0 };
  // Outwards from the normal, so that rounding never prefers a mirror image, or a point of the zenith.
  for (let turn = 0; turn <= 180; turn++) {
    const azimuthDeg = turn % 2 === 1 ? (turn + 1) / 2 : 0 - turn / 2;
    for (let elevationDeg = 0, point = gridStart(azimuthDeg); elevationDeg <= 90; elevationDeg++, point++) {
      if (grid[point] > peak.peakPower * (1 + 1e-11)) Object.assign(peak, { peakPower: grid[point], azimuthDeg, elevationDeg });
    }
  }
  const isInLobe = (elevationDeg: number): boolean =>
    elevationDeg >= 0 && elevationDeg <= 90 && grid[gridStart(peak.azimuthDeg) + elevationDeg] >= peak.peakPower * 10 ** (-settings.main_lobe_db / 10);
  let [fromDeg, toDeg] = [peak.elevationDeg, peak.elevationDeg];
  while (isInLobe(fromDeg - 1)) fromDeg--;
  while (isInLobe(toDeg + 1)) toDeg++;
  const gainOver = (mean: number): number => (curtain.isOmni ? OMNI_GAIN_DBI : 10 * Math.log10(peak.peakPower / mean));
  const directivityDbi = gainOver(meanPower(grid));
  const hasFloor = settings.interference_floor && directivityDbi >= settings.high_gain_dbi;
  return {
    ...peak, peakGainDbi: settings.ground_loss ? gainOver(meanPower(gridOf(true))) : directivityDbi,
    floorElevationsDeg: hasFloor ? [fromDeg - ON_STEP_DEG, toDeg + ON_STEP_DEG] : undefined,
  };
}

export interface HfGain {
  gainDbi: number;
  attenuationDb: number;
}

export function curtainGain(curtain: Curtain, { peakPower, peakGainDbi, floorElevationsDeg: floor }: Survey, azimuthDeg: number, elevationDeg: number): HfGain {
  const patternDb = Math.min(MOST_ATTENUATION_DB, 0 - 10 * Math.log10(curtainPower(curtain, azimuthDeg, elevationDeg) / peakPower));
  const attenuationDb = floor && elevationDeg >= floor[0] && elevationDeg <= floor[1] ? Math.min(patternDb, peakGainDbi - FLOOR_DBI) : patternDb;
  return { gainDbi: peakGainDbi - attenuationDb, attenuationDb };
}

/** What the flags of `offaxis gain hf` hold, but for the antenna and the direction. */
export type HfOptions = Omit<ValuesOf<typeof CURTAIN_INPUTS & typeof HF_SETTINGS>, "antenna">;

export function curtainFrom(antenna: string | number, options: HfOptions): { curtain: Curtain; settings: HfSettings } {
  const declared: Inputs = { ...CURTAIN_INPUTS, ...HF_SETTINGS };
  const values = Object.fromEntries(Object.entries(declared).map(([name, input]) => {
    const given = options[name as keyof HfOptions];
    return [name, given === undefined ? input.kind !== "switch" && input.default : checkValue(name, input, given)];
  }));
  const curtain = makeCurtain(parseDesignation(String(antenna)), values.reflector as Reflector | undefined, values as Record<string, number>);
  return { curtain, settings: values as HfSettings };
}

/** The gain of one HF antenna by ITU-R BS.80, as a function of direction. Its peak and integral are computed once, here. */
export function hfPattern(antenna: string | number, options: HfOptions = {}): (azimuthDeg: number, elevationDeg: number) => HfGain {
  checkKeys(options, Object.keys({ ...CURTAIN_INPUTS, ...HF_SETTINGS }).filter((name) => name !== "antenna"));
  const { curtain, settings } = curtainFrom(antenna, options);
  const survey = surveyCurtain(curtain, settings);
  return (azimuthDeg, elevationDeg) =>
    curtainGain(curtain, survey, checkValue("azimuth_deg", HF_INPUTS.azimuth_deg, azimuthDeg), checkValue("elevation_deg", HF_INPUTS.elevation_deg, elevationDeg));
}
