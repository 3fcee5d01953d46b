/** The table of the leading features. */
import type { MeshReportData } from "../../lib/mesh/sketch/data.ts";
import type { RankedFeature } from "../../lib/mesh/sketch/ranking.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { element, section, table } from "../kit/dom.ts";
import type { Threshold } from "./threshold.ts";

const LISTED = 15;

export function featureSection(
  { ranking, counts }: NonNullable<MeshReportData["features"]>,
  field: string,
  threshold: Threshold,
  onChoose?: (feature: RankedFeature) => void,
): HTMLElement {
  const place = element("div", "");
  const columns: Record<string, (feature: RankedFeature) => string> = {
    Kind: ({ kind }) => kind,
    Vertex: ({ vertex }) => String(vertex),
    Value: ({ value }) => formatNumber(value, 5),
    Persistence: ({ persistence }) => (persistence === null ? "∞" : formatNumber(persistence, 4)),
    Parent: ({ parent }) => (parent < 0 ? "none" : String(parent)),
    Volume: ({ volume }) => formatNumber(volume, 4),
    Integral: ({ integral }) => formatNumber(integral, 4),
  };
  threshold.watch((least) => {
    const rows = ranking.filter(({ persistence }) => (persistence ?? Infinity) >= least);
    place.replaceChildren(table(rows.slice(0, LISTED), columns, onChoose));
  });
  const note =
    `The leading ones of the ${formatCount(counts.minimum + counts.maximum)} extrema of ${field} that are kept. ` +
    "Choose --min-persistence in a gap between two of them. Each region then takes in the noise round it.";
  return section("Features", note, place);
}
