const UNIT_SPELLINGS: [RegExp, string][] = [
  [/_(degrees?|degs)$/, "_deg"],
  [/_(metres?|meters?)$/, "_m"],
  [/_(kilometres?|kilometers?)$/, "_km"],
  [/_in_(?=[a-z]+$)/, "_"],
];
const WORD_SPELLINGS: Record<string, string> = { latitude: "lat", longitude: "lon", long: "lon", altitude: "alt", satellite: "sat" };

/** The name that a header stands for: `Phi (deg)`, ` PHI_DEG ` and `φ [°]` are all `phi_deg`. */
export function canonicalName(header: string): string {
  const words = header
    .normalize("NFKC")
    .toLowerCase()
    .replace(/d ?\/ ?(λ|lambda)/, "d over lambda")
    .replace("φ", "phi")
    .replace("θ", "theta")
    .replace("°", " deg")
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => word !== "")
    .map((word) => (Object.hasOwn(WORD_SPELLINGS, word) ? WORD_SPELLINGS[word] : word));
  return UNIT_SPELLINGS.reduce((name, [spelling, unit]) => name.replace(spelling, unit), words.join("_"));
}
