/** The persistence diagram, the number of pairs above each threshold, and the pairs that last longest. */
import { dot, line, ruleY, text } from "@observablehq/plot";
import type { MeshReportData } from "../../lib/mesh/sketch/data.ts";
import type { KeptPair } from "../../lib/mesh/sketch/features.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart } from "../kit/chart.ts";
import { CLASSES } from "../kit/colour.ts";
import { figure, gallery, section, table } from "../kit/dom.ts";
import { COUNT_FLOOR, countAxis } from "./axes.ts";
import { lifetimeOf } from "./marks.ts";
import type { Threshold } from "./threshold.ts";

type Persistence = NonNullable<MeshReportData["persistence"]>;

const KINDS = ["Component", "Tunnel", "Cavity"];
const COLOUR = { domain: KINDS, range: CLASSES.slice(0, 3), legend: true };
const HEIGHT = 380;
const LISTED = 10;

export function persistenceSections(
  persistence: Persistence,
  field: string,
  threshold: Threshold,
): (HTMLElement | false)[] {
  const { pairs, count, minPersistence, lifetimes, isSuperlevel } = persistence;
  const note = [
    `As the level of ${field} ${isSuperlevel ? "falls" : "rises"}, each component, tunnel and cavity of the region ${isSuperlevel ? "above" : "below"} it is born and dies.`,
    "Pairs far from the diagonal are features, and those near it are noise.",
    pairs.length < count &&
      `The diagram has the ${formatCount(pairs.length)} most persistent of ${formatCount(count)}.`,
    minPersistence > 0 && `Pairs of persistence up to ${minPersistence} are left out.`,
  ];
  const dying = pairs.filter(({ death }) => death).slice(0, LISTED);
  const figures = [
    figure(diagram(persistence, threshold), "Persistence diagram. Pairs under the slider's threshold are grey."),
    ...(lifetimes.some(Boolean)
      ? [figure(curves(persistence), "Pairs above a threshold. A flat stretch suggests --min-persistence.")]
      : []),
  ];
  const pictures = gallery(figures);
  pictures.style.gridTemplateColumns = "repeat(auto-fit, minmax(min(100%, 340px), 1fr))";
  return [
    section("Persistence", note.filter(Boolean).join(" "), pictures),
    dying.length > 0 &&
      section("Most persistent pairs", "Of those that die. The others are the Betti numbers below.", pairTable(dying)),
  ];
}

function diagram({ pairs, isSuperlevel }: Persistence, threshold: Threshold): HTMLElement {
  const values = pairs.flatMap(({ birth, death }) => [birth[4], (death ?? birth)[4]]);
  const low = Math.min(...values);
  const span = Math.max(...values) - low || Math.abs(low) || 1;
  const [from, never] = isSuperlevel ? [low + 1.03 * span, low - 0.08 * span] : [low - 0.03 * span, low + 1.08 * span];
  const domain = [from, never].sort((a, b) => a - b);
  const dots = pairs.toReversed().map((pair) => ({ ...pair, x: pair.birth[4], y: pair.death?.[4] ?? never }));
  const title = ({ dim, birth, death }: KeptPair): string =>
    `${KINDS[dim]}\nborn at ${formatNumber(birth[4], 6)}, vertex ${birth[0]}\n${death ? `dies at ${formatNumber(death[4], 6)}, vertex ${death[0]}` : "never dies"}`;
  const isKept = (pair: KeptPair): boolean => lifetimeOf(pair) >= threshold.least;
  const drawn = chart("Persistence diagram", (width) => ({
    height: HEIGHT,
    x: { label: "Birth", domain, ticks: width / 90 },
    y: { label: "Death", domain },
    color: COLOUR,
    marks: [
      line([from, never], { x: (at) => at, y: (at) => at, stroke: "var(--soft)", strokeWidth: 1 }),
      ruleY([never], { stroke: "var(--soft)", strokeDasharray: "3 3" }),
      text(["never"], { y: never, frameAnchor: "right", dy: -9, fill: "var(--soft)" }),
      dot(
        dots.filter((pair) => !isKept(pair)),
        { x: "x", y: "y", fill: "var(--soft)", r: 1.5, fillOpacity: 0.3 },
      ),
      dot(dots.filter(isKept), {
        x: "x",
        y: "y",
        fill: ({ dim }) => KINDS[dim],
        r: 3.2,
        fillOpacity: 0.75,
        title,
        tip: true,
      }),
    ],
  }));
  threshold.watch(drawn.redraw);
  return drawn;
}

/** The counts are exact at the bins' edges. */
function curves({ lifetimes }: Persistence): HTMLElement {
  const least = Math.min(...lifetimes.map((histogram) => histogram?.edges[0] ?? Infinity));
  const steps = lifetimes.flatMap((histogram, dim) => {
    if (!histogram) return [];
    const { edges, counts } = histogram;
    const from = (bin: number): number => counts.slice(bin).reduce((sum, count) => sum + count, 0);
    // Each curve starts at the left edge, and ends by falling off the axis.
    return [least, ...edges].map((edge, i) => ({
      kind: KINDS[dim],
      threshold: 2 ** edge,
      above: from(Math.max(0, i - 1)) || COUNT_FLOOR,
    }));
  });
  return chart("Pairs against threshold", (width) => ({
    height: HEIGHT,
    x: { label: "Persistence", type: "log", ticks: width / 110, tickFormat: "~g" },
    y: countAxis(
      "Pairs",
      steps.map(({ above }) => above),
    ),
    color: COLOUR,
    marks: [line(steps, { x: "threshold", y: "above", stroke: "kind", strokeWidth: 2, curve: "step-after" })],
  }));
}

function pairTable(pairs: readonly KeptPair[]): HTMLElement {
  return table(pairs, {
    Class: ({ dim }) => KINDS[dim],
    Persistence: (pair) => formatNumber(lifetimeOf(pair), 5),
    Birth: ({ birth }) => formatNumber(birth[4], 5),
    Death: ({ birth, death }) => formatNumber((death ?? birth)[4], 5),
    "Birth vertex": ({ birth }) => String(birth[0]),
    "Death vertex": ({ birth, death }) => String((death ?? birth)[0]),
  });
}
