import { strToU8, zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

function cellXml(value, reference) {
  if (value === null) return "";
  if (typeof value === "number") return `<c r="${reference}"><v>${value}</v></c>`;
  return `<c r="${reference}" t="inlineStr"><is><t>${value.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</t></is></c>`;
}

/** An xlsx file from rows of cells by sheet name. A string stands for a sheet's raw row XML. `others` holds the XML of parts such as styles. */
export function workbook(sheets, others = {}) {
  const names = Object.keys(sheets);
  const rowsXml = (rows) => (typeof rows === "string" ? rows
    : rows.map((row, at) => `<row r="${at + 1}">${row.map((value, column) => cellXml(value, `${"ABCDEFGHIJKLMNOP"[column]}${at + 1}`)).join("")}</row>`).join(""));
  const parts = {
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => `<Relationship Id="r${at}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${at}.xml"/>`).join("")}${
      Object.keys(others).map((kind) => `<Relationship Id="${kind}" Type="${RELATIONS}/${kind}" Target="/xl/${kind}.xml"/>`).join("")}</Relationships>`,
    ...Object.fromEntries(Object.entries(others).map(([kind, xml]) => [`xl/${kind}.xml`, xml])),
    ...Object.fromEntries(names.map((name, at) => [`xl/worksheets/sheet${at}.xml`, `<worksheet xmlns="${MAIN}"><sheetData>${rowsXml(sheets[name])}</sheetData></worksheet>`])),
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), { mtime: "2020-01-01" }));
}
