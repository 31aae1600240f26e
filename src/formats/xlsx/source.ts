// A workbook's sheet is turned into CSV text, so that it gets the same treatment of titles, headers and numbers.
import { InputError } from "../../common/errors.js";
import { damaged, readAt, type OpenFile } from "../../common/files/bytes.js";
import { checkLimit } from "../../common/limits.js";
import { listOf, quote } from "../../common/words.js";
import { LINES_SEARCHED } from "../csv/header.js";
import { openCsv, type TextChunk } from "../csv/source.js";
import type { ExpectedColumns, ReadOptions, TableSource } from "../table/types.js";
import { canonicalName } from "../text/names.js";
import { Archive } from "./archive.js";
import { readWorkbook, sheetRows, type Cell, type Workbook } from "./workbook.js";

const CHUNK_LENGTH = 2 ** 20;

type Sheet = Workbook["sheets"][number];

async function firstCells(runs: ReturnType<typeof sheetRows>): Promise<Cell[]> {
  let top: Cell[][] = [];
  for await (const { rows } of runs) if ((top = top.concat(rows)).length >= LINES_SEARCHED) break;
  return top.slice(0, LINES_SEARCHED).flat();
}

async function chooseSheet(archive: Archive, workbook: Workbook, expected: ExpectedColumns, choice: ReadOptions["sheet"]): Promise<Sheet> {
  const { sheets } = workbook;
  const names = listOf(sheets.map(({ name }) => quote(name)));
  if (sheets.length === 0) throw damaged("the workbook has no sheets");
  if (choice !== undefined) {
    const chosen = sheets.find(({ name }) => name.toLowerCase() === String(choice).toLowerCase()) ?? sheets[Number(choice) - 1];
    if (!chosen) throw new InputError(`--sheet ${quote(String(choice))}: there is no such sheet; the sheets are ${names}`);
    return chosen;
  }
  let fitting: Sheet | undefined, filled: Sheet | undefined;
  for (const sheet of sheets.length > 1 ? sheets : []) {
    const cells = await firstCells(sheetRows(archive, workbook, sheet.part));
    if (cells.length > 0) filled ??= sheet;
    if (!cells.some((cell) => typeof cell === "string" && expected.has(canonicalName(cell)))) continue;
    if (fitting) throw new InputError(`more than one sheet could be the table; choose with --sheet among ${names}`);
    fitting = sheet;
  }
  return fitting ?? filled ?? sheets[0];
}

const cellToCsv = (cell: Cell): string => (typeof cell === "string" ? `"${cell.replaceAll('"', '""')}"` : String(cell ?? ""));

async function* csvChunks(runs: ReturnType<typeof sheetRows>): AsyncGenerator<TextChunk> {
  let [text, width, cells] = ["", 0, 0];
  for await (const { rows, fraction } of runs) {
    for (const row of rows) {
      // A sheet leaves out the empty cells at a row's end.
      width = Math.max(width, row.length);
      checkLimit("the number of cells in the sheet", (cells += row.length && width), "sheetCells");
      text += `${Array.from({ length: row.length && width }, (_, column) => cellToCsv(row[column])).join(",")}\n`;
      if (text.length < CHUNK_LENGTH) continue;
      yield { bytes: Buffer.from(text), isLast: false, fraction };
      text = "";
    }
  }
  yield { bytes: Buffer.from(text), isLast: true, fraction: 1 };
}

export async function openWorkbook(label: string, file: OpenFile, expected: ExpectedColumns, options: ReadOptions): Promise<TableSource> {
  checkLimit("the workbook's size", file.size, "workbookBytes");
  const archive = new Archive(readAt(file, 0, file.size));
  const workbook = await readWorkbook(archive);
  const { name, part } = await chooseSheet(archive, workbook, expected, options.sheet);
  const chunks = (): ReturnType<typeof csvChunks> => csvChunks(sheetRows(archive, workbook, part));
  const source = await openCsv({ label, chunks }, expected, { notify: options.notify, encoding: "utf-8", decimal: options.decimal }, true);
  return { ...source, lineWord: `sheet ${quote(name)}, row` };
}
