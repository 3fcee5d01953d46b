/** The indices into the lists of `../families.ts`. */

export enum Family {
  Normal,
  Uniform,
  Exponential,
  Lognormal,
  Cauchy,
  Gamma,
  Geometric,
  Logistic,
  T,
  Weibull,
  Gumbel,
  Gev,
  Pearson3,
  LogPearson3,
  GenLogistic,
  Count,
}

export enum Status {
  Fitted,
  Empty,
  Constant,
  TooFew,
  NoCandidate,
}

export enum Criterion {
  Error,
  Aic,
  Bic,
  Ks,
}

export enum ZeroMass {
  None,
  Bounded,
  Everywhere,
}

export function parameterCount(family: Family): i32 {
  if (family === Family.Exponential || family === Family.Geometric) return 1;
  return family === Family.T || family >= Family.Gev ? 3 : 2;
}
