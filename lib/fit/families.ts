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
};

export const STATUSES = ["fitted", "empty", "constant", "tooFew", "noCandidate"] as const;
export type Status = (typeof STATUSES)[number];

export const CRITERIA = ["error", "aic", "bic", "ks"] as const;
export type Criterion = (typeof CRITERIA)[number];

/** The ascending codes of the families in `--types`, where 4 and 10 stand for the paper's two sets. */
export function candidateCodes(types: readonly (Family | 4 | 10)[]): number[] {
  const isNamed = (family: Family, code: number): boolean =>
    types.some((type) => (typeof type === "number" ? code < type : type === family));
  return FAMILIES.flatMap((family, code) => (isNamed(family, code) ? [code] : []));
}
