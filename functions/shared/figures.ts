/** The kinds of figure in the descriptions that planners take. */
import * as z from "zod/mini";

export const count = z.int().check(z.gte(1));
export const countOrNone = z.int().check(z.gte(0));
export const positive = z.number().check(z.gt(0));
export const positiveOrNone = z.number().check(z.gte(0));
