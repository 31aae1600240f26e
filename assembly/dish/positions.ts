// BO.1443 Annex 2 in float64 lanes: positions to the dish's frame, and the angles that --details reports.
import { add, all, atan2, atMost, div, dot2, hypot, less, mul, mulSub2, scale, sinCosColumn, sqrt, square, storeSinCos, sub } from "../math/f64";
import { F64_COLUMN, both, doubt, get, getNarrow, pick, put, unless } from "../math/lanes";
import { FORWARD, RIGHT, UP, dishFromComponents } from "./angles";

// The station, in the plane of its meridian.
const SIN_LAT = memory.data(F64_COLUMN, 16), COS_LAT = memory.data(F64_COLUMN, 16);
const STATION_RADIAL_KM = memory.data(F64_COLUMN, 16), STATION_AXIAL_KM = memory.data(F64_COLUMN, 16);
// The boresight.
const SIN_AZIMUTH = memory.data(F64_COLUMN, 16), COS_AZIMUTH = memory.data(F64_COLUMN, 16);
const SIN_ELEVATION = memory.data(F64_COLUMN, 16), COS_ELEVATION = memory.data(F64_COLUMN, 16);
// The satellite last located. After `turnToDish` they hold its right, forward and up components.
const EAST = memory.data(F64_COLUMN, 16), NORTH = memory.data(F64_COLUMN, 16), ZENITH = memory.data(F64_COLUMN, 16);
const SINES = memory.data(F64_COLUMN, 16), COSINES = memory.data(F64_COLUMN, 16);

/** 1e-9° in radians: directions closer than this are the same. */
const SAME_DIRECTION_RAD: f64 = 1.7453292519943295e-11;

let equatorialRadiusKm: f64 = 0;
let eccentricitySquared: f64 = 0;

export function dishSetEarth(radiusKm: f64, squaredEccentricity: f64): void {
  equatorialRadiusKm = radiusKm;
  eccentricitySquared = squaredEccentricity;
}

/** Distances from the Earth's axis and from the equator's plane. */
function meridianPosition(rows: i32, sinLat: usize, cosLat: usize, altKm: usize, radialKm: usize, axialKm: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const sine = get(sinLat + at), heightKm = get(altKm + at);
    let normalKm = all(equatorialRadiusKm);
    if (eccentricitySquared != 0) normalKm = div(normalKm, sqrt(sub(all(1), scale(square(sine), eccentricitySquared))));
    put(radialKm + at, mul(add(normalKm, heightKm), get(cosLat + at)));
    put(axialKm + at, mul(add(scale(normalKm, 1 - eccentricitySquared), heightKm), sine));
  }
}

/** A satellite within a metre of the station is doubted. */
@inline function putLocal(at: usize, radialKm: v128, eastKm: v128, axialKm: v128): void {
  const outKm = sub(radialKm, get(STATION_RADIAL_KM + at)), alongKm = sub(axialKm, get(STATION_AXIAL_KM + at));
  put(EAST + at, doubt(eastKm, less(add(square(eastKm), dot2(outKm, outKm, alongKm, alongKm)), all(1e-6))));
  put(NORTH + at, mulSub2(alongKm, get(COS_LAT + at), outKm, get(SIN_LAT + at)));
  put(ZENITH + at, dot2(outKm, get(COS_LAT + at), alongKm, get(SIN_LAT + at)));
}

export function dishPlaceStation(rows: i32, latDeg: usize, altKm: usize): void {
  sinCosColumn(rows, latDeg, SIN_LAT, COS_LAT);
  meridianPosition(rows, SIN_LAT, COS_LAT, altKm, STATION_RADIAL_KM, STATION_AXIAL_KM);
}

export function dishLocate(rows: i32, stationLonDeg: usize, latDeg: usize, lonDeg: usize, altKm: usize): void {
  const end = <usize>rows << 3;
  sinCosColumn(rows, latDeg, SINES, COSINES);
  meridianPosition(rows, SINES, COSINES, altKm, NORTH, ZENITH);
  for (let at: usize = 0; at < end; at += 16) storeSinCos(sub(get(lonDeg + at), get(stationLonDeg + at)), SINES + at, COSINES + at);
  for (let at: usize = 0; at < end; at += 16) {
    const radialKm = get(NORTH + at);
    putLocal(at, mul(radialKm, get(COSINES + at)), mul(radialKm, get(SINES + at)), get(ZENITH + at));
  }
}

/** A satellite nearer the Earth's centre than `lowestRadiusKm` is doubted. */
export function dishLocateEarthFixed(rows: i32, stationLonDeg: usize, xKm: usize, yKm: usize, zKm: usize, lowestRadiusKm: f64): void {
  sinCosColumn(rows, stationLonDeg, SINES, COSINES);
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const x = get(xKm + at), y = get(yKm + at), z = get(zKm + at), sine = get(SINES + at), cosine = get(COSINES + at);
    const buried = less(add(dot2(x, x, y, y), square(z)), all(lowestRadiusKm * lowestRadiusKm + 1));
    putLocal(at, dot2(x, cosine, y, sine), doubt(mulSub2(y, cosine, x, sine), buried), z);
  }
}

/** Points the dish at the satellite last located. At the zenith its azimuth is due south; just beside it, doubted. */
export function dishAim(rows: i32): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const east = get(EAST + at), north = get(NORTH + at), zenith = get(ZENITH + at);
    const level = hypot(east, north), range = hypot(level, zenith), cosElevation = div(level, range);
    const overhead = less(cosElevation, all(1e-14));
    put(SIN_AZIMUTH + at, doubt(unless(div(east, level), overhead), unless(less(cosElevation, all(1e-7)), overhead)));
    put(COS_AZIMUTH + at, pick(overhead, all(-1), div(north, level)));
    put(SIN_ELEVATION + at, div(zenith, range));
    put(COS_ELEVATION + at, cosElevation);
  }
}

/** The angle of (x, y), from 0 up to 360, or `undefinedDeg` where the vector is nothing beside `along`. */
@inline function planeAngle(y: v128, x: v128, across: v128, along: v128, undefinedDeg: f64): v128 {
  const signedDeg = atan2(y, x);
  const angleDeg = f64x2.pmax(add(signedDeg, both(less(signedDeg, all(-1e-11)), all(360))), all(0));
  return pick(atMost(across, scale(f64x2.abs(along), SAME_DIRECTION_RAD)), all(undefinedDeg), angleDeg);
}

/** Look angles of the satellite last located. */
export function dishReportLookAngles(rows: i32, azimuthDeg: usize, elevationDeg: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const east = get(EAST + at), north = get(NORTH + at), zenith = get(ZENITH + at), level = hypot(east, north);
    put(azimuthDeg + at, planeAngle(east, north, level, zenith, 180));
    put(elevationDeg + at, atan2(zenith, level));
  }
}

function turnToDish(rows: i32): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const east = get(EAST + at), north = get(NORTH + at), zenith = get(ZENITH + at);
    const ahead = dot2(east, get(SIN_AZIMUTH + at), north, get(COS_AZIMUTH + at));
    put(EAST + at, mulSub2(east, get(COS_AZIMUTH + at), north, get(SIN_AZIMUTH + at)));
    put(NORTH + at, dot2(ahead, get(COS_ELEVATION + at), zenith, get(SIN_ELEVATION + at)));
    put(ZENITH + at, mulSub2(zenith, get(COS_ELEVATION + at), ahead, get(SIN_ELEVATION + at)));
  }
}

export function dishFromLocated(rows: i32): void {
  turnToDish(rows);
  for (let at: usize = 0; at < <usize>rows << 2; at += 16) {
    put(RIGHT + at, getNarrow(EAST + (at << 1)));
    put(FORWARD + at, getNarrow(NORTH + (at << 1)));
    put(UP + at, getNarrow(ZENITH + (at << 1)));
  }
  dishFromComponents(rows);
}

/** Prepares `dishReportAngles` in the look-angle form. */
export function dishTurnLookAngles(rows: i32, gsoAzimuthDeg: usize, gsoElevationDeg: usize, satAzimuthDeg: usize, satElevationDeg: usize): void {
  sinCosColumn(rows, gsoAzimuthDeg, SIN_AZIMUTH, COS_AZIMUTH);
  sinCosColumn(rows, gsoElevationDeg, SIN_ELEVATION, COS_ELEVATION);
  sinCosColumn(rows, satAzimuthDeg, EAST, NORTH);
  sinCosColumn(rows, satElevationDeg, ZENITH, COSINES);
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    put(EAST + at, mul(get(EAST + at), get(COSINES + at)));
    put(NORTH + at, mul(get(NORTH + at), get(COSINES + at)));
  }
  turnToDish(rows);
}

export function dishReportAngles(rows: i32, phiDeg: usize, thetaDeg: usize): void {
  for (let at: usize = 0; at < <usize>rows << 3; at += 16) {
    const right = get(EAST + at), forward = get(NORTH + at), up = get(ZENITH + at), across = hypot(right, up);
    put(phiDeg + at, atan2(across, forward));
    put(thetaDeg + at, planeAngle(up, right, across, forward, 90));
  }
}
