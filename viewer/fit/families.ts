/** What both reports say and show of the families. */
import { type Criterion, FAMILIES, type Family, type Status } from "../../lib/fit/families.ts";
import { formatNumber } from "../../lib/units.ts";
import { CLASSES, classKey } from "../kit/colour.ts";
import { type Child, caution, element } from "../kit/dom.ts";

export const REASONS: Readonly<Record<Status, string>> = {
  fitted: "fitted",
  empty: "without samples",
  constant: "with equal samples",
  tooFew: "with too few samples",
  noCandidate: "that no candidate suits",
};

export const colourOf = (family: Family): string => CLASSES[FAMILIES.indexOf(family)];

export const percent = (share: number): string => `${formatNumber(100 * share, 3)}%`;

export const familyKey = (families: readonly Family[]): HTMLElement => classKey(families, colourOf);

export function criterionCaution(criterion: Criterion): Child {
  if (criterion !== "error" && criterion !== "ks") return undefined;
  const measure = criterion === "ks" ? "Kolmogorov-Smirnov distance" : "histogram error";
  return caution(
    `Families were chosen by the ${measure}, which does not charge for parameters, so a flexible family often wins by chance. `,
    "Of points with 1,000 normal samples, the histogram error calls only about a third normal. To tell which family made the data, use ",
    element("code", "", "--criterion bic"),
    ".",
  );
}
