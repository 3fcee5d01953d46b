/** Places every vertex by its lengths to the landmarks. */
import { bytesOf, ranges, viewAs } from "../../../../lib/arrays.ts";
import { Triangulation } from "../../../../lib/isomap/embed/extend.ts";
import { type Lengths, typeOfLengths } from "../../../../lib/isomap/embed/strips.ts";
import { LANES } from "../../../../lib/isomap/paths/types.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { loadDoubles, saveCoordinates } from "../coordinates.ts";
import { type Span, spansOf } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { pointsPerPart } from "../sizes.ts";
import { keys, type Measured, type Survey } from "../state.ts";

const keyOf = (part: number): string => `${keys.triangulated}/${part}`;

const triangulate: FanOut<IsomapOptions, Survey & Measured, Span, Span, object> = {
  async plan(_state, { options, scratch }) {
    const { kept } = await scratch.load(keys.layout);
    return spansOf(ranges(kept.length, pointsPerPart(options, kept.length, LANES + options.dims)));
  },

  async each(span, { fitted }, { options: { dims, precision }, scratch }) {
    const { weights, offsets } = await scratch.load(keys.frame);
    const type = typeOfLengths(precision);
    const rowBytes = LANES * type.BYTES_PER_ELEMENT;
    const triangulation = new Triangulation(span.to - span.from, dims);
    const buffer = new Uint8Array((span.to - span.from) * rowBytes);
    for (const [panel, { from, to }] of ranges(fitted, LANES).entries()) {
      const bytes = await scratch.read(keys.panel(panel), span.from * rowBytes, span.to * rowBytes, buffer);
      triangulation.add(viewAs<Lengths>(type, bytes), weights.subarray(from * dims, to * dims));
    }
    await scratch.write(keyOf(span.part), bytesOf(triangulation.result().map((sum, i) => sum - offsets[i % dims])));
    return span;
  },

  async gather(spans, { batch }, task) {
    const {
      scratch,
      options: { dims },
    } = task;
    const layout = await scratch.load(keys.layout);
    const coordinates = new Float64Array(layout.kept.length * dims);
    for (const { part, from } of spans) coordinates.set(await loadDoubles(scratch, keyOf(part)), from * dims);
    const anchored = await loadDoubles(scratch, keys.anchored);
    for (const [i, vertex] of layout.anchors.entries())
      coordinates.set(anchored.subarray(i * dims, (i + 1) * dims), vertex * dims);
    await saveCoordinates(task, batch, layout, coordinates);
    task.release(keys.panels, keys.triangulated);
    return {};
  },
};
export default triangulate;
