/** What the options' methods are made of. */
import type { FitOptions, SurveyOptions } from "./options.ts";

export function usesTree(options: FitOptions | SurveyOptions): boolean {
  return "method" in options ? options.method.endsWith("ml") : options.classify === "tree";
}

export const reuses = ({ method }: FitOptions): boolean => method.startsWith("reuse");

export const groups = (options: FitOptions): boolean => options.method.startsWith("grouping") || reuses(options);
