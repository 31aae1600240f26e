// Two-line element sets. satellite.js reads any junk without complaint, so every field is checked here.
import { InputError, at, type Notify } from "../../common/errors.js";
import { quote } from "../../common/words.js";
import type { ElementSet } from "../../models/epfd/orbits.js";

const LINE_LENGTH = 69;
const DECIMAL = /^ *\d*\.\d+ *$/;

/** Columns count from 1, as the format's description does. */
function field(line: string, name: string, from: number, to: number, shape: RegExp): string {
  const text = line.slice(from - 1, to);
  if (!shape.test(text)) throw new InputError(`the ${name} in columns ${from} to ${to} reads ${quote(text)}`);
  return text;
}

function angleDeg(line: string, name: string, from: number, mostDeg: number): number {
  const value = Number(field(line, name, from, from + 7, DECIMAL));
  if (value > mostDeg) throw new InputError(`the ${name} is ${value}; expected 0 to ${mostDeg}`);
  return value;
}

/** Alpha-5 puts a letter, never I or O, in place of the first two digits. */
function catalogueNumber(line: string): string {
  const text = field(line, "catalogue number", 3, 7, /^( *\d+|[A-HJ-NP-Z]\d{4})$/);
  const letter = "ABCDEFGHJKLMNPQRSTUVWXYZ".indexOf(text[0]);
  return letter < 0 ? String(Number(text)) : `${10 + letter}${text.slice(1)}`;
}

function checkLine(line: string, tolerate?: (fault: string) => void): void {
  if (line.length < LINE_LENGTH) throw new InputError(`the line has ${line.length} characters; expected ${LINE_LENGTH}`);
  const sum = [...line.slice(0, LINE_LENGTH - 1)].reduce((total, sign) => total + (sign === "-" ? 1 : Number(sign) || 0), 0) % 10;
  if (String(sum) === line[LINE_LENGTH - 1]) return;
  const fault = `the checksum is ${quote(line[LINE_LENGTH - 1])}, but the line adds up to ${sum}`;
  if (!tolerate) throw new InputError(fault);
  tolerate(fault);
}

function readFirstLine(line: string): Pick<ElementSet, "id" | "epochUs" | "dragPerEarthRadius"> {
  const year = Number(field(line, "epoch's year", 19, 20, /^\d\d$/));
  const day = Number(field(line, "epoch's day", 21, 32, DECIMAL));
  if (day < 1 || day >= 367) throw new InputError(`the epoch's day is ${day}; expected 1 to 366`);
  const drag = field(line, "drag term", 54, 61, /^[ +-][ \d]\d{4}[ +-]\d$/);
  return {
    id: catalogueNumber(line),
    epochUs: Date.UTC(year + (year < 57 ? 2000 : 1900), 0, 1) * 1000 + Math.round((day - 1) * 86400e6),
    dragPerEarthRadius: Number(`${drag[0]}0.${drag.slice(1, 6).replace(" ", "0")}e${drag.slice(6).trim()}`),
  };
}

function readSecondLine(line: string, id: string): Omit<ElementSet, "name" | "id" | "epochUs" | "dragPerEarthRadius"> {
  if (catalogueNumber(line) !== id) throw new InputError(`the catalogue number is ${catalogueNumber(line)}, but the line before has ${id}`);
  return {
    inclinationDeg: angleDeg(line, "inclination", 9, 180),
    nodeDeg: angleDeg(line, "node", 18, 360),
    eccentricity: Number(`0.${field(line, "eccentricity", 27, 33, /^ *\d+$/).replaceAll(" ", "0")}`),
    perigeeDeg: angleDeg(line, "argument of perigee", 35, 360),
    anomalyDeg: angleDeg(line, "mean anomaly", 44, 360),
    revolutionsPerDay: Number(field(line, "mean motion", 53, 63, DECIMAL)),
  };
}

export function* parseTle(path: string, text: string, notify?: Notify): Generator<ElementSet> {
  const lines = text.split("\n").map((line, index) => ({ text: line.trim().replaceAll("\u00a0", " "), place: `${path}, line ${index + 1}` }))
    .filter((line) => line.text !== "" && !line.text.startsWith("#"));
  for (let next = 0; next < lines.length;) {
    const title = /^[12] .{25}/.test(lines[next].text) ? undefined : lines[next++];
    const [first, second] = [1, 2].map((number) => {
      const line = lines[next++];
      if (line?.text.startsWith(`${number} `)) return line;
      throw new InputError(`${(line ?? lines.at(-1)!).place}: expected line ${number} of an element set, but ${line ? `found ${quote(line.text)}` : "the file ends"}`);
    });
    // SGP4's published verification cases add three times to line 2. Some were edited on purpose, and keep their old checksums.
    const isTestCase = /^( +-?[\d.]+){3}$/.test(second.text.slice(LINE_LENGTH));
    for (const line of [first, second]) at(line.place, () => checkLine(line.text, isTestCase ? (fault) => notify?.(`${line.place}: ${fault}`) : undefined));
    const start = at(first.place, () => readFirstLine(first.text));
    yield { name: title?.text.replace(/^0 /, "") ?? start.id, ...start, ...at(second.place, () => readSecondLine(second.text, start.id)) };
  }
}
