import type { Submission } from "../functions/runtime/submit.ts";

export const NOTICES: Readonly<Record<Submission["status"], string | undefined>> = {
  new: undefined,
  resumed: "Resuming an unfinished run. Its finished work is kept.",
  restarted: "The unfinished run's working data is gone, so it starts afresh.",
  finished: "This run has finished already. Add --overwrite to run it again.",
};
