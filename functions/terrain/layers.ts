/** `*.layers.json`: sources in a stated order, each with its own way of being read. */
import { InputError, messageOf } from "../../lib/errors.ts";
import { decodeText } from "../../lib/formats/text/encoding.ts";
import type { Source } from "../../lib/source.ts";
import { list, number, type OptionTable, text } from "../runtime/options.ts";
import { options } from "./options.ts";

export interface LayerRule {
  readonly inputs: readonly string[];
  readonly crs?: string;
  readonly nodata?: number;
  readonly zUnit?: string;
  readonly band?: number;
  /** `egm96`, `none` or a file. */
  readonly geoid?: string;
  readonly offset?: number;
  readonly blend?: number;
}

const LARGEST_BYTES = 2 ** 24;
const EXAMPLE = '{"layers": [{"inputs": ["survey/*.tif"]}, {"inputs": ["national"]}]}';
const FIELDS: OptionTable = {
  inputs: list(text({ description: "A path.", pattern: /./, expects: "a path" }), { description: "Its files." }),
  crs: options.crs,
  nodata: options.nodata,
  zUnit: options.zUnit,
  band: options.band,
  geoid: options.geoid,
  offset: number({ description: "Metres to add.", min: -12_000, max: 12_000 }),
  blend: number({ description: "The metres over which it fades in.", min: 0, max: 1e6 }),
};

/** The winner first. */
export async function readLayers(file: Source): Promise<LayerRule[]> {
  const { layers, ...others } = Object(await parse(file));
  if (!Array.isArray(layers) || layers.length === 0)
    throw new InputError(file.name, `it lists no layers. Write it like ${EXAMPLE}`);
  const [stray] = Object.keys(others);
  if (stray !== undefined)
    throw new InputError(file.name, `${JSON.stringify(stray)} lies outside any layer. Move or remove it.`);
  return layers.map((stated, index) => {
    const refuse = (problem: string): InputError => new InputError(file.name, `layer ${index + 1}: ${problem}`);
    const layer = typeof stated?.inputs === "string" ? { ...stated, inputs: [stated.inputs] } : Object(stated);
    if (!layer.inputs?.length) throw refuse(`it has no inputs. Write it like ${EXAMPLE}`);
    for (const [name, value] of Object.entries(layer)) {
      if (!Object.hasOwn(FIELDS, name)) {
        throw refuse(`there is no field ${JSON.stringify(name)}. The fields are ${Object.keys(FIELDS).join(", ")}.`);
      }
      if (!FIELDS[name].isValid(value))
        throw refuse(`${name} must be ${FIELDS[name].expects}, not ${JSON.stringify(value)}.`);
    }
    return layer;
  });
}

/** Each layer's inputs, and then the file of each one's geoid, if it has one. */
export function groupsOf(layers: readonly LayerRule[]): (readonly string[])[] {
  const geoids = layers.map(({ geoid }) => options.geoid.paths?.(geoid ?? "none") ?? []);
  return [...layers.map(({ inputs }) => inputs), ...geoids];
}

async function parse(file: Source): Promise<unknown> {
  if (file.size > LARGEST_BYTES)
    throw new InputError(file.name, "is too long to be a list of layers. Use globs in it.");
  const json = decodeText(await file.read(0, file.size));
  try {
    return JSON.parse(json.trim());
  } catch (error) {
    throw new InputError(file.name, `is not sound JSON: ${messageOf(error)}. Mend it.`);
  }
}
