import { CRITERIA, FAMILIES, ONLY_BY_L_MOMENTS, type TypeName } from "../../lib/fit/families.ts";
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
      "The dimensions pooled into a point's samples. By default each file is a run, unless the files follow on in time, and in a lone array the first of realization, member, ensemble, run, number and time.",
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
  zeroBelow: number({ description: "Values below this are read as 0, as for a trace of rain." }),
  point: list(name, { description: "The columns that tell a long table's points apart." }),
  time: list(name, { description: "A table's column of dates, or its columns of year, month and day." }),
  value: text({ description: "The column of a long table that holds the samples.", placeholder: "COL" }),
  ...textOptions,
};

/** How a time axis becomes samples, in the order in which they apply. */
const timeOptions = {
  rolling: integer({
    description: "Replace each step of time by the mean of it and the N − 1 before it.",
    min: 1,
    max: 10_000,
  }),
  block: choice(["year", "season", "month"], {
    description: "Take one sample from each such block of time. Seasons start in December.",
  }),
  reduce: choice(["max", "min", "sum", "mean"], {
    description: "A block's sample. By default max. With min, gev and gumbel are fitted to the negated samples.",
  }),
  yearStart: integer({
    description: "The month in which a year starts, such as 10 for water years.",
    placeholder: "M",
    min: 1,
    max: 12,
    default: 1,
  }),
  maxMissing: number({
    description: "A block that lacks more than this share of its steps is missing. By default 0.1, and 0 for sums.",
    placeholder: "F",
    min: 0,
    max: 1,
  }),
  accumulate: integer({
    description: "Replace each block by the sum of it and the N − 1 before it.",
    min: 1,
    max: 1000,
  }),
  period: text({
    description: "Fit only these years, both included.",
    placeholder: "Y1:Y2",
    pattern: /^\d+:\d+$/,
    expects: "two years, as in 1991:2020",
  }),
  by: choice(["month", "season"], { description: "Fit each month or season apart, along a new first dimension." }),
};

const zeroMass: Option<boolean | "auto"> = {
  ...toggle({
    description:
      "Give zeros a probability of their own at every point. By default only points that zero bounds get it, and with --no-zero-mass none.",
  }),
  negation: "Fit zeros like any other sample.",
  default: "auto",
  expects: "true, false or auto",
  isValid: (value) => typeof value === "boolean" || value === "auto",
};

/** What is fitted at a point, and how the best is chosen. */
const searchOptions = {
  types: list(choice(["auto", 4, 10, ...FAMILIES], { description: "A family, or a set of them." }), {
    description: `The candidate families: auto, the paper's first 4 or 10, or any of ${FAMILIES.join(", ")}. Return periods and L-moments make gev the default.`,
    placeholder: "auto|4|10|A,B",
    default: ["auto"],
    implied: ({ returnPeriods, estimator }) => (returnPeriods || estimator === "lmoments" ? ["gev"] : undefined),
  }),
  estimator: choice(["ml", "lmoments"], {
    description: "Maximum likelihood, or L-moments, which pearson3, logpearson3 and genlogistic select.",
    default: "ml",
    implied: ({ types }) =>
      (types as TypeName[]).some((type) => ONLY_BY_L_MOMENTS.includes(type)) ? "lmoments" : undefined,
  }),
  criterion: choice(CRITERIA, {
    description:
      "What the best family has least of: histogram error, AIC, BIC or Kolmogorov-Smirnov distance. L-moments make ks the default.",
    default: "bic",
    implied: ({ estimator }) => (estimator === "lmoments" ? "ks" : undefined),
  }),
  bins: integer({
    description: "The intervals of the histogram behind the error.",
    placeholder: "L",
    min: 1,
    max: 10_000,
    default: 10,
  }),
  minSamples: integer({ description: "A point with fewer samples is not fitted.", min: 2, default: 5 }),
  zeroMass,
  shapeRange: orWord(
    list(number({ description: "A limit.", min: -0.95, max: 1 }), {
      description: "The limits of the GEV's shape under maximum likelihood. By default they widen with the samples.",
      needs: { types: ["auto", "gev"], estimator: ["ml"] },
    }),
    "auto",
  ),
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
    description: "Seeds the choice of points to train on and to sample, and the bootstrap.",
    min: 0,
    max: 2 ** 32 - 1,
    default: 0,
  }),
});

const partitionSize = integer({ description: "The most points in one task. It never changes the result.", min: 1 });

export const fitOptions = {
  ...inputOptions,
  ...timeOptions,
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
    description: "Lines of the grid in one window. By default all or, with grouping, as many as hold 2^32 samples.",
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
  returnPeriods: list(number({ description: "A number of years.", above: 1, max: 1e9 }), {
    description:
      "Map the levels that are passed once in so many years. Shorter steps of time are reduced to yearly maxima.",
  }),
  confidence: number({
    description: "Map the ends of this confidence band around every quantile and return level.",
    placeholder: "C",
    above: 0,
    below: 1,
  }),
  resamples: integer({
    description: "The bootstrap's resamples at each point.",
    min: 20,
    max: 100_000,
    default: 500,
    needs: { confidence: [true] },
  }),
  standardize: toggle({ description: "Write the normal score of every block under its point's fit, as for the SPI." }),
  ...treeOptions({ method: ["ml", "grouping+ml", "reuse+ml"] }, [{ method: ["baseline"] }]),
  partitionSize,
};

function asksForTree(values: Readonly<Record<string, unknown>>): boolean {
  return Object.entries(treeOptions({})).some(([name, option]) => option.needs && values[name] !== option.default);
}

export const surveyOptions = {
  ...inputOptions,
  ...timeOptions,
  ...searchOptions,
  sliceDim: text({ description: "The dimension that is sliced. By default, the grid's first.", placeholder: "DIM" }),
  rate: number({ description: "The share of each slice's points to sample.", above: 0, max: 1, default: 0.1 }),
  sampler: choice(["random", "kmeans"], {
    description: "Draw the points at random, or take one from each cluster of mean and sd.",
    default: "random",
  }),
  classify: choice(["tree", "fit"], {
    description: "Whether a decision tree or the full search names a sampled point's family.",
    default: "fit",
    implied: (values) => (asksForTree(values) ? "tree" : undefined),
  }),
  ...treeOptions({ classify: ["tree"] }),
  partitionSize,
};

export type InputOptions = Values<typeof inputOptions>;
export type FitOptions = Values<typeof fitOptions>;
export type SurveyOptions = Values<typeof surveyOptions>;
/** What both commands have. */
export type CommonOptions = Pick<FitOptions, keyof FitOptions & keyof SurveyOptions>;
