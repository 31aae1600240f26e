import { anyAngle, elevation, latitude, longitude, quantity, type Inputs } from "../inputs.js";

const FARTHEST_KM = 400_000;

export const DISH_INPUTS = {
  d_over_lambda: quantity("dish diameter in wavelengths, D/λ", "", 11, 100_000),
  diameter_m: quantity("dish diameter", "m", 0.01, 100),
  frequency_ghz: quantity("frequency", "GHz", 0.1, 300),
  phi_deg: quantity("off-axis angle φ", "deg", 0, 180),
  theta_deg: anyAngle("planar angle θ, anticlockwise from the right"),
  gso_azimuth_deg: anyAngle("azimuth of the GSO satellite"),
  gso_elevation_deg: elevation("elevation of the GSO satellite"),
  sat_azimuth_deg: anyAngle("azimuth of the other satellite"),
  sat_elevation_deg: elevation("elevation of the other satellite"),
  station_lat_deg: latitude("latitude of the dish"),
  station_lon_deg: longitude("longitude of the dish"),
  station_alt_km: quantity("altitude of the dish", "km", -1, 100, 0),
  gso_lat_deg: latitude("latitude of the GSO satellite", 0),
  gso_lon_deg: longitude("longitude of the GSO satellite"),
  gso_alt_km: quantity("altitude of the GSO satellite", "km", 0, FARTHEST_KM, 35786.055),
  sat_lat_deg: latitude("latitude of the other satellite"),
  sat_lon_deg: longitude("longitude of the other satellite"),
  sat_alt_km: quantity("altitude of the other satellite", "km", 0, FARTHEST_KM),
  sat_x_km: quantity("Earth-fixed x, towards longitude 0", "km", -FARTHEST_KM, FARTHEST_KM),
  sat_y_km: quantity("Earth-fixed y, towards 90° east", "km", -FARTHEST_KM, FARTHEST_KM),
  sat_z_km: quantity("Earth-fixed z, towards the north pole", "km", -FARTHEST_KM, FARTHEST_KM),
} as const satisfies Inputs;
