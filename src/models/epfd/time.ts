// Instants are whole microseconds since 1970. A Date would lose the microseconds, and read a bare time in the local zone.

const INSTANT = /^(\d{4})-(?:(\d\d)-(\d\d)|(\d{3}))(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;

/** ISO 8601, by month and day or by day of the year; UTC unless it has an offset. NaN if it is no such time. */
export function parseInstant(text: string): number {
  const match = INSTANT.exec(text.trim());
  if (!match) return NaN;
  const [year, month, day, dayOfYear, hour, minute, second, , zoneHour, zoneMinute] = match.slice(1).map((part) => Number(part ?? 0));
  const date = new Date(match[4] ? Date.UTC(year, 0, dayOfYear) : Date.UTC(year, month - 1, day));
  const isRealDay = date.getUTCFullYear() === year && (match[4] !== undefined || date.getUTCMonth() === month - 1);
  if (!isRealDay || year < 1950 || year > 2200 || hour > 23 || minute > 59 || second >= 61) return NaN;
  const zoneMinutes = (match[8] === "-" ? -1 : 1) * (60 * zoneHour + zoneMinute);
  return date.getTime() * 1000 + (60 * hour + minute - zoneMinutes) * 60e6 + Math.round(second * 1e6);
}

export function formatInstant(instantUs: number): string {
  const seconds = Math.floor(instantUs / 1e6);
  return `${new Date(seconds * 1000).toISOString().slice(0, -5)}.${String(Math.round(instantUs - seconds * 1e6)).padStart(6, "0")}Z`;
}
