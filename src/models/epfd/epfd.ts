// The epfd at one station and one instant, by brute force: ITU-R S.1503-4, D5.1.4.1 and D6.4.
import { RAD_PER_DEG, atan2Deg, cosDeg, norm, sinDeg, wrap180 } from "../angles.js";
import { anglesOffAxis, lookFrom, type LookAngles, type Vector } from "../dish/geometry.js";
import { dishGainDbi, makeDish, sizeInWavelengths, type Dish, type DishPattern } from "../dish/pattern.js";
import { maskPfdDb, type PfdMask } from "./mask.js";
import { EARTH_RADIUS_KM, GSO_RADIUS_KM } from "./orbits.js";

export interface Station {
  name: string;
  lat_deg: number;
  lon_deg: number;
  gso_lon_deg: number;
  pattern: DishPattern;
  diameter_m: number;
}

export interface Operation {
  min_elevation_deg: number;
  exclusion_deg: number;
  max_co_frequency?: number;
}

export type Emission = { kind: "pfd" | "eirp"; levelDb: number; idleDb: number } | { kind: "mask"; mask: PfdMask };

/** Everything about one station that the epfd depends on. */
export interface Victim {
  station: Station;
  dish: Dish;
  aim: LookAngles;
  emission: Emission;
  operation?: Operation;
}

export interface Contribution extends LookAngles {
  /** The satellite's place in the list of positions. */
  index: number;
  phiDeg: number;
  thetaDeg: number;
  alphaDeg: number;
  epfdDb: number;
}

export const stationDish = (station: Pick<Station, "pattern" | "diameter_m">, frequencyGhz: number): Dish =>
  makeDish(station.pattern, sizeInWavelengths(station.diameter_m, frequencyGhz));

const positionOf = (station: Station): { latDeg: number; lonDeg: number; altKm: number } => ({ latDeg: station.lat_deg, lonDeg: station.lon_deg, altKm: 0 });

export function makeVictim(station: Station, frequencyGhz: number, emission: Emission, operation?: Operation): Victim {
  const aim = lookFrom(positionOf(station), { latDeg: 0, lonDeg: station.gso_lon_deg, altKm: GSO_RADIUS_KM - EARTH_RADIUS_KM }, "sphere");
  return { station, dish: stationDish(station, frequencyGhz), aim, emission, operation };
}

/** How far in longitude the arc is visible on each side. Beyond 81.3° of latitude none is, and its nearest point stands in. */
export const arcEndDeg = (latDeg: number): number => Math.acos(Math.min(1, EARTH_RADIUS_KM / (GSO_RADIUS_KM * Math.abs(cosDeg(latDeg))))) / RAD_PER_DEG;

/** 10·log(4π·d²), d in metres. */
export const spreadingDb = (rangeKm: number): number => 10 * Math.log10(4 * Math.PI * (1000 * rangeKm) ** 2);

/** α, positive south of the arc, and the longitude of the arc's nearest point from the station's. `satelliteKm` has x in that meridian. */
export function angleToArc(latDeg: number, satelliteKm: Vector): { alphaDeg: number; arcLonDeg: number } {
  const [stationX, stationZ] = [EARTH_RADIUS_KM * cosDeg(latDeg), EARTH_RADIUS_KM * sinDeg(latDeg)];
  const [x, y, z] = [satelliteKm[0] - stationX, Math.abs(satelliteKm[1]), satelliteKm[2] - stationZ];
  const toArc = (lonDeg: number): Vector => [GSO_RADIUS_KM * cosDeg(lonDeg) - stationX, GSO_RADIUS_KM * sinDeg(lonDeg), -stationZ];
  // On the satellite's side of the meridian the angle has one minimum, so the sign of its slope finds it.
  let [lowDeg, highDeg] = [0, arcEndDeg(latDeg)];
  for (let round = 0; round < 45; round++) {
    const lonDeg = (lowDeg + highDeg) / 2;
    const [arcX, arcY, arcZ] = toArc(lonDeg);
    const isClosing = (y * cosDeg(lonDeg) - x * sinDeg(lonDeg)) * norm(arcX, arcY, arcZ) ** 2 > (x * arcX + y * arcY + z * arcZ) * stationX * sinDeg(lonDeg);
    [lowDeg, highDeg] = isClosing ? [lonDeg, highDeg] : [lowDeg, lonDeg];
  }
  const [arcX, arcY, arcZ] = toArc(lowDeg);
  const sizeDeg = atan2Deg(norm(y * arcZ - z * arcY, z * arcX - x * arcZ, x * arcY - y * arcX), x * arcX + y * arcY + z * arcZ);
  const meetsPlaneInside = (latDeg < 0 ? z > 0 : z < 0) && norm(stationX * z - stationZ * x, stationZ * y) < GSO_RADIUS_KM * Math.abs(z);
  return { alphaDeg: meetsPlaneInside === latDeg < 0 ? -sizeDeg : sizeDeg, arcLonDeg: satelliteKm[1] < 0 ? -lowDeg : lowDeg };
}

function maskLevelDb(mask: PfdMask, latDeg: number, [x, y, z]: Vector, arc: ReturnType<typeof angleToArc>): number {
  const [satLatDeg, satLonDeg] = [atan2Deg(z, norm(x, y)), atan2Deg(y, x)];
  if (mask.type === "alpha_deltaLongitude") return maskPfdDb(mask, satLatDeg, arc.alphaDeg, wrap180(arc.arcLonDeg - satLonDeg));
  const outward = EARTH_RADIUS_KM * cosDeg(latDeg) * cosDeg(satLonDeg);
  const eastKm = -EARTH_RADIUS_KM * cosDeg(latDeg) * sinDeg(satLonDeg);
  const northKm = EARTH_RADIUS_KM * sinDeg(latDeg) * cosDeg(satLatDeg) - outward * sinDeg(satLatDeg);
  const downKm = norm(x, y, z) - outward * cosDeg(satLatDeg) - EARTH_RADIUS_KM * sinDeg(latDeg) * sinDeg(satLatDeg);
  return maskPfdDb(mask, satLatDeg, atan2Deg(eastKm, downKm), atan2Deg(northKm, norm(eastKm, downKm)));
}

/** The satellites that count, strongest first. Positions are Earth-fixed; an absent one is skipped. */
export function contributions({ station, dish, aim, emission, operation }: Victim, positionsKm: readonly (Vector | undefined)[]): Contribution[] {
  const [cosLon, sinLon, cosLat, sinLat] = [cosDeg(station.lon_deg), sinDeg(station.lon_deg), cosDeg(station.lat_deg), sinDeg(station.lat_deg)];
  const visible = positionsKm.flatMap((position, index) => {
    if (!position) return [];
    const [xKm, yKm, zKm] = position;
    const turned: Vector = [xKm * cosLon + yKm * sinLon, yKm * cosLon - xKm * sinLon, zKm];
    if (turned[0] * cosLat + zKm * sinLat <= EARTH_RADIUS_KM) return [];
    const look = lookFrom(positionOf(station), { xKm, yKm, zKm }, "sphere");
    const { phiDeg, thetaDeg } = anglesOffAxis(aim, look);
    const arc = angleToArc(station.lat_deg, turned);
    const gainDbi = dishGainDbi(dish, phiDeg, thetaDeg);
    const operates = !operation || (Math.abs(arc.alphaDeg) >= operation.exclusion_deg && look.elevationDeg >= operation.min_elevation_deg);
    const inBeam = gainDbi > Math.min(dish.peakGainDbi - 30, dishGainDbi(dish, operation?.exclusion_deg ?? 0, thetaDeg));
    const pfdDb = emission.kind === "mask" ? maskLevelDb(emission.mask, station.lat_deg, turned, arc)
      : emission.levelDb - (emission.kind === "eirp" ? spreadingDb(look.rangeKm) : 0) - (operates ? 0 : emission.idleDb);
    return [{ ...look, index, phiDeg, thetaDeg, alphaDeg: arc.alphaDeg, epfdDb: pfdDb + gainDbi - dish.peakGainDbi, operates, inBeam }];
  });
  let places = operation?.max_co_frequency ?? Infinity;
  return visible.sort((a, b) => b.epfdDb - a.epfdDb).filter(({ operates, inBeam }) => (operates && places-- > 0) || inBeam);
}

/** −Infinity when no satellite counts. */
export const epfdDb = (victim: Victim, positionsKm: readonly (Vector | undefined)[]): number =>
  10 * Math.log10(contributions(victim, positionsKm).reduce((sum, part) => sum + 10 ** (part.epfdDb / 10), 0));
