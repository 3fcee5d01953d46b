import { indices } from "../../../lib/arrays.ts";
import { Random } from "../../../lib/random.ts";
import type { Demo } from "../../runtime/command.ts";

const CHANNELS = 96;
const COMPOUNDS = { alder: [18, 52], birch: [30, 70], cedar: [44, 82] };
const SAMPLES = 3000;
/** One sample in this many has a stray peak, for the report to find. */
const CONTAMINATED = 500;

/** Made-up spectra of three kinds of wood, whose two peaks vary in place and height. */
export default async function demo(): Promise<Demo> {
  const random = new Random(5);
  const kinds = Object.entries(COMPOUNDS);
  const channels = indices(CHANNELS);
  const rows = Array.from({ length: SAMPLES }, (_, sample) => {
    const [kind, centres] = kinds[sample % kinds.length];
    const isStray = sample % CONTAMINATED === CONTAMINATED - 1;
    const peaks = [...centres, ...(isStray ? [random.below(CHANNELS)] : [])].map((centre) => ({
      centre: centre + 6 * (random.uniform() - 0.5),
      height: 0.5 + random.uniform(),
    }));
    const valueAt = (channel: number): number =>
      peaks.reduce(
        (sum, peak) => sum + peak.height * Math.exp(-(((channel - peak.centre) / 4) ** 2)),
        0.01 * random.normal(),
      );
    return [
      `${isStray ? "contaminated" : "sample"}-${sample}`,
      kind,
      ...channels.map((channel) => valueAt(channel).toFixed(4)),
    ];
  });
  const header = ["id", "wood", ...channels.map((channel) => `nm${1100 + 10 * channel}`)];
  return { files: { "spectra.csv": [header, ...rows].map((row) => `${row.join(",")}\n`).join("") } };
}
