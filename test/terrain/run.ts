import { join } from "node:path";
import { createHandler } from "../../functions/runtime/handler.ts";
import { resolveRequest } from "../../functions/runtime/request.ts";
import { DEFAULT_SETTINGS } from "../../functions/runtime/settings.ts";
import { submit } from "../../functions/runtime/submit.ts";
import { terrain } from "../../functions/terrain/command.ts";
import { stages } from "../../functions/terrain/stages.ts";
import { writeGeoTiff } from "../../lib/formats/tiff/write.ts";
import { readJson } from "../../lib/store/objects.ts";
import { openStore } from "../../lib/store/open.ts";
import { answerOf } from "../../local/answer.ts";
import { runLocally } from "../../local/engine.ts";
import { definitionOf } from "../../workflows/index.ts";
import "../support/no-sync.ts";

/** Runs the job on `folder/in` in this thread. `around(event, call)` stands between the state machine and the function. */
export async function runTerrain(folder, options, { inputs = ["in"], out = "out", overwrite = false, around } = {}) {
  const request = {
    inputs: inputs.map((input) => join(folder, input)),
    options,
    out: join(folder, out),
    memoryBytes: 2 ** 30,
  };
  const resolved = await resolveRequest("terrain", terrain, request, openStore);
  const { run, status } = await submit(resolved, { out: request.out, overwrite }, openStore);
  const handler = createHandler(stages, DEFAULT_SETTINGS);
  const invoke = (event) => (around ? around(event, () => answerOf(handler, event)) : answerOf(handler, event));
  await runLocally(definitionOf("terrain"), run, { ...DEFAULT_SETTINGS, invoke, workers: 1, sleep: async () => {} });
  return { status, ...(await readJson(await openStore(request.out), "result.json")) };
}

/** A square GeoTIFF in degrees, with -9999 as nodata. `height` takes a pixel's centre. */
export function squareTiff(west, north, side, step, height) {
  const pixels = Float32Array.from({ length: side ** 2 }, (_, i) =>
    height(west + ((i % side) + 0.5) * step, north - (Math.floor(i / side) + 0.5) * step),
  );
  const transform = [west, step, 0, north, 0, -step];
  return writeGeoTiff({ width: side, height: side, pixels, transform, epsg: 4326, nodata: -9999 });
}
