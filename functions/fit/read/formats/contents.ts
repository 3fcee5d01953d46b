/** What each input format is turned into. */

import type { ArrayInput, OpenDataset } from "../../../../lib/formats/open-dataset.ts";
import type { InputAccess, InputFile, Scratch } from "../../../runtime/stage.ts";
import type { CommonOptions } from "../../options.ts";

export type Member = ArrayInput<InputFile> & { readonly index: number };

export interface Access extends InputAccess<CommonOptions> {
  /** Holds the parsed tables. A forecast has none. */
  readonly scratch?: Scratch;
  /** Set where guesses are recorded. */
  assume?(sentence: string): void;
}

export interface Contents extends OpenDataset {
  /** Where the format keeps its runs, if it has no names to tell. */
  readonly runDimension?: string;
  /** Why a table's times are no dates, and the way out. */
  readonly dateProblem?: string;
  /** Set if each station has a longer step than all their dates together, in days. */
  readonly step?: number;
}
