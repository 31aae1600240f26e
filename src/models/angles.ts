export const RAD_PER_DEG = Math.PI / 180;

/** An angle this close to a step in a pattern is on the step. */
export const ON_STEP_DEG = 1e-9;

/** Exact; gives more than −180, and up to +180. */
export function wrap180(angleDeg: number): number {
  if (angleDeg > -180 && angleDeg <= 180) return angleDeg;
  const restDeg = angleDeg % 360;
  return restDeg > 180 ? restDeg - 360 : restDeg <= -180 ? restDeg + 360 : restDeg;
}

/** From 0 up to 360. Rounding noise below 0 is 0. */
export function wrap360(angleDeg: number): number {
  const signedDeg = wrap180(angleDeg);
  return signedDeg < -1e-11 ? signedDeg + 360 : Math.max(0, signedDeg);
}

// Reducing in degrees first makes both exact at multiples of 90°.
export function sinDeg(angleDeg: number): number {
  const signedDeg = wrap180(angleDeg);
  return Math.sin((Math.abs(signedDeg) > 90 ? Math.sign(signedDeg) * 180 - signedDeg : signedDeg) * RAD_PER_DEG);
}
export const cosDeg = (angleDeg: number): number => Math.sin((90 - Math.abs(wrap180(angleDeg))) * RAD_PER_DEG);

export const atan2Deg = (y: number, x: number): number => Math.atan2(y, x) / RAD_PER_DEG;
export const asinDeg = (sine: number): number => Math.asin(clamp(sine, -1, 1)) / RAD_PER_DEG;
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Math.hypot guards against overflow, at several times the cost. */
export const norm = (x: number, y: number, z = 0): number => Math.sqrt(x * x + y * y + z * z);

export const isBelow = (angleDeg: number, stepDeg: number): boolean => angleDeg < stepDeg - ON_STEP_DEG;
export const isAtMost = (angleDeg: number, stepDeg: number): boolean => angleDeg <= stepDeg + ON_STEP_DEG;
