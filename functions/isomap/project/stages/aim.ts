import { InputError } from "../../../../lib/errors.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Step } from "../../../runtime/stage.ts";
import { keys } from "../../embed/state.ts";
import type { PointSet } from "../../points/state.ts";
import type { ProjectOptions } from "../options.ts";
import type { Aimed, Opened } from "../state.ts";

const aim: Step<ProjectOptions, Opened & { readonly read: PointSet }, Aimed> = {
  async run({ read: input, base, k }, { foresee }) {
    if (input.points === 0) throw new InputError(undefined, `None of the ${formatCount(input.rows)} rows is usable.`);
    await foresee({ rows: input.points });
    const queries = { set: input, from: 0, to: input.points };
    return { input, search: { key: keys.hops, k, base: { set: base, from: 0, to: base.points }, queries } };
  },
};
export default aim;
