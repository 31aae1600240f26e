// A workbook's sheet is turned into CSV text, so that it gets the same treatment of titles, headers and numbers.
import readWorkbook from "read-excel-file/node";
import { InputError, messageOf } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { listOf, quote } from "../../common/words.js";
import { openCsv } from "../csv/source.js";
import { damaged, readAt, type OpenFile } from "../../common/files/bytes.js";
import type { ExpectedColumns, ReadOptions, TableSource } from "../table/types.js";
import { canonicalName } from "../text/names.js";
import { checkArchive } from "./archive.js";

const ROWS_PER_CHUNK = 10_000;

interface Sheet {
  sheet: string;
  data: unknown[][];
}

function chooseSheet(sheets: Sheet[], expected: ExpectedColumns, choice: ReadOptions["sheet"]): Sheet {
  const names = listOf(sheets.map(({ sheet }) => quote(sheet)));
  if (choice !== undefined) {
    const chosen = sheets.find(({ sheet }) => sheet.toLowerCase() === String(choice).toLowerCase()) ?? sheets[Number(choice) - 1];
    if (!chosen) throw new InputError(`--sheet ${quote(String(choice))}: there is no such sheet; the sheets are ${names}`);
    return chosen;
  }
  const isExpected = (cell: unknown): boolean => typeof cell === "string" && expected.has(canonicalName(cell));
  const fitting = sheets.filter(({ data }) => data.slice(0, 200).some((row) => row.some(isExpected)));
  if (fitting.length > 1) throw new InputError(`more than one sheet could be the table; choose with --sheet among ${names}`);
  if (sheets.length === 0) throw damaged("the workbook has no sheets");
  return fitting[0] ?? sheets.find(({ data }) => data.length > 0) ?? sheets[0];
}

function cellToCsv(cell: unknown): string {
  if (typeof cell === "number") return String(cell);
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? "invalid date" : cell.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
  return cell === null || cell === undefined ? "" : `"${(cell as string | boolean).toString().replaceAll('"', '""')}"`;
}

export async function openWorkbook(label: string, file: OpenFile, expected: ExpectedColumns, options: ReadOptions): Promise<TableSource> {
  checkLimit("the workbook's size", file.size, "workbookBytes");
  const bytes = readAt(file, 0, file.size);
  let sheets: Sheet[];
  try {
    await checkArchive(bytes);
    sheets = await readWorkbook(bytes, { trim: false });
  } catch (error) {
    throw error instanceof InputError ? error : damaged(`it is not a readable xlsx workbook (${messageOf(error)})`);
  }
  const { sheet, data } = chooseSheet(sheets, expected, options.sheet);
  function* chunks(): Generator<{ bytes: Uint8Array; isLast: boolean }> {
    for (let start = 0; start < data.length; start += ROWS_PER_CHUNK) {
      const lines = data.slice(start, start + ROWS_PER_CHUNK).map((row) => `${row.map(cellToCsv).join(",")}\n`);
      yield { bytes: Buffer.from(lines.join("")), isLast: start + ROWS_PER_CHUNK >= data.length };
    }
  }
  const source = await openCsv({ label, chunks }, expected, { notify: options.notify, encoding: "utf-8", decimal: options.decimal }, true);
  return { ...source, lineWord: `sheet ${quote(sheet)}, row` };
}
