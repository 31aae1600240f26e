/** A user's text, made safe and short for a one-line message. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text));
}

/** Keeps a user's text from steering the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

export function listOf(items: readonly (string | number)[], conjunction = "and", most = 12): string {
  if (items.length > most) return `${items.slice(0, most).join(", ")} and ${items.length - most} more`;
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** Not toLocaleString, whose first call costs more than a small run. */
export const grouped = (count: number): string => String(count).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

export const flagOf = (name: string): string => `--${name.replaceAll("_", "-")}`;

export const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals)) + 0;

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = current;
  }
  return previous[b.length];
}

/** The known word that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const given = word.toLowerCase().slice(0, 80);
  const distanceTo = (candidate: string): number =>
    given.length > 2 && candidate.includes(given) ? 1.5 : editDistance(given, candidate.slice(0, 80));
  const [best] = known.map((candidate) => ({ candidate, distance: distanceTo(candidate.toLowerCase()) })).sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.max(2, given.length / 2) ? best.candidate : undefined;
}

export function didYouMean(word: string, known: readonly string[]): string {
  const match = nearest(word, known);
  return match === undefined ? `expected ${listOf(known, "or", 30)}` : `did you mean ${match}?`;
}
