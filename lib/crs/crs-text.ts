/** The bracketed text in which coordinate systems are written: WKT 1, Esri's form of it, and WKT 2. */

export class WktNode {
  /** Its names, words and numbers, in order. */
  readonly values: string[] = [];
  readonly children: WktNode[] = [];

  constructor(readonly keyword: string) {}

  get name(): string {
    return this.values[0] ?? "";
  }

  number(index: number): number {
    return Number(this.values[index]);
  }

  child(keyword: RegExp): WktNode | undefined {
    return this.children.find((child) => keyword.test(child.keyword));
  }

  all(keyword: RegExp): WktNode[] {
    return this.children.filter((child) => keyword.test(child.keyword));
  }
}

const TOKEN = /"((?:[^"]|"")*)"|([A-Za-z_]\w*)\s*[[(]|([\])])|([^\s,"[\]()]+)/g;
const MOST_DEPTH = 20;

/** Undefined if the text is not one whole node. */
export function parseCrsText(text: string): WktNode | undefined {
  const open = [new WktNode("")];
  for (const [, quoted, keyword, closing, word] of text.matchAll(TOKEN)) {
    const node = open[open.length - 1];
    if (keyword) {
      const child = new WktNode(keyword.toUpperCase());
      node.children.push(child);
      open.push(child);
    } else if (closing) open.pop();
    else node.values.push(word ?? quoted.replaceAll('""', '"'));
    if (open.length === 0 || open.length > MOST_DEPTH) return undefined;
  }
  return open.length === 1 && open[0].values.length === 0 ? open[0].children[0] : undefined;
}

/** The part that x and y are in, without heights or a shift to another datum. */
export function horizontalPart(node: WktNode): WktNode {
  const inner = /^(COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/.test(node.keyword) && node.children[0];
  return inner ? horizontalPart(inner) : node;
}

export function idOf(node: WktNode | undefined): { authority: string; code: number | string } | undefined {
  const [authority, code] = node?.child(/^(AUTHORITY|ID)$/)?.values ?? [];
  return code === undefined ? undefined : { authority, code: /^\d{1,9}$/.test(code) ? Number(code) : code };
}
