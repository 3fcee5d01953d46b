/** Which way the edges of a list run. */
import { buildGraph } from "./build.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import type { Edges } from "./types.ts";

/** What the comments above a list say. */
export type Declaration = "directed" | "undirected" | "bipartite";

const DECLARATIONS: Readonly<Record<Declaration, RegExp>> = {
  directed: /^(#\s*Directed graph|%\s*asym)\b/im,
  undirected: /^(#\s*Undirected graph|%\s*sym)\b/im,
  bipartite: /^%\s*bip\b/im,
};

/** As SNAP and KONECT write it, in the comments that open `text`. */
export function declarationIn(text: string): Declaration | undefined {
  const comments = text.slice(0, /^[^#%\s]/m.exec(text)?.index);
  return (Object.keys(DECLARATIONS) as Declaration[]).find((name) => DECLARATIONS[name].test(comments));
}

/** The share of the distinct edges whose reverse is listed too. */
export function reciprocity(vertices: number, parts: readonly Edges[]): number {
  const arcs = buildGraph(vertices, parts, true).targets.length;
  const pairs = buildGraph(vertices, parts, false).targets.length / 2;
  return arcs === 0 ? 0 : (2 * (arcs - pairs)) / arcs;
}

/** About one in `step` of the pairs of vertices, each with all its edges. */
export function samplePairs(edges: Edges, step: number): Edges {
  if (step <= 1) return edges;
  const { sources, targets, weights } = edges;
  const sample = new EdgeBuffer();
  for (let e = 0; e < sources.length; e++) {
    const hash = Math.imul(sources[e] + targets[e], 0x9e3779b1) + Math.imul(sources[e] ^ targets[e], 0x85ebca6b);
    if ((hash >>> 8) % step === 0) sample.add(sources[e], targets[e], weights[e]);
  }
  return sample.edges();
}

export function reversed({ sources, targets, weights }: Edges): Edges {
  return { sources: targets, targets: sources, weights };
}
