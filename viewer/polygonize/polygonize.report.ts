import type { ReportData } from "../../lib/polygonize/preview/data.ts";
import { formatCount } from "../../lib/units.ts";
import { histogramChart } from "../kit/chart.ts";
import { section, table } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { reachNote } from "../kit/served.ts";
import { drawMap } from "./map.ts";
import { roundName } from "./readings.ts";

showReport<ReportData>((data) => {
  const { map, areas, rounds, passed, units, hasFaces } = data;
  const sample = map?.overview
    ? ` The report holds only the framed sample shape by shape. ${hasFaces ? reachNote("faces") : ""}`
    : "";
  return [
    map &&
      section(
        "Faces",
        `Drag and scroll to explore. Where a face is missing, look for a dangle that stops short.${sample}`,
        ...drawMap(map, data),
      ),
    areas.counts.length > 0 &&
      section(
        "Areas",
        `${units.area ? "" : "In the square of the input's unit. "}A tail of tiny faces means slivers, which --min-area merges.`,
        histogramChart(areas, units.area ? `Area (${units.area})` : "Area", "Faces", "log"),
      ),
    map &&
      section(
        "Rounds",
        "Gen closes the faces that lie within one leaf. Each Rem round joins what is left at a higher level of the quadtree.",
        table([...rounds.entries()], {
          Round: ([round]) => roundName(round),
          Level: ([, { level }]) => String(level),
          Partitions: ([, { partitions }]) => formatCount(partitions),
          "Faces closed": ([, { faces }]) => formatCount(faces),
          [`${passed} passed on`]: ([, { remaining }]) => formatCount(remaining),
        }),
      ),
  ];
});
