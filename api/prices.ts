/** AWS list prices in US dollars, for us-east-1 in December 2026. */
export const PRICES = {
  asOf: "us-east-1, December 2026",
  stateTransition: 0.025 / 1000,
  /** On Arm, which the stack deploys. */
  lambdaGibibyteSecond: 0.0000133334,
  lambdaCall: 0.2 / 1e6,
  /** A PUT or a LIST. */
  s3Write: 0.005 / 1000,
  s3Read: 0.0004 / 1000,
} as const;
