/** Points in memory: `values` holds one point after another, `dimensions` numbers each. */
export interface Points {
  readonly values: Float64Array;
  readonly dimensions: number;
}

/** How raw values become distances. It is fixed by the fitted points, and stored in the model. */
export interface Space {
  readonly metric: "euclidean" | "cosine";
  /** With `--scale standard`: each column's mean, and its population deviation or 1. */
  readonly scaling?: { readonly centre: Float64Array; readonly spread: Float64Array };
}

/** Which column is what. It is stored in the model, so that new points are read as the fitted ones were. */
export interface ColumnChoice {
  /** Whether the names came from the file, and not from the columns' positions. */
  readonly named: boolean;
  readonly features: readonly string[];
  readonly id?: string;
  readonly labels: readonly string[];
}
