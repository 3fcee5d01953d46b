/** The `project` command's part of `report.html`. */
import type { Scatter } from "../../lib/isomap/embed/picture.ts";
import { showReport } from "../kit/report.ts";
import { scatterSection } from "./scatter.ts";

showReport<Scatter>((scatter) => [scatterSection("New points", scatter)]);
