/** The exports of `sheaf/cdk`. Each is a promise to later releases, and is named in scripts/construct.ts too. */
export type { Place } from "./places.ts";
export type { SheafProps, SheafTrigger } from "./props.ts";
export { Sheaf } from "./sheaf.ts";
