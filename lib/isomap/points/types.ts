/** Points in memory: `values` holds one point after another, `dimensions` numbers each. */
export interface Points {
  readonly values: Float64Array;
  readonly dimensions: number;
}

export type Metric = "euclidean" | "cosine" | "correlation" | "haversine";

/** How raw values become distances. It is fixed by the fitted points, and stored in the model. */
export interface Space {
  readonly metric: Metric;
  /** With `haversine`: which of the two features is the latitude. */
  readonly latitudeAxis?: number;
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
  /** The label that `--trajectory` names, as the file spells it. */
  readonly trajectory?: string;
}

/** What a label's column holds. It is `text` as soon as one cell in any file is no number. */
export type LabelKind = "bool" | "integer" | "real" | "text";

export interface Label {
  readonly name: string;
  readonly kind: LabelKind;
  /** Numbers unless it is `text`, with NaN where one is missing. */
  readonly values: readonly (string | null)[] | Float64Array;
}

/** What is carried along for a run of rows. */
export interface Rows {
  /** How many usable rows come before them. */
  readonly firstPoint: number;
  readonly usable: Uint8Array;
  readonly ids?: readonly string[];
  readonly labels: readonly Label[];
}
