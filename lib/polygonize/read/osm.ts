/** The nodes and ways of OpenStreetMap PBF blobs. Ways name their nodes by id, and those may be in any other blob. */
import { PbfReader } from "pbf";
import { Growable } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { BadFeature } from "../../formats/geometry.ts";
import { memorySource, type Source } from "../../source.ts";
import { at, type LineBuilder } from "./builder.ts";
import type { Filter } from "./filter.ts";
import type { ByteSlice } from "./format.ts";
import { blobAt, checkHeader, forFields, unpackBlob } from "./osm-blobs.ts";

/** Way i has the nodes `refs[starts[i]]` up to `refs[starts[i + 1]]`. */
export interface Ways {
  readonly ids: Float64Array;
  readonly starts: Uint32Array;
  readonly refs: Float64Array;
}

export interface Elements {
  readonly nodeIds: Float64Array;
  readonly nodeXy: Float64Array;
  /** Those that the filter takes. */
  readonly ways: Ways;
}

/** The fields of the format's messages, by number. Nodes, dense nodes and ways share theirs. */
const BLOCK = { strings: 1, group: 2, granularity: 17, latitudeOffset: 19, longitudeOffset: 20 };
const GROUP = { node: 1, denseNodes: 2, way: 3 };
const NODE = { id: 1, latitude: 8, longitude: 9 };
const WAY = { id: 1, keys: 2, values: 3, refs: 8, latitudes: 9, longitudes: 10 };
/** Extracts hold about one element in six bytes. */
const MOST_ELEMENTS = 2 ** 24;

export async function readElements(source: Source, { start, end }: ByteSlice, filter: Filter): Promise<Elements> {
  const slice = memorySource(source.name, await source.read(start, end));
  const shifted: Source = { ...source, read: (from, to) => slice.read(from - start, to - start) };
  const decoder = new Decoder(filter);
  for (let offset = start; offset < end; ) {
    const blob = await blobAt(shifted, offset);
    try {
      const content = unpackBlob(await shifted.read(blob.start, blob.end));
      if (blob.type === "OSMHeader") checkHeader(content);
      else decoder.addBlock(content);
    } catch (error) {
      // zlib and the varint reader throw plain errors.
      throw at(
        source.name,
        `the block at byte ${offset}`,
        error instanceof BadFeature ? error : new RangeError("out of range"),
      );
    }
    if (decoder.size > MOST_ELEMENTS) {
      throw new InputError(
        source.name,
        `unpacks to implausibly many nodes near byte ${offset}. Write it again with osmium cat.`,
      );
    }
    offset = blob.end;
  }
  return decoder.elements();
}

/** `xy` has the place of each ref, or NaN. A way is broken where a node is missing. Returns how many were. */
export function addWays({ ids, starts }: Ways, xy: Float64Array, builder: LineBuilder): number {
  let broken = 0;
  for (let way = 0; way < ids.length; way++) {
    let isBroken = false;
    for (let ref = starts[way]; ref < starts[way + 1]; ref++) {
      if (Number.isNaN(xy[2 * ref])) {
        isBroken = true;
        builder.endLine(false);
      } else builder.addPoint(xy[2 * ref], xy[2 * ref + 1]);
    }
    builder.endLine(false);
    builder.endFeature(ids[way]);
    if (isBroken) broken++;
  }
  return broken;
}

class Decoder {
  private readonly nodeIds = new Growable(Float64Array);
  private readonly nodeXy = new Growable(Float64Array);
  private readonly wayIds = new Growable(Float64Array);
  private readonly starts = new Growable(Uint32Array);
  private readonly refs = new Growable(Float64Array);
  private strings: Uint8Array[] = [];
  /** For each of the block's strings, its place among the filter's keys. */
  private keyOf: number[] = [];
  private scale = { granularity: 100, latitude: 0, longitude: 0 };

  constructor(private readonly filter: Filter) {
    this.starts.push(0);
  }

  get size(): number {
    return this.nodeIds.length + this.refs.length;
  }

  elements(): Elements {
    const ways = { ids: this.wayIds.view(), starts: this.starts.view(), refs: this.refs.view() };
    return { nodeIds: this.nodeIds.view(), nodeXy: this.nodeXy.view(), ways };
  }

  addBlock(block: Uint8Array): void {
    const groups: Uint8Array[] = [];
    this.strings = [];
    this.scale = { granularity: 100, latitude: 0, longitude: 0 };
    forFields(block, (field, bytes, varint) => {
      if (field === BLOCK.strings) forFields(bytes, (_, text) => this.strings.push(text));
      else if (field === BLOCK.group) groups.push(bytes);
      else if (field === BLOCK.granularity) this.scale.granularity = varint.readVarint();
      else if (field === BLOCK.latitudeOffset) this.scale.latitude = varint.readVarint(true);
      else if (field === BLOCK.longitudeOffset) this.scale.longitude = varint.readVarint(true);
    });
    const keys = this.filter.keys.map((key) => Buffer.from(key));
    this.keyOf = this.strings.map((text) => keys.findIndex((key) => key.length === text.length && key.equals(text)));
    for (const group of groups) {
      forFields(group, (field, bytes) => {
        if (field === GROUP.way) this.addWay(fieldsOf(bytes));
        else if (field === GROUP.node) this.addNode(bytes);
        else if (field === GROUP.denseNodes) {
          const { fields } = fieldsOf(bytes);
          this.addNodes(
            runningSums(fields[NODE.id]),
            runningSums(fields[NODE.longitude]),
            runningSums(fields[NODE.latitude]),
          );
        }
      });
    }
  }

  private addNode(node: Uint8Array): void {
    const values: number[] = [];
    forFields(node, (field, _, varint) => {
      if (field === NODE.id || field === NODE.latitude || field === NODE.longitude)
        values[field] = varint.readSVarint();
    });
    this.addNodes([values[NODE.id]], [values[NODE.longitude]], [values[NODE.latitude]]);
  }

  private addNodes(ids: ArrayLike<number>, longitudes: ArrayLike<number>, latitudes: ArrayLike<number>): void {
    if (longitudes.length !== ids.length || latitudes.length !== ids.length) throw new RangeError("out of range");
    const { granularity, latitude, longitude } = this.scale;
    for (let i = 0; i < ids.length; i++) {
      // osmium marks a place that it does not know with the greatest 32-bit integer.
      if (Math.abs(latitude + granularity * latitudes[i]) > 90e9) continue;
      this.nodeIds.push(ids[i]);
      // Dividing gives the double nearest to the decimal that OpenStreetMap stores. Multiplying by 1e-9 does not.
      this.nodeXy.push((longitude + granularity * longitudes[i]) / 1e9);
      this.nodeXy.push((latitude + granularity * latitudes[i]) / 1e9);
    }
  }

  private addWay({ id, fields }: { id: number; fields: Uint8Array[] }): void {
    const tags: string[] = [];
    const [keys, values] = [new PbfReader(fields[WAY.keys]), new PbfReader(fields[WAY.values])];
    while (keys.pos < keys.length) {
      const [key, value] = [this.keyOf[keys.readVarint()], values.readVarint()];
      if (key >= 0) tags[key] = Buffer.from(this.strings[value]).toString();
    }
    if (!this.filter.accepts((key) => tags[key])) return;
    const refs = runningSums(fields[WAY.refs]);
    // Some files give the places with the ways, and leave out the nodes.
    if (fields[WAY.latitudes])
      this.addNodes(refs, runningSums(fields[WAY.longitudes]), runningSums(fields[WAY.latitudes]));
    for (const ref of refs) this.refs.push(ref);
    this.wayIds.push(id);
    this.starts.push(this.refs.length);
  }
}

/** A message's packed fields by number, and a way's id. */
function fieldsOf(message: Uint8Array): { id: number; fields: Uint8Array[] } {
  const fields: Uint8Array[] = [];
  let id = 0;
  forFields(message, (field, bytes, varint) => {
    if (field === WAY.id && bytes.length === 0) id = varint.readVarint(true);
    else if (field <= WAY.longitudes) fields[field] = bytes;
  });
  return { id, fields };
}

function runningSums(packed: Uint8Array = new Uint8Array(0)): number[] {
  const sums: number[] = [];
  for (let reader = new PbfReader(packed), sum = 0; reader.pos < reader.length; ) {
    sum += reader.readSVarint();
    sums.push(sum);
  }
  return sums;
}
