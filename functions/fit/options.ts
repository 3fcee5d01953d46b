import { CRITERIA, FAMILIES } from "../../lib/fit/families.ts";
import {
  type Condition,
  choice,
  integer,
  list,
  number,
  type Option,
  orWord,
  partOf,
  path,
  text,
  toggle,
  type Values,
} from "../runtime/options.ts";
import { textOptions } from "../shared/text-options.ts";

const name = text({ description: "A name.", pattern: /./, expects: "a name" });

const marker = number({
  description: "One more stored value that means missing. With none, no value is guessed to mean that.",
  placeholder: "V|none",
});
const nodata: Option<number | "none" | undefined> = {
  ...marker,
  expects: "a number or none",
  isValid: (value) => value === "none" || marker.isValid(value),
};

/** Which samples there are, and on what grid. */
const inputOptions = {
  variable: text({
    description: "The variable to read. By default, the only data variable that has the most dimensions.",
    placeholder: "NAME",
  }),
  runDim: list(name, {
    description:
      "The dimensions pooled into a point's samples. By default each file is a run, and in a lone array the first of realization, member, ensemble, run, number and time.",
  }),
  select: list(
    text({
      description: "A part of one dimension.",
      placeholder: "DIM=I|DIM=A:B",
      pattern: /^.+=\d+(:\d+)?$/,
      expects: "DIM=I or DIM=A:B",
    }),
    {
      description: "Read only index I, or A up to but not including B, of a grid dimension. Indices start at 0.",
      repeats: true,
    },
  ),
  shape: list(integer({ description: "A length.", min: 1 }), {
    description: "The shape of one raw binary file, in C order.",
  }),
  dtype: choice(
    ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float16", "float32", "float64"],
    {
      description: "The number type of a raw file.",
      placeholder: "TYPE",
      default: "float32",
      needs: { shape: [true] },
    },
  ),
  byteOrder: choice(["little", "big"], {
    description: "The byte order of a raw file.",
    default: "little",
    needs: { shape: [true] },
  }),
  nodata,
  ...textOptions,
};

/** What is fitted at a point, and how the best is chosen. */
const searchOptions = {
  types: list(choice([4, 10, ...FAMILIES], { description: "A family, or one of the paper's sets." }), {
    description: `The candidate families: the first 4, the first 10, or any of ${FAMILIES.join(", ")}.`,
    placeholder: "4|10|A,B",
    default: [10],
  }),
  criterion: choice(CRITERIA, {
    description: "What the best family has least of: histogram error, AIC, BIC or Kolmogorov-Smirnov distance.",
    default: "error",
  }),
  bins: integer({
    description: "The intervals of the histogram behind the error.",
    placeholder: "L",
    min: 1,
    max: 10_000,
    default: 10,
  }),
  minSamples: integer({ description: "A point with fewer samples is not fitted.", min: 2, default: 5 }),
  zeroMass: toggle({ description: "Give zeros a probability of their own, and fit the other samples." }),
};

const training = (usesTree: Condition): Condition => ({ ...usesTree, model: [false] });

/** `usesTree` says when the command has a decision tree. `learns` says when else it picks points to learn from. */
const treeOptions = (usesTree: Condition, learns: readonly Condition[] = []) => ({
  model: path({
    description: "The model.json of an earlier run, to use in place of training a tree.",
    needs: usesTree,
  }),
  trainFrom: path({
    description: "The output folder of an earlier baseline run, whose fits the tree learns from.",
    placeholder: "OUT",
    needs: training(usesTree),
    accepts: (file) => /(^|\/)examples\/part-[^/]*\.parquet$/.test(file),
  }),
  trainPoints: integer({
    description: "The most points that get a full search to train the tree.",
    min: 10,
    max: 1_000_000,
    default: 25_000,
    needs: [training(usesTree), ...learns],
  }),
  treeFeatures: choice(["shape", "moments"], {
    description:
      "What the tree sees: mean and sd as in the paper (moments), or also their ratio, skewness and kurtosis.",
    default: "shape",
    needs: training(usesTree),
  }),
  treeDepth: orWord(
    integer({ description: "The tree's greatest depth.", min: 1, max: 30, needs: training(usesTree) }),
    "auto",
  ),
  treeBins: orWord(
    integer({
      description: "The intervals that a feature is cut into to find splits.",
      min: 2,
      max: 256,
      needs: training(usesTree),
    }),
    "auto",
  ),
  seed: integer({
    description: "Seeds the choice of points to train on and to sample.",
    min: 0,
    max: 2 ** 32 - 1,
    default: 0,
  }),
});

const partitionSize = integer({ description: "The most points in one task. It never changes the result.", min: 1 });

export const fitOptions = {
  ...inputOptions,
  ...searchOptions,
  method: choice(["baseline", "grouping", "reuse", "ml", "grouping+ml", "reuse+ml"], {
    description:
      "baseline tries every family everywhere. grouping shares fits between like points of a window, reuse across windows. ml fits only the family that a decision tree names.",
    placeholder: "METHOD",
    default: "baseline",
  }),
  groupBy: choice(["samples", "moments"], {
    description: "What like points share: all their samples (exact), or mean and sd (the paper's, approximate).",
    default: "samples",
    ...partOf({ method: ["grouping", "reuse", "grouping+ml", "reuse+ml"] }),
  }),
  window: integer({
    description: "Lines of the grid in one window. By default, as many as hold 2^32 samples.",
    min: 1,
  }),
  maxError: number({
    description: "A bound on the average error. A point that a shortcut leaves above it gets the full search.",
    placeholder: "E",
    min: 0,
  }),
  quantiles: list(number({ description: "A probability.", above: 0, below: 1 }), {
    description: "The probabilities whose quantiles are mapped.",
    default: [0.05, 0.5, 0.95],
  }),
  exceed: list(number({ description: "A threshold." }), {
    description: "The thresholds whose probability of being exceeded is mapped.",
  }),
  ...treeOptions({ method: ["ml", "grouping+ml", "reuse+ml"] }, [{ method: ["baseline"] }]),
  partitionSize,
};

export const surveyOptions = {
  ...inputOptions,
  ...searchOptions,
  sliceDim: text({ description: "The dimension that is sliced. By default, the grid's first.", placeholder: "DIM" }),
  rate: number({ description: "The share of each slice's points to sample.", above: 0, max: 1, default: 0.1 }),
  sampler: choice(["random", "kmeans"], {
    description: "Draw the points at random, or take one from each cluster of mean and sd.",
    default: "random",
  }),
  classify: choice(["tree", "fit"], {
    description: "Whether a decision tree or the full search names a sampled point's family.",
    default: "tree",
  }),
  ...treeOptions({ classify: ["tree"] }),
  partitionSize,
};

export type InputOptions = Values<typeof inputOptions>;
export type FitOptions = Values<typeof fitOptions>;
export type SurveyOptions = Values<typeof surveyOptions>;
/** What both commands have. */
export type CommonOptions = Pick<FitOptions, keyof FitOptions & keyof SurveyOptions>;
