/** GraphML, read as a stream. */
import { SaxesParser } from "saxes";
import { InputError } from "../../errors.ts";
import type { AttributedEdge } from "./attributes.ts";

/** What has been read since the last `take`. */
export interface Elements {
  readonly nodes: string[];
  readonly directed: AttributedEdge[];
  readonly undirected: AttributedEdge[];
}

interface Key {
  readonly name: string;
  fallback?: string;
}

type Attributes = Readonly<Record<string, string | undefined>>;

export class GraphMlReader {
  private readonly parser = new SaxesParser();
  private readonly decoder = new TextDecoder();
  /** The keys that edges may have, by their ids. */
  private readonly keys = new Map<string | undefined, Key>();
  /** The `edgedefault` of each open graph, the innermost last. */
  private readonly areDirected: boolean[] = [];
  private elements: Elements = { nodes: [], directed: [], undirected: [] };
  /** The key or the edge's data that is open. */
  private key?: Key;
  private edge?: AttributedEdge & { readonly attributes: Map<string, string>; readonly isDirected: boolean };
  private text = "";

  constructor(private readonly name: string) {
    const { parser } = this;
    const addText = (text: string): void => {
      if (this.key) this.text += text;
    };
    parser.on("opentag", ({ name, attributes }) => this.open(withoutPrefix(name), attributes));
    parser.on("closetag", ({ name }) => this.close(withoutPrefix(name)));
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.on("error", ({ message }) => {
      throw this.error(`this is not sound XML (${message.replace(/^[\d:]+ |\.$/g, "")}). Fetch or export it again.`);
    });
  }

  /** Of the edges' attributes. */
  get names(): string[] {
    return [...this.keys.values()].map(({ name }) => name);
  }

  /** How many elements wait to be taken. */
  get count(): number {
    const { nodes, directed, undirected } = this.elements;
    return nodes.length + directed.length + undirected.length;
  }

  write(utf8: Uint8Array): void {
    this.parser.write(this.decoder.decode(utf8, { stream: true }));
  }

  end(): void {
    this.parser.close();
  }

  take(): Elements {
    const { elements } = this;
    this.elements = { nodes: [], directed: [], undirected: [] };
    return elements;
  }

  private open(tag: string, attributes: Attributes): void {
    const required = (name: string): string => {
      const value = attributes[name];
      if (value?.trim()) return value;
      throw this.error(`<${tag}> has no ${name}. Mend or remove it.`);
    };
    if (tag === "key" && ["edge", "all", undefined].includes(attributes.for)) {
      this.key = { name: attributes["attr.name"] ?? required("id") };
      this.keys.set(required("id"), this.key);
    } else if (tag === "graph") this.areDirected.push(attributes.edgedefault === "directed");
    else if (tag === "node") this.elements.nodes.push(required("id"));
    else if (tag === "edge") {
      const { directed } = attributes;
      const isDirected = directed === undefined ? this.areDirected.at(-1) === true : /^(true|1)$/i.test(directed);
      const ends = { source: required("source"), target: required("target") };
      this.edge = { ...ends, line: this.parser.line, attributes: new Map(), isDirected };
    } else if (tag === "data" && this.edge) this.key = this.keys.get(attributes.key);
    else if (tag === "hyperedge") throw this.error("a hyperedge has no source and target. Write it as edges.");
    this.text = "";
  }

  private close(tag: string): void {
    const { key, edge } = this;
    if (tag === "default" && key) key.fallback = this.text.trim();
    if (tag === "data" && key) edge?.attributes.set(key.name, this.text.trim());
    if (tag === "data" || tag === "key") this.key = undefined;
    if (tag === "graph") this.areDirected.pop();
    if (tag !== "edge" || !edge) return;
    for (const { name, fallback } of this.keys.values()) {
      if (fallback !== undefined && !edge.attributes.has(name)) edge.attributes.set(name, fallback);
    }
    this.elements[edge.isDirected ? "directed" : "undirected"].push(edge);
    this.edge = undefined;
  }

  private error(problem: string): InputError {
    return new InputError(this.name, `line ${this.parser.line}: ${problem}`);
  }
}

const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1);
