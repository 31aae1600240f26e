// The sheets and cells of an xlsx workbook (ECMA-376). Sheets are streamed: read-excel-file holds them whole, and overflows its stack on long ones.
import { posix } from "node:path";
import { InputError } from "../../common/errors.js";
import { damaged } from "../../common/files/bytes.js";
import { checkLimit } from "../../common/limits.js";
import type { XmlElement } from "../text/xml.js";
import type { Archive } from "./archive.js";

const [WORKBOOK, RELATIONS] = ["xl/workbook.xml", "xl/_rels/workbook.xml.rels"];
const MOST_ROWS = 2 ** 20;
const DAY_MS = 86_400_000;

/** A number, text, or nothing. Dates, truth values and errors are text. */
export type Cell = number | string | undefined;

export interface Workbook {
  sheets: { name: string; part: string }[];
  strings: string[];
  /** What each cell style shows a number as. */
  styles: ("number" | "date" | "time")[];
  dayZeroMs: number;
}

/** Leaves out the phonetic guides of East Asian text. */
const shownText = ({ name, parent, text }: XmlElement): string => (name === "t" && parent?.name !== "rph" ? text : "");
const unescaped = (text: string): string => text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

async function readStrings(archive: Archive, part: string): Promise<string[]> {
  const strings: string[] = [];
  let text = "";
  await archive.visit(part, {
    close(element) {
      text += shownText(element);
      if (element.name !== "si") return;
      strings.push(unescaped(text));
      text = "";
    },
  });
  return strings;
}

async function readStyles(archive: Archive, part: string): Promise<Workbook["styles"]> {
  const [codes, formats] = [new Map<number, string>(), [] as number[]];
  await archive.visit(part, {
    open({ name, parent, attributes: { numFmtId = 0, formatCode = "" } }) {
      if (name === "numfmt" && parent?.name === "numfmts") codes.set(Number(numFmtId), formatCode);
      if (name === "xf" && parent?.name === "cellxfs") formats.push(Number(numFmtId));
    },
  });
  return formats.map((id) => {
    const isWithin = (...ranges: number[][]): boolean => !codes.has(id) && ranges.some(([first, last]) => id >= first && id <= last);
    // Quoted and escaped letters are no date's, as in 0.0" m"; nor are bracketed ones, but for elapsed time.
    const code = codes.get(id)?.replace(/"[^"]*"|\[(?![hms]+\])[^\]]*\]|[\\_*]./gi, "") ?? "";
    if (isWithin([18, 21], [45, 47]) || /^[^dy]*[hs][^dy]*$/i.test(code.slice(0, 255))) return "time";
    return isWithin([14, 22], [27, 36], [50, 58]) || /[dmy]/i.test(code) ? "date" : "number";
  });
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const relations: { id: string; kind: string; part: string }[] = [];
  await archive.visit(RELATIONS, {
    open: ({ attributes: { Id: id, Type = "", Target = "" } }) => relations.push({ id, kind: posix.basename(Type), part: posix.resolve("/xl", Target).slice(1) }),
  });
  const workbook: Workbook = { sheets: [], strings: [], styles: [], dayZeroMs: Date.UTC(1899, 11, 30) };
  const worksheets = new Map(relations.filter(({ kind }) => kind === "worksheet").map(({ id, part }) => [id, part]));
  await archive.visit(WORKBOOK, {
    open({ name, attributes }) {
      if (name === "workbookpr" && /^(1|true)$/.test(attributes.date1904)) workbook.dayZeroMs = Date.UTC(1904, 0, 1);
      const part = name === "sheet" && worksheets.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      if (part) workbook.sheets.push({ name: attributes.name ?? "", part });
    },
  });
  const [strings, styles] = ["sharedStrings", "styles"].map((wanted) => relations.find(({ kind, part }) => kind === wanted && archive.has(part))?.part);
  if (strings) workbook.strings = await readStrings(archive, strings);
  if (styles) workbook.styles = await readStyles(archive, styles);
  return workbook;
}

/** In hours without end, since a spreadsheet takes a latitude of 48:51:24 for a time. */
function elapsedTime(days: number): string {
  const totalMs = Math.round(Math.abs(days) * DAY_MS);
  return `${days < 0 ? "-" : ""}${String(Math.floor(totalMs / 3_600_000)).padStart(2, "0")}${new Date(totalMs).toISOString().slice(13).replace(/(\.000)?Z$/, "")}`;
}

function cellOf({ strings, styles, dayZeroMs }: Workbook, { t: type = "n", s: style = "0", r: reference }: XmlElement["attributes"], text: string): Cell {
  if (text === "") return undefined;
  if (type === "b") return String(text !== "0");
  if (type !== "n" && type !== "s") return unescaped(text);
  const value = Number(text);
  const cell = type === "s" ? strings[value] : Number.isFinite(value) ? value : undefined;
  if (cell === undefined) throw damaged(`cell ${reference ?? ""} has no readable value`);
  const shownAs = type === "s" ? undefined : styles[Number(style)];
  if (shownAs === "time" && Math.abs(value) < 1e6) return elapsedTime(value);
  return shownAs === "date" ? (new Date(dayZeroMs + Math.round(value * DAY_MS)).toJSON() as string | null)?.replace(/(T00:00:00)?\.000Z$|Z$/, "") ?? "invalid date" : cell;
}

const columnNumber = (reference: string): number => [...reference.replace(/\d+$/, "")].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);

/** A sheet's rows in runs, from its first on, with an empty one for each that it skips. */
export async function* sheetRows(archive: Archive, workbook: Workbook, part: string): AsyncGenerator<{ rows: Cell[][]; fraction: number }> {
  const rows: Cell[][] = [];
  let [row, text]: [Cell[], string] = [[], ""];
  let [rowNumber, givenRows, column] = [0, 0, 0];
  const advance = (what: string, from: number, to: number): number => {
    if (to > from) return to;
    throw damaged(`the ${what} are out of order after row ${rowNumber}`);
  };
  const chunks = archive.visitInChunks(part, {
    open({ name, attributes: { r: reference } }) {
      if (name === "c") [column, text] = [advance("cells", column, reference ? columnNumber(reference) : column + 1), ""];
      if (name !== "row") return;
      [rowNumber, row, column] = [advance("rows", rowNumber, reference ? Number(reference) : rowNumber + 1), [], 0];
      if (rowNumber > MOST_ROWS) throw new InputError("a sheet's rows are over the limit of 1,048,576");
    },
    close(element) {
      text += element.name === "v" ? element.text : shownText(element);
      const cell = element.name === "c" ? cellOf(workbook, element.attributes, text) : undefined;
      if (cell !== undefined) {
        checkLimit("the number of columns", column, "columns");
        row[column - 1] = cell;
      }
      if (element.name !== "row" || row.length === 0) return;
      while (++givenRows < rowNumber) rows.push([]);
      rows.push(row);
    },
  }, true);
  for await (const fraction of chunks) yield { rows: rows.splice(0), fraction };
}
