/** Chooses a tree's depth and bins, and measures it, on points that it has not seen (the paper's §6.3.1). */
import { type Criterion, FAMILIES } from "../families.ts";
import { cutAt, type Examples, grow } from "./cart.ts";
import { depthOf, FEATURES, Tree, type TreeNode } from "./model.ts";

export interface HeldOut extends Examples {
  /** For each example, the histogram error of every family, and NaN where one is no eligible candidate. */
  readonly errors: Float64Array;
}

export interface TreeSettings {
  readonly treeFeatures: "shape" | "moments";
  readonly treeDepth: number | "auto";
  readonly treeBins: number | "auto";
  readonly criterion: Criterion;
}

/** Both are null if no held-out point could be fitted. */
export interface TreeQuality {
  /** The share of held-out points that end with another family than the full search's. */
  readonly wrongRate: number | null;
  /** What that adds to their average error. */
  readonly extraError: number | null;
}

export interface TreeSummary extends TreeQuality {
  readonly depth: number;
  /** Null for a tree that was read from a file. */
  readonly bins: number | null;
}

const AUTO_DEPTHS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12];
const AUTO_BINS = [16, 64, 256];
const UNMEASURED_DEPTH = 5;

/** Of equally good trees, the one with the fewest bins and then the least depth. */
export function learn(
  examples: Examples,
  heldOut: HeldOut,
  { treeFeatures, treeDepth, treeBins, criterion }: TreeSettings,
): { nodes: TreeNode[]; summary: TreeSummary } {
  const depths = treeDepth !== "auto" ? [treeDepth] : heldOut.labels.length > 0 ? AUTO_DEPTHS : [UNMEASURED_DEPTH];
  const trees = (treeBins === "auto" ? AUTO_BINS : [treeBins]).flatMap((bins) => {
    const root = grow(examples, treeFeatures === "shape" ? FEATURES.length : 2, bins, Math.max(...depths));
    return depths.map((depth) => {
      const nodes = cutAt(root, depth);
      return { nodes, summary: { ...measure(nodes, heldOut), depth: depthOf(nodes), bins } };
    });
  });
  // Under another criterion the right family may well have the larger error.
  const cost = ({ wrongRate, extraError }: TreeQuality): number =>
    (criterion === "error" ? extraError : wrongRate) ?? 0;
  return trees.reduce((best, tree) => (cost(tree.summary) < cost(best.summary) ? tree : best));
}

export function measure(nodes: readonly TreeNode[], { features, labels, errors }: HeldOut): TreeQuality {
  if (labels.length === 0) return { wrongRate: null, extraError: null };
  const tree = new Tree(nodes);
  let wrong = 0;
  let extra = 0;
  for (let i = 0; i < labels.length; i++) {
    const named = tree.classify(features, i * FEATURES.length);
    const error = errors[i * FAMILIES.length + named];
    // A family that is not eligible leads to the full search.
    if (named === labels[i] || Number.isNaN(error)) continue;
    wrong++;
    extra += error - errors[i * FAMILIES.length + labels[i]];
  }
  return { wrongRate: wrong / labels.length, extraError: extra / labels.length };
}
