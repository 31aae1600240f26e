import { LEADING, formatCode } from "../../dist/models/hcm/code.js";

/** Any family, with the ends of its range and the lowest floors favoured. */
export function randomCode({ pick, whole }, allowed) {
  const family = pick(Object.keys(LEADING).filter((name) => allowed !== "untilted" || !["TA", "P"].includes(name)));
  const [least, most] = LEADING[family];
  const letters = family.length === 2 ? family : family + String.fromCharCode(65 + pick([0, whole(0, family === "P" ? 25 : 8)]));
  return formatCode(pick([least, least + 1, most, whole(least, most), whole(least, most)]), letters, pick([0, 0, 5, 99, whole(0, 99)]));
}

/** A table of two uneven cuts, with cliffs of tens of decibels. */
export function jaggedPattern({ between, pick }) {
  const lines = [];
  for (let angleDeg = 0; angleDeg < 360; angleDeg += pick([0.1, 1, 1, 7])) lines.push([angleDeg, between(0, 60), between(0, 60)].map((value) => value.toFixed(2)).join(" "));
  return lines.join("\n");
}

export const STATION_HEADER = "id,lat_deg,lon_deg,height_m,azimuth_deg,elevation_deg,h_pattern,v_pattern,gain_dbi,frequency_mhz,bandwidth_mhz,power_dbw,noise_dbw";

/** Alternating transmitters and receivers on one channel, as CSV. */
export function coChannelStations({ between, pick }, count, spreadDeg = 8) {
  const codes = ["002EA01", "004EA01", "012LA02", "020EB05", "215VB03", "008LA03"];
  const rows = Array.from({ length: count }, (_, index) => [
    `S${index}`, between(45, 45 + spreadDeg).toFixed(5), between(5, 5 + spreadDeg).toFixed(5), between(20, 900).toFixed(0), between(0, 360).toFixed(1), between(-2, 2).toFixed(1),
    pick(codes), pick(codes), between(28, 38).toFixed(1), 7150, 14, index % 2 ? "" : between(-25, -15).toFixed(1), index % 2 ? -125 : "",
  ]);
  return [STATION_HEADER, ...rows, ""].join("\n");
}
