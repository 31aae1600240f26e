// ITU-R BO.1443 Annex 2: positions to look angles, and look angles to φ and θ.
import { InputError } from "../../common/errors.js";
import { rounded } from "../../common/words.js";
import { ON_STEP_DEG, RAD_PER_DEG, atan2Deg, cosDeg, norm, sinDeg, wrap360 } from "../angles.js";
import { checkValue, checkValues } from "../inputs.js";
import { DISH_INPUTS } from "./inputs.js";

export type EarthShape = "sphere" | "wgs84";
export type Vector = readonly [number, number, number];
export interface Position { latDeg: number; lonDeg: number; altKm: number }
export interface EarthFixedPosition { xKm: number; yKm: number; zKm: number }
export interface LookAngles { azimuthDeg: number; elevationDeg: number }
export interface OffAxisAngles { phiDeg: number; thetaDeg: number }

const WGS84_FLATTENING = 1 / 298.257223563;
export const EARTH_SHAPES: Record<EarthShape, { radiusKm: number; eccentricitySquared: number }> = {
  sphere: { radiusKm: 6378.145, eccentricitySquared: 0 },
  wgs84: { radiusKm: 6378.137, eccentricitySquared: WGS84_FLATTENING * (2 - WGS84_FLATTENING) },
};
export const EARTH_INPUT = { kind: "text", help: "the Earth's shape; wgs84 takes geodetic coordinates", default: "sphere", choices: ["sphere", "wgs84"] } as const;

/** Earth-fixed coordinates nearer the centre than this are in the wrong unit or frame. */
export const LOWEST_RADIUS_KM = 6350;

/** Earth-fixed coordinates, turned so that x lies in the meridian at `originLonDeg`. */
function fromMeridian(place: Position | EarthFixedPosition, originLonDeg: number, earth: EarthShape): Vector {
  if ("xKm" in place) {
    const { xKm, yKm, zKm } = place;
    const radiusKm = norm(xKm, yKm, zKm);
    if (radiusKm < LOWEST_RADIUS_KM) {
      throw new InputError(`sat_x_km, sat_y_km and sat_z_km put the satellite inside the Earth, ${rounded(radiusKm, 3)} km from its centre`);
    }
    return [xKm * cosDeg(originLonDeg) + yKm * sinDeg(originLonDeg), yKm * cosDeg(originLonDeg) - xKm * sinDeg(originLonDeg), zKm];
  }
  const { radiusKm, eccentricitySquared } = EARTH_SHAPES[earth];
  const sinLat = sinDeg(place.latDeg);
  const normalKm = radiusKm / Math.sqrt(1 - eccentricitySquared * sinLat ** 2);
  const radialKm = (normalKm + place.altKm) * cosDeg(place.latDeg);
  const apartDeg = place.lonDeg - originLonDeg;
  return [radialKm * cosDeg(apartDeg), radialKm * sinDeg(apartDeg), (normalKm * (1 - eccentricitySquared) + place.altKm) * sinLat];
}

/** The angle of (x, y), or `undefinedDeg` where that vector is nothing beside `along`. */
function planeAngleDeg(y: number, x: number, along: number, undefinedDeg: number): number {
  return norm(x, y) <= Math.abs(along) * ON_STEP_DEG * RAD_PER_DEG ? undefinedDeg : wrap360(atan2Deg(y, x));
}

export function lookFrom(station: Position, target: Position | EarthFixedPosition, earth: EarthShape): LookAngles & { rangeKm: number } {
  const [stationX, , stationZ] = fromMeridian(station, station.lonDeg, earth);
  const [targetX, eastKm, targetZ] = fromMeridian(target, station.lonDeg, earth);
  const northKm = (targetZ - stationZ) * cosDeg(station.latDeg) - (targetX - stationX) * sinDeg(station.latDeg);
  const upKm = (targetX - stationX) * cosDeg(station.latDeg) + (targetZ - stationZ) * sinDeg(station.latDeg);
  const rangeKm = norm(eastKm, northKm, upKm);
  if (rangeKm < 1e-4) throw new InputError("a satellite is at the station's own position, so it has no direction");
  return { azimuthDeg: planeAngleDeg(eastKm, northKm, upKm, 180), elevationDeg: atan2Deg(upKm, norm(eastKm, northKm)), rangeKm };
}

/**
 * Annex 2 solves a spherical triangle, and as printed takes θ at the wrong corner. Resolving the
 * satellite's direction on the dish's own axes gives its worked example, and holds at the zenith.
 */
export function anglesOffAxis(gso: LookAngles, sat: LookAngles): OffAxisAngles {
  const apartDeg = sat.azimuthDeg - gso.azimuthDeg;
  const ahead = cosDeg(sat.elevationDeg) * cosDeg(apartDeg);
  const right = cosDeg(sat.elevationDeg) * sinDeg(apartDeg);
  const up = sinDeg(sat.elevationDeg) * cosDeg(gso.elevationDeg) - ahead * sinDeg(gso.elevationDeg);
  const forward = ahead * cosDeg(gso.elevationDeg) + sinDeg(sat.elevationDeg) * sinDeg(gso.elevationDeg);
  return { phiDeg: atan2Deg(norm(right, up), forward), thetaDeg: planeAngleDeg(up, right, forward, 90) };
}

/** Azimuth (0 up to 360, and 180 at the zenith) and elevation of a satellite from a station. */
export function lookAngles(station: Position, satellite: Position | EarthFixedPosition, earth: EarthShape = "sphere"): LookAngles {
  checkValues(DISH_INPUTS, { station_lat_deg: station.latDeg, station_lon_deg: station.lonDeg, station_alt_km: station.altKm });
  checkValues(DISH_INPUTS, "xKm" in satellite
    ? { sat_x_km: satellite.xKm, sat_y_km: satellite.yKm, sat_z_km: satellite.zKm }
    : { sat_lat_deg: satellite.latDeg, sat_lon_deg: satellite.lonDeg, sat_alt_km: satellite.altKm });
  const { azimuthDeg, elevationDeg } = lookFrom(station, satellite, checkValue("earth", EARTH_INPUT, earth));
  return { azimuthDeg, elevationDeg };
}

/** φ and θ of a satellite, for a dish that points at the GSO satellite. */
export function offAxisAngles(gso: LookAngles, satellite: LookAngles): OffAxisAngles {
  checkValues(DISH_INPUTS, {
    gso_azimuth_deg: gso.azimuthDeg, gso_elevation_deg: gso.elevationDeg,
    sat_azimuth_deg: satellite.azimuthDeg, sat_elevation_deg: satellite.elevationDeg,
  });
  return anglesOffAxis(gso, satellite);
}
