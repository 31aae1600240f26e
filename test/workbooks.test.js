import { expect, test } from "vitest";
import { projectFile, readCsv, scratchFolder, sharedEngine } from "./support/index.js";
import { workbook } from "./support/workbook.js";

const file = scratchFolder();
const engine = sharedEngine();
const HEADER = '<row><c t="str"><v>phi_deg</v></c><c t="str"><v>other</v></c></row>';

async function rowsOf(path) {
  await engine.gainFile("s1428", path, file("out.csv"), { d_over_lambda: 50 });
  return readCsv(file("out.csv"), false);
}
const rowsIn = (...parts) => rowsOf(file("in.xlsx", workbook(...parts)));

test("a workbook that LibreOffice saved", async () => {
  expect(await rowsOf(projectFile("test/fixtures/libreoffice.xlsx"))).toEqual([
    { name: "Zürich & <b>", day: "2026-04-01", phi_deg: "10", note: "", gain_dbi: "4" },
    { name: "007", day: "2026-04-02T12:30:00", phi_deg: "100", note: "two\nlines", gain_dbi: "-4" },
  ]);
});

test("shared and rich text, styles, formulas and truth values", async () => {
  const others = {
    sharedStrings: '<x:sst xmlns:x="x"><x:si><x:r><x:t>a</x:t></x:r><x:r><x:t> </x:t></x:r><x:r><x:t>b_x0021_</x:t></x:r><x:rPh><x:t>guide</x:t></x:rPh></x:si></x:sst>',
    styles: '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; m&quot;;[Red]0"/></numFmts><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="46"/></cellXfs></styleSheet>',
  };
  const cells = ['<c t="s"><v>0</v></c>', '<c s="1"><v>2.5</v></c>', '<c s="2"><v>46113</v></c>', '<c s="3"><v>2.0356944444</v></c>', '<c t="b"><v>1</v></c>', '<c s="2"/>'];
  const rows = await rowsIn({ A: HEADER + cells.map((cell) => `<row><c><f>5*2</f><v>1E1</v></c>${cell}</row>`).join("") }, others);
  expect(rows.map((row) => [row.other, row.gain_dbi])).toEqual(["a b!", "2.5", "2026-04-01", "48:51:24", "true", ""].map((text) => [text, "4"]));
});

test.each([
  ['<c r="A7" t="e"><v>#DIV/0!</v></c>', /row 7.*"#DIV\/0!" is not a number/],
  ['<c r="A7"><f>1+1</f></c><c r="B7"><v>1</v></c>', /row 7.*empty/],
  ['<c r="A7" t="s"><v>3</v></c>', /cell A7 has no readable value/],
  ['<c r="B7"><v>1</v></c><c r="A7"><v>1</v></c>', /out of order/],
])("%s is refused", (cells, message) => expect(rowsIn({ A: `${HEADER}<row r="7">${cells}</row>` })).rejects.toThrow(message));

test("a long sheet is read to its end", async () => {
  const rows = await rowsIn({ A: [["phi_deg", "row"], ...Array.from({ length: 300_000 }, (_, row) => [10, row])] });
  expect([rows.length, rows.findIndex(({ row }, index) => Number(row) !== index)]).toEqual([300_000, -1]);
});
