import { SaxesParser } from "saxes";
import { InputError } from "../../common/errors.js";
import { checkLimit } from "../../common/limits.js";
import { quote } from "../../common/words.js";
import { numberOrNaN } from "./numbers.js";

export interface XmlElement {
  /** In lower case, with no namespace prefix. */
  name: string;
  attributes: Record<string, string>;
  line: number;
  parent?: XmlElement;
  /** Complete once the element closes. */
  text: string;
}

export interface XmlVisitor {
  open?(element: XmlElement): void;
  close?(element: XmlElement): void;
}

/** A parser that hands each element to the visitor. Entities are never expanded. */
export function xmlParser(visitor: XmlVisitor): SaxesParser {
  const parser = new SaxesParser();
  let current: XmlElement | undefined;
  let depth = 0;
  // Blanks count only in a workbook's <t>.
  const addText = (part: string): void => void (current && (current.name === "t" || part.trim() !== "") && (current.text += part));
  parser.on("doctype", (doctype) => {
    if (/<!ENTITY/i.test(doctype)) throw new InputError("the document declares XML entities, and the limit on those is none");
  });
  parser.on("opentag", ({ name, attributes }) => {
    checkLimit("the nesting of elements", ++depth, "nestingDepth");
    current = { name: name.slice(name.indexOf(":") + 1).toLowerCase(), attributes, line: parser.line, parent: current, text: "" };
    visitor.open?.(current);
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    visitor.close?.(current!);
    current = current!.parent;
    depth--;
  });
  parser.on("error", (error) => {
    throw new InputError(`not well-formed XML: ${error.message.replace(/^\d+:\d+: /, "")}`);
  });
  return parser;
}

/** An InputError from a visitor is given the file and line. */
export function visitXml(path: string, text: string, visitor: XmlVisitor): void {
  const parser = xmlParser(visitor);
  // Blank lines before the declaration are a common slip, and change nothing.
  const body = text.replace(/^\s*<\?xml[^>]*\?>/, (declaration) => declaration.replace(/[^\n]/g, ""));
  try {
    parser.write(body).close();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}, line ${parser.line}: ${error.message}`) : error;
  }
}

/** An attribute, or with no name the element's text, as a number in range. */
export function xmlNumber(element: XmlElement, attribute: string | undefined, min: number, max: number): number {
  const text = attribute === undefined ? element.text : element.attributes[attribute];
  const value = text === undefined ? NaN : /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : numberOrNaN(text);
  if (value >= min && value <= max) return value;
  const what = `${attribute === undefined ? "the value" : `attribute ${attribute}`} of <${element.name}>`;
  throw new InputError(`${what} is ${text === undefined ? "missing" : quote(text.trim())}; expected a number from ${min} to ${max}`);
}
