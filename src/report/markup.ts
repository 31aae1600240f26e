// HTML and SVG are built only through this template, which escapes whatever is not already markup.

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(render).join("");
  if (content === false || content === undefined) return "";
  // Coordinates need no more than this, and XML does not allow control characters.
  if (typeof content === "number") return String(Math.round(content * 100) / 100);
  return content.replace(/[&<>"']/g, (sign) => ESCAPES[sign]).replace(/(?!\n)[\p{Cc}\ufffe\uffff]/gu, " ");
}

export const markup = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
