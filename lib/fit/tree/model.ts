/** The decision tree that names a point's family from its moments, and its form in `model.json`. */
import { InputError } from "../../errors.ts";
import { FAMILIES, type Family } from "../families.ts";
import { COLUMN } from "../rows.ts";

export const FEATURES = ["mean", "sd", "meanOverSd", "skewness", "kurtosis"] as const;
export type Feature = (typeof FEATURES)[number];

/** A feature at or below the threshold goes left. */
export type TreeNode =
  | { readonly feature: Feature; readonly threshold: number; readonly left: number; readonly right: number }
  | { readonly type: Family };

export function writeFeatures(rows: Float64Array, row: number, features: Float64Array, at: number): void {
  features[at] = rows[row + COLUMN.fittedMean];
  features[at + 1] = rows[row + COLUMN.fittedSd];
  features[at + 2] = features[at] / features[at + 1];
  features[at + 3] = rows[row + COLUMN.skewness];
  features[at + 4] = rows[row + COLUMN.kurtosis];
}

export class Tree {
  /** Per node: the feature or −1, the threshold or the family, and the two children. */
  private readonly table: Float64Array;
  private readonly features = new Float64Array(FEATURES.length);

  constructor(nodes: readonly TreeNode[]) {
    this.table = Float64Array.from(
      nodes.flatMap((node) =>
        "type" in node
          ? [-1, FAMILIES.indexOf(node.type), 0, 0]
          : [FEATURES.indexOf(node.feature), node.threshold, node.left, node.right],
      ),
    );
  }

  classify(features: Float64Array, at: number): number {
    const { table } = this;
    let node = 0;
    while (table[node] >= 0) node = 4 * table[node + (features[at + table[node]] <= table[node + 1] ? 2 : 3)];
    return table[node + 1];
  }

  classifyRow(row: Float64Array): number {
    writeFeatures(row, 0, this.features, 0);
    return this.classify(this.features, 0);
  }
}

/** The most splits between the root and a leaf, or −1 if two branches lead to one node. */
export function depthOf(nodes: readonly TreeNode[]): number {
  const reached = new Set<number>();
  let depth = -1;
  for (let level = [0]; level.length > 0; depth++) {
    for (const index of level) {
      if (reached.has(index)) return -1;
      reached.add(index);
    }
    level = level.map((index) => nodes[index]).flatMap((node) => ("type" in node ? [] : [node.left, node.right]));
  }
  return depth;
}

export function parseModel(file: string, text: string): TreeNode[] {
  const refuse = (problem: string): never => {
    throw new InputError(file, `${problem} Give the model.json of a run with --method ml.`);
  };
  let nodes: unknown;
  try {
    nodes = JSON.parse(text)?.nodes;
  } catch {
    refuse("it is not JSON.");
  }
  if (!Array.isArray(nodes) || nodes.length === 0) return refuse('it has no list of "nodes".');
  const isChild = (index: number): boolean => Number.isInteger(index) && index >= 0 && index < nodes.length;
  const parsed = nodes.map((node, index): TreeNode => {
    const { type, feature, threshold, left, right } = node ?? {};
    if (type !== undefined) {
      return FAMILIES.includes(type) ? { type } : refuse(`node ${index} has a type outside ${FAMILIES.join(", ")}.`);
    }
    if (!FEATURES.includes(feature)) refuse(`node ${index} has neither a type nor one of ${FEATURES.join(", ")}.`);
    if (!Number.isFinite(threshold)) refuse(`the threshold of node ${index} is not a number.`);
    if (!isChild(left) || !isChild(right)) refuse(`a child of node ${index} is not the index of a node.`);
    return { feature, threshold, left, right };
  });
  if (depthOf(parsed) < 0) refuse("its nodes are not a tree: one is reached twice.");
  return parsed;
}
