/** CART with the Gini index, on features cut at their quantiles, as Spark's MLlib does it for the paper. */
import { FAMILIES } from "../families.ts";
import { FEATURES, type TreeNode } from "./model.ts";

export interface Examples {
  /** `FEATURES.length` for each example. */
  readonly features: Float64Array;
  /** The family that the full search chose. */
  readonly labels: Uint8Array;
}

/** A grown tree. Every node knows its commonest family, so the tree can be cut at any depth. */
export interface Branch {
  readonly label: number;
  readonly split?: {
    readonly feature: number;
    readonly threshold: number;
    readonly left: Branch;
    readonly right: Branch;
  };
}

interface Binned {
  readonly thresholds: Float64Array;
  /** For each example, how many thresholds lie below it. */
  readonly bins: Uint8Array;
}

const CLASSES = FAMILIES.length;
const LEAST_IN_LEAF = 3;

/** Uses the first `featureCount` features. It costs examples × features × depth. */
export function grow({ features, labels }: Examples, featureCount: number, bins: number, depth: number): Branch {
  const columns = Array.from({ length: featureCount }, (_, feature) => binFeature(features, feature, bins));
  const counts = new Uint32Array(bins * CLASSES);
  const branch = (members: Uint32Array, levels: number): Branch => {
    const totals = new Float64Array(CLASSES);
    for (let i = 0; i < members.length; i++) totals[labels[members[i]]]++;
    const label = totals.indexOf(Math.max(...totals));
    if (levels === 0 || totals[label] === members.length) return { label };
    let best = { purity: sumOfSquares(totals) / members.length + 1e-9, feature: -1, bin: 0 };
    for (const [feature, column] of columns.entries()) {
      counts.fill(0);
      for (let i = 0; i < members.length; i++) counts[column.bins[members[i]] * CLASSES + labels[members[i]]]++;
      const cut = purestCut(counts, column.thresholds.length, totals, members.length);
      if (cut.purity > best.purity) best = { ...cut, feature };
    }
    if (best.feature < 0) return { label };
    const column = columns[best.feature];
    const leftCount = moveLeft(members, column.bins, best.bin);
    const left = branch(members.subarray(0, leftCount), levels - 1);
    const right = branch(members.subarray(leftCount), levels - 1);
    return { label, split: { feature: best.feature, threshold: column.thresholds[best.bin], left, right } };
  };
  return branch(Uint32Array.from(labels.keys()), depth);
}

function binFeature(features: Float64Array, feature: number, bins: number): Binned {
  const values = new Float64Array(features.length / FEATURES.length);
  for (let i = 0; i < values.length; i++) values[i] = features[i * FEATURES.length + feature];
  const sorted = values.toSorted();
  const cuts = new Set<number>();
  for (let bin = 1; bin < bins; bin++) {
    const rank = Math.floor((bin * sorted.length) / bins);
    const middle = sorted[rank - 1] / 2 + sorted[rank] / 2;
    if (Number.isFinite(middle)) cuts.add(middle);
  }
  const thresholds = Float64Array.from(cuts);
  const binned = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    for (let step = 128; step > 0; step >>= 1) {
      if (binned[i] + step <= thresholds.length && !(values[i] <= thresholds[binned[i] + step - 1])) binned[i] += step;
    }
  }
  return { thresholds, bins: binned };
}

function sumOfSquares(counts: Float64Array): number {
  return counts.reduce((sum, count) => sum + count * count, 0);
}

/** The weighted Gini index is least where Σ left² / |left| + Σ right² / |right| is greatest. */
function purestCut(
  counts: Uint32Array,
  cuts: number,
  totals: Float64Array,
  size: number,
): { purity: number; bin: number } {
  const left = new Float64Array(CLASSES);
  const best = { purity: 0, bin: 0 };
  let leftSize = 0;
  let leftSquares = 0;
  let rightSquares = sumOfSquares(totals);
  for (let bin = 0; bin < cuts && size - leftSize > LEAST_IN_LEAF; bin++) {
    for (let label = 0; label < CLASSES; label++) {
      const moved = counts[bin * CLASSES + label];
      if (moved === 0) continue;
      leftSquares += moved * (2 * left[label] + moved);
      rightSquares -= moved * (2 * (totals[label] - left[label]) - moved);
      left[label] += moved;
      leftSize += moved;
    }
    if (Math.min(leftSize, size - leftSize) < LEAST_IN_LEAF) continue;
    const purity = leftSquares / leftSize + rightSquares / (size - leftSize);
    if (purity <= best.purity) continue;
    best.purity = purity;
    best.bin = bin;
  }
  return best;
}

/** Moves the members in bins up to `last` to the front, and returns how many they are. */
function moveLeft(members: Uint32Array, bins: Uint8Array, last: number): number {
  let count = 0;
  for (let i = 0; i < members.length; i++) {
    const member = members[i];
    if (bins[member] > last) continue;
    members[i] = members[count];
    members[count++] = member;
  }
  return count;
}

/** The tree down to `depth`, root first, without the splits whose two sides agree. */
export function cutAt(root: Branch, depth: number): TreeNode[] {
  const nodes: TreeNode[] = [];
  const add = ({ label, split }: Branch, levels: number): number => {
    const index = nodes.push({ type: FAMILIES[label] }) - 1;
    if (!split || levels === 0) return index;
    const [left, right] = [add(split.left, levels - 1), add(split.right, levels - 1)];
    const [a, b] = [nodes[left], nodes[right]];
    if ("type" in a && "type" in b && a.type === b.type) nodes.splice(index, 3, a);
    else nodes[index] = { feature: FEATURES[split.feature], threshold: split.threshold, left, right };
    return index;
  };
  add(root, depth);
  return nodes;
}
