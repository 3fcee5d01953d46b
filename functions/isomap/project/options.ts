import { path, type Values } from "../../runtime/options.ts";
import { textOptions } from "../../shared/text-options.ts";
import { partitionSize, pointOptions } from "../points/options.ts";

export const projectOptions = {
  model: path({
    description: "The output of isomap, or its model folder. Required.",
    placeholder: "ISOMAP_OUT",
    accepts: (name) => /\/model\.json$|(?<!\/embedding)\.npy$/.test(name),
  }),
  id: pointOptions.id,
  label: pointOptions.label,
  missing: pointOptions.missing,
  array: pointOptions.array,
  ...textOptions,
  partitionSize,
};

export type ProjectOptions = Values<typeof projectOptions>;
