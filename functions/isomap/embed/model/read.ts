/** Opens a stored model, and checks all that a kernel would trust. */

import * as z from "zod/mini";
import type { NumberArray } from "../../../../lib/arrays.ts";
import { counting } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { openNpy, readValues } from "../../../../lib/formats/npy.ts";
import type { Graph } from "../../../../lib/isomap/graph/types.ts";
import { spaceOf } from "../../../../lib/isomap/points/space.ts";
import type { ColumnChoice, Points, Space } from "../../../../lib/isomap/points/types.ts";
import { mix } from "../../../../lib/random.ts";
import type { Source } from "../../../../lib/source.ts";
import { findRoot, unite } from "../../../../lib/union-find.ts";
import type { InputAccess } from "../../../runtime/stage.ts";
import { routeOf } from "../sizes.ts";
import type { Frame, Layout } from "../state.ts";
import {
  arrayFile,
  HEADER_FILE,
  headerSchema,
  MODEL_FORMAT,
  MODEL_VERSION,
  type ModelHeader,
  pointFile,
} from "./format.ts";

const LARGEST_HEADER = 2 ** 26;

/** `shape` may leave an axis open. */
type Shape = readonly (number | undefined)[];

const damaged = (name: string, cause: string): InputError =>
  new InputError(name, `the model is damaged: ${cause}. Copy its folder again, or run isomap again.`);

export class Model {
  private constructor(
    readonly header: ModelHeader,
    private readonly name: string,
    private readonly find: (file: string) => Source | undefined,
  ) {}

  static async open(access: InputAccess<{ readonly model?: string }>): Promise<Model> {
    const name = access.options.model as string;
    const files = await access.inputs("model");
    const folder = ["model/", ""].find((prefix) => files.some((file) => file.relative === prefix + HEADER_FILE));
    if (folder === undefined)
      throw new InputError(name, "is not a folder that holds a model. Name the --out of an isomap run.");
    const byPath = new Map(files.map((file) => [file.relative, file]));
    const find = (path: string): Source | undefined => {
      const file = byPath.get(folder + path);
      return file && access.open(file);
    };
    return new Model(await readHeader(find(HEADER_FILE) as Source), name, find);
  }

  get dims(): number {
    return this.header.eigenvalues.length;
  }

  get about(): { columns: ColumnChoice; space: Space } {
    const { columns, metric, scaling } = this.header;
    const arrays = scaling && { centre: Float64Array.from(scaling.centre), spread: Float64Array.from(scaling.spread) };
    return { columns, space: { ...spaceOf(metric, columns.features), scaling: arrays } };
  }

  /** Of the graph, which the header does not size. */
  get arcs(): number {
    return Math.round((this.find(arrayFile("lengths"))?.size ?? 0) / 8);
  }

  async frame(): Promise<Frame> {
    const { centre, offsets, fitted } = this.header;
    const weights = await this.reals(arrayFile("weights"), [centre?.length ?? fitted, this.dims]);
    return { weights, offsets: Float64Array.from(offsets), centre: centre && Float64Array.from(centre) };
  }

  async points(index: number): Promise<Points> {
    const { pointFiles, dimensions } = this.header;
    return { values: await this.reals(pointFile(index), [pointFiles[index], dimensions]), dimensions };
  }

  sample(): Promise<Float64Array> {
    return this.reals(arrayFile("sample"), [undefined, this.dims]);
  }

  async layout(): Promise<Layout> {
    const { points, fitted, precomputed, dimensions } = this.header;
    return {
      kept: await this.indices(arrayFile("kept"), points, precomputed ? dimensions : Infinity),
      vertices: await this.indices(arrayFile("vertices"), points, points),
      anchors: await this.indices(arrayFile("anchors"), fitted, points),
    };
  }

  async graph(): Promise<Graph> {
    const { points } = this.header;
    const weights = await this.reals(arrayFile("lengths"), [undefined]);
    const starts = await this.indices(arrayFile("starts"), points + 1, weights.length + 1);
    const targets = await this.indices(arrayFile("targets"), weights.length, points);
    const isWhole =
      starts[0] === 0 &&
      starts[points] === targets.length &&
      starts.every((start, v) => v === 0 || start >= starts[v - 1]);
    if (!isWhole || weights.some((weight) => weight < 0) || !isConnectedBothWays({ starts, targets, weights })) {
      throw damaged(this.name, "its graph is not whole");
    }
    return { starts, targets, weights };
  }

  private async reals(file: string, shape: Shape): Promise<Float64Array> {
    const values = (await this.array(file, "float64", shape)) as Float64Array;
    if (!values.every(Number.isFinite)) throw damaged(this.name, `${file} holds a value that is not finite`);
    return values;
  }

  private async indices(file: string, length: number, bound: number): Promise<Uint32Array> {
    const values = (await this.array(file, "uint32", [length])) as Uint32Array;
    if (values.some((value) => value >= bound)) throw damaged(this.name, `${file} holds a number out of range`);
    return values;
  }

  private async array(file: string, dtype: string, shape: Shape): Promise<NumberArray> {
    const source = this.find(file);
    if (!source) throw damaged(this.name, `${file} is missing`);
    const array = await openNpy(source);
    const fits =
      array.shape.length === shape.length && array.shape.every((length, axis) => length === (shape[axis] ?? length));
    if (!fits || array.dtype !== dtype || array.fortranOrder)
      throw damaged(this.name, `${file} does not match ${HEADER_FILE}`);
    return readValues(
      source,
      array,
      0,
      array.shape.reduce((product, length) => product * length),
    );
  }
}

async function readHeader(source: Source): Promise<ModelHeader> {
  const text = Buffer.from(await source.read(0, LARGEST_HEADER)).toString();
  let json: { format?: unknown; formatVersion?: unknown } | null;
  try {
    json = JSON.parse(text);
  } catch {
    throw damaged(source.name, "it is not JSON");
  }
  if (json?.format !== MODEL_FORMAT)
    throw new InputError(source.name, "is not an Isomap model. Name the --out of an isomap run.");
  if (typeof json.formatVersion === "number" && json.formatVersion > MODEL_VERSION) {
    throw new InputError(
      source.name,
      `has model format ${json.formatVersion}, and this release of Sheaf reads up to ${MODEL_VERSION}. Upgrade Sheaf.`,
    );
  }
  const { data, error } = z.safeParse(headerSchema, json);
  if (!data) throw damaged(source.name, `${error.issues[0].path.join(".")} is missing or wrong`);
  if (!isConsistent(data)) throw damaged(source.name, "its sizes disagree");
  return data;
}

function isConsistent(header: ModelHeader): boolean {
  const { precomputed, points, fitted, dimensions, columns, scaling, centre, pointFiles } = header;
  const route = routeOf(header);
  const perFeature = [scaling?.centre, scaling?.spread, centre, precomputed ? undefined : columns.features];
  return (
    perFeature.every((list) => !list || list.length === dimensions) &&
    (header.metric !== "haversine" || dimensions === 2) &&
    header.offsets.length === header.eigenvalues.length &&
    pointFiles.reduce((sum, count) => sum + count, 0) === (precomputed ? 0 : points) &&
    (centre !== undefined) === (route === "linear") &&
    (route === "graph" ? fitted <= points && header.neighbors < points : fitted === points) &&
    (route !== "matrix" || points === dimensions)
  );
}

/** The solvers take each arc's reverse for granted. Arcs that pair up leave no balance of this odd function. */
function isConnectedBothWays({ starts, targets }: Graph): boolean {
  const parent = counting(starts.length - 1);
  let balance = 0;
  for (let v = 0; v < parent.length; v++) {
    for (let arc = starts[v]; arc < starts[v + 1]; arc++) {
      if (targets[arc] === v) return false;
      unite(parent, v, targets[arc]);
      balance = (balance + mix(mix(v) + targets[arc]) - mix(mix(targets[arc]) + v)) | 0;
    }
  }
  return balance === 0 && parent.every((_, v) => findRoot(parent, v) === 0);
}
