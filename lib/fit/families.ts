/** The names behind the codes in a result. A code is an index here, and never changes. */
export const FAMILIES = [
  "normal",
  "uniform",
  "exponential",
  "lognormal",
  "cauchy",
  "gamma",
  "geometric",
  "logistic",
  "t",
  "weibull",
  "gumbel",
  "gev",
  "pearson3",
  "logpearson3",
  "genlogistic",
] as const;
export type Family = (typeof FAMILIES)[number];

/** What `p1`, `p2` and `p3` are, as R names them. */
export const PARAMETERS: Readonly<Record<Family, readonly string[]>> = {
  normal: ["mean", "sd"],
  uniform: ["min", "max"],
  exponential: ["rate"],
  lognormal: ["meanlog", "sdlog"],
  cauchy: ["location", "scale"],
  gamma: ["shape", "rate"],
  geometric: ["prob"],
  logistic: ["location", "scale"],
  t: ["location", "scale", "df"],
  weibull: ["shape", "scale"],
  gumbel: ["location", "scale"],
  gev: ["location", "scale", "xi"],
  pearson3: ["mean", "sd", "skewness"],
  logpearson3: ["mean of log10", "sd of log10", "skewness of log10"],
  genlogistic: ["location", "scale", "k"],
};

export const STATUSES = ["fitted", "empty", "constant", "tooFew", "noCandidate"] as const;
export type Status = (typeof STATUSES)[number];

export const CRITERIA = ["error", "aic", "bic", "ks"] as const;
export type Criterion = (typeof CRITERIA)[number];

/** An item of `--types`. 4 and 10 stand for the paper's two sets. */
export type TypeName = Family | 4 | 10 | "auto";

/** Those that have no fit by maximum likelihood, and all that have one by L-moments. */
export const ONLY_BY_L_MOMENTS: readonly TypeName[] = ["pearson3", "logpearson3", "genlogistic"];
export const BY_L_MOMENTS: readonly TypeName[] = ["normal", "gamma", "gumbel", "gev", ...ONLY_BY_L_MOMENTS];
/** All that `auto` may try. The kernel narrows them point by point. */
const AUTO: readonly Family[] = [
  "normal",
  "uniform",
  "exponential",
  "lognormal",
  "gamma",
  "logistic",
  "t",
  "weibull",
  "gumbel",
  "gev",
];
const POSITIVE: readonly Family[] = ["lognormal", "gamma", "weibull", "logpearson3"];

/** The ascending codes of the families in `--types`. */
export function candidateCodes(types: readonly TypeName[]): number[] {
  const covers = (type: TypeName, code: number): boolean => {
    if (type === "auto") return AUTO.includes(FAMILIES[code]);
    return typeof type === "number" ? code < type : type === FAMILIES[code];
  };
  return [...FAMILIES.keys()].filter((code) => types.some((type) => covers(type, code)));
}

export const ZERO_MASS = ["none", "bounded", "everywhere"] as const;

/** Which points give their zeros a probability of their own. */
export function zeroMassOf({
  types,
  zeroMass,
}: {
  types: readonly TypeName[];
  zeroMass: boolean | "auto";
}): (typeof ZERO_MASS)[number] {
  if (zeroMass !== "auto") return zeroMass ? "everywhere" : "none";
  return candidateCodes(types).some((code) => POSITIVE.includes(FAMILIES[code])) ? "bounded" : "none";
}
