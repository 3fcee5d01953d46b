/** What each input format is turned into. */

import type { ArrayInput, OpenDataset } from "../../../../lib/formats/open-dataset.ts";
import type { InputAccess, InputFile, Scratch } from "../../../runtime/stage.ts";
import type { CommonOptions } from "../../options.ts";

export type Member = ArrayInput<InputFile> & { readonly index: number };

export interface Access extends InputAccess<CommonOptions> {
  /** Holds the parsed tables. Without it only a table's head is read, and its rows are an estimate. */
  readonly scratch?: Scratch;
  /** Set where guesses are recorded. */
  assume?(sentence: string): void;
}

export interface Contents extends OpenDataset {
  /** Where the format keeps its runs, if it has no names to tell. */
  readonly runDimension?: string;
}
