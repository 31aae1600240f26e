/**
 * A Type 13 antenna file: 360 azimuths by 91 elevations, in fixed columns. VOACAP adds the first parameter
 * to every gain and ITURHFProp ignores it, so it is 0 and the gains are absolute.
 */
export function formatType13(title: string, frequencyMhz: number, gainDbiAt: (azimuthDeg: number, elevationDeg: number) => number): string {
  const lines = [
    title.slice(0, 70),
    " 4     4 parameters",
    "  0.00  [ 1] Max Gain dBi..:",
    "  13    [ 2] Antenna Type..: 360 x 91 gain values follow",
    "  0.0   [ 3] Efficiency (for IONCAP)",
    `${frequencyMhz.toFixed(3).padStart(6)}  [ 4] Frequency`,
  ];
  for (let azimuthDeg = 0; azimuthDeg < 360; azimuthDeg++) {
    const gains = Array.from({ length: 91 }, (_, elevationDeg) => gainDbiAt(azimuthDeg, elevationDeg).toFixed(3).padStart(7));
    for (let first = 0; first < gains.length; first += 10) lines.push((first === 0 ? String(azimuthDeg).padStart(5) : "").padEnd(9) + gains.slice(first, first + 10).join(""));
  }
  return `${lines.join("\n")}\n`;
}
