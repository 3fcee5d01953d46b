/** Builders for a page's parts. A string always becomes a text node, so users' text is never parsed as markup. */

/** `false` and `undefined` add nothing, for parts that are there only sometimes. */
export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** A card with a heading and a line that says what it shows. */
export function section(title: string, note: string, ...children: Child[]): HTMLElement {
  return element("section", "", element("h2", "", title), element("p", "note", note), ...children);
}

/** Something that the reader should know before trusting the result. */
export function caution(...children: Child[]): HTMLElement {
  return element("p", "caution", ...children);
}

export function figure(picture: Node, caption: string): HTMLElement {
  return element("figure", "", picture, element("figcaption", "", caption));
}

/** Figures side by side, wrapping on a narrow screen. */
export function gallery(figures: readonly Node[]): HTMLElement {
  return element("div", "gallery", ...figures);
}

export function button(text: string, onclick: () => void, label?: string): HTMLButtonElement {
  return Object.assign(element("button", "", text), { onclick }, label && { title: label, ariaLabel: label });
}

/** On a narrow screen, a table of more columns shows each row as a card. */
const NARROW_COLUMNS = 3;

/** `columns` maps each heading to the text of a row's cell under it. With `onChoose`, rows can be clicked. */
export function table<Row>(
  rows: readonly Row[],
  columns: Readonly<Record<string, (row: Row) => string>>,
  onChoose?: (row: Row) => void,
): HTMLElement {
  const headings = Object.keys(columns);
  const head = element("tr", "", ...headings.map((heading) => element("th", "", heading)));
  const body = rows.map((row) => {
    const line = element("tr", "");
    for (const heading of headings) {
      line.appendChild(element("td", "", columns[heading](row))).dataset.label = heading;
    }
    if (onChoose) {
      line.tabIndex = 0;
      line.addEventListener("click", () => onChoose(row));
      line.addEventListener("keydown", ({ key }) => key === "Enter" && onChoose(row));
    }
    return line;
  });
  return element("div", "scroll", element("table", headings.length > NARROW_COLUMNS ? "wide" : "", head, ...body));
}
