/** Before an update claims an output: whether it may keep anything that is there. */
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../../lib/errors.ts";
import { findWholeJson } from "../../../lib/store/objects.ts";
import type { Store } from "../../../lib/store/store.ts";
import { BUILD } from "../build.ts";
import { type Claim, isFinished, ownerOf } from "../claim.ts";
import { RESULT_KEY } from "../layout.ts";
import { flagOf } from "../options.ts";
import type { ResolvedRequest } from "../request.ts";
import type { Result } from "../result.ts";
import { inspectResult } from "./damage.ts";

/** Whether the output holds a whole result that this build made with these options. Refuses to change its options. */
export async function canBuildOn(
  out: Store,
  held: Claim | undefined,
  request: ResolvedRequest,
  { out: shown, overwrite }: { readonly out: string; readonly overwrite: boolean },
): Promise<boolean> {
  const owner = ownerOf(held);
  if (!owner) return false;
  const refuseUnlessOverwriting = (problem: string): false => {
    if (overwrite) return false;
    throw new InputError(shown, `${problem}, or add --overwrite to make all of it again.`);
  };
  const command = owner.command ?? (await findWholeJson<Result>(out, RESULT_KEY))?.job;
  if (command !== request.command) {
    return refuseUnlessOverwriting(`holds no result of sheaf ${request.command} to update. Choose another --out`);
  }
  if (owner.build !== BUILD) return false;
  const changed = Object.keys(request.storedOptions).find(
    (name) =>
      !request.update?.mayDiffer.includes(name) &&
      !isDeepStrictEqual(owner.options?.[name], request.storedOptions[name]),
  );
  if (changed !== undefined) {
    const earlier = JSON.stringify(owner.options?.[changed]) ?? "left out";
    return refuseUnlessOverwriting(
      `--update needs the earlier run's options, and there ${flagOf(changed)} was ${earlier}. Give the same`,
    );
  }
  if (!(await isFinished(out, owner))) return false;
  const { damage, edited } = await inspectResult(out, owner.attempt);
  if (edited !== undefined) return refuseUnlessOverwriting(`${edited} has changed since it was written. Remove it`);
  return damage === undefined;
}
