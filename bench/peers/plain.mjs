// BO.1443 as a JavaScript user would write it from the text: the cosine rule, and Annex 1 for 11 ≤ D/λ ≤ 25.5.
const RAD = Math.PI / 180;

export function plainGains(dOverLambda, gsoAzimuth, gsoElevation, satAzimuth, satElevation, gains) {
  const peak = 20 * Math.log10(dOverLambda) + 8.1;
  const plateau = 29 - 25 * Math.log10(95 / dOverLambda);
  const mainLobeEnd = Math.sqrt((peak - plateau) / 0.0025) / dOverLambda;
  const [log50, log90, log120, log180] = [50, 90, 120, 180].map(Math.log10);
  for (let row = 0; row < gains.length; row++) {
    const a = (90 - gsoElevation[row]) * RAD, b = (90 - satElevation[row]) * RAD;
    let apart = satAzimuth[row] - gsoAzimuth[row];
    apart -= 360 * Math.round(apart / 360);
    const cosA = Math.cos(a), cosB = Math.cos(b), sinA = Math.sin(a);
    const cosPhi = cosA * cosB + sinA * Math.sin(b) * Math.cos(apart * RAD);
    const phi = Math.acos(Math.max(-1, Math.min(1, cosPhi))) / RAD;
    if (phi < 50) {
      gains[row] = phi < mainLobeEnd ? peak - 0.0025 * (dOverLambda * phi) ** 2 : phi < 95 / dOverLambda ? plateau : phi < 36.3 ? 29 - 25 * Math.log10(phi) : -10;
      continue;
    }
    const corner = Math.acos(Math.max(-1, Math.min(1, (cosB - cosPhi * cosA) / (Math.sin(phi * RAD) * sinA)))) / RAD;
    const theta = apart < 0 ? 90 + corner : corner < 90 ? 90 - corner : 450 - corner;
    const lift = theta < 180 ? 8 * Math.sin(theta * RAD) : 0;
    const logTop = theta >= 56.25 && theta < 123.75 ? log90 : log120;
    const logPhi = Math.log10(phi);
    gains[row] = logPhi < logTop ? -10 + ((2 + lift) * (logPhi - log50)) / (logTop - log50) : -17 + ((9 + lift) * (log180 - logPhi)) / (log180 - logTop);
  }
  return gains;
}

export const LOOK_ANGLES = ["gso_azimuth_deg", "gso_elevation_deg", "sat_azimuth_deg", "sat_elevation_deg"];
export const D_OVER_LAMBDA = 18;
