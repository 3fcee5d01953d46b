/** The nodes, ways and areas of OpenStreetMap PBF blobs. Ways name their nodes by id, and those may be in any other blob. */
import { PbfReader } from "pbf";
import { asBuffer, Growable } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { BadFeature } from "../../formats/geometry.ts";
import { memorySource, type Source } from "../../source.ts";
import type { Attribute } from "../attributes.ts";
import { at, type LineBuilder } from "./builder.ts";
import type { Filter, Test } from "./filter.ts";
import type { ByteSlice } from "./format.ts";
import { blobAt, checkHeader, forFields, unpackBlob } from "./osm-blobs.ts";

/** Way i has the nodes `refs[starts[i]]` up to `refs[starts[i + 1]]`. */
export interface Ways {
  readonly ids: Float64Array;
  readonly starts: Uint32Array;
  readonly refs: Float64Array;
  /** The `USE` of each, and the attributes of those that are polygons, by their place. */
  readonly uses: Uint8Array;
  readonly values: ReadonlyMap<number, readonly Attribute[]>;
}

/** A way is read for a relation's sake alone, or as a feature of its own. */
const USE = { member: 0, line: 1, polygon: 2 } as const;

/** A multipolygon or a boundary. */
export interface Relation {
  readonly id: number;
  readonly ways: readonly number[];
  readonly values?: readonly Attribute[];
}

export interface Elements {
  readonly nodeIds: Float64Array;
  readonly nodeXy: Float64Array;
  /** Those that the filter takes, and the members of relations. */
  readonly ways: Ways;
}

/** The fields of the format's messages, by number. Nodes, dense nodes and ways share theirs. */
const BLOCK = { strings: 1, group: 2, granularity: 17, latitudeOffset: 19, longitudeOffset: 20 };
const GROUP = { node: 1, denseNodes: 2, way: 3, relation: 4 };
const NODE = { id: 1, latitude: 8, longitude: 9 };
const WAY = { id: 1, keys: 2, values: 3, refs: 8, latitudes: 9, longitudes: 10 };
const RELATION = { members: 9, types: 10 };
const WAY_MEMBER = 1;
/** Extracts hold about one element in six bytes. */
const MOST_ELEMENTS = 2 ** 24;

export async function readElements(
  source: Source,
  slice: ByteSlice,
  filter: Filter,
  members: ReadonlyMap<number, unknown>,
): Promise<Elements> {
  const decoder = new Decoder(filter);
  await decodeBlobs(source, slice, decoder, (field, bytes) => decoder.addElement(field, bytes, members));
  return decoder.elements();
}

/** The relations that the filter takes, and the least and the greatest id of the slice's ways. */
export async function readRelations(
  source: Source,
  slice: ByteSlice,
  filter: Filter,
): Promise<{ relations: Relation[]; ways: [least: number, greatest: number] }> {
  const decoder = new Decoder(filter);
  const relations: Relation[] = [];
  let [least, greatest] = [Infinity, -Infinity];
  await decodeBlobs(source, slice, decoder, (field, bytes) => {
    if (field === GROUP.way) {
      const { id } = fieldsOf(bytes);
      least = Math.min(least, id);
      greatest = Math.max(greatest, id);
    }
    const relation = field === GROUP.relation && decoder.relationOf(fieldsOf(bytes));
    if (relation) relations.push(relation);
  });
  return { relations, ways: [least, greatest] };
}

type Visit = (field: number, bytes: Uint8Array) => void;

async function decodeBlobs(source: Source, { start, end }: ByteSlice, decoder: Decoder, visit: Visit): Promise<void> {
  const slice = memorySource(source.name, await source.read(start, end));
  const shifted: Source = { ...source, read: (from, to) => slice.read(from - start, to - start) };
  for (let offset = start; offset < end; ) {
    const blob = await blobAt(shifted, offset);
    try {
      const content = unpackBlob(await shifted.read(blob.start, blob.end));
      if (blob.type === "OSMHeader") checkHeader(content);
      else decoder.readBlock(content, visit);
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
}

/** `xy` has the place of each ref, or NaN. A way is broken where a node is missing. Returns how many were. */
export function addWays({ ids, starts, uses, values }: Ways, xy: Float64Array, builder: LineBuilder): number {
  let broken = 0;
  for (let way = 0; way < ids.length; way++) {
    const points = xy.subarray(2 * starts[way], 2 * starts[way + 1]);
    const isBroken = points.includes(Number.NaN);
    if (isBroken) broken++;
    if (uses[way] === USE.member) continue;
    addWay(points, uses[way] === USE.polygon && !isBroken, builder);
    builder.endFeature(ids[way], values.get(way));
  }
  return broken;
}

/** `found` has the points of those of its ways that the extract has. Returns whether they make a whole polygon. */
export function addRelation(
  { id, size, values }: Pick<Relation, "id" | "values"> & { readonly size: number },
  found: readonly Float64Array[],
  builder: LineBuilder,
): boolean {
  const looseEnds = new Set<string>();
  for (const points of found) {
    for (const end of [points.subarray(0, 2).join(), points.subarray(-2).join()])
      if (!looseEnds.delete(end)) looseEnds.add(end);
  }
  const isWhole = found.length === size && looseEnds.size === 0 && !found.some((xy) => xy.includes(Number.NaN));
  for (const points of found) addWay(points, isWhole, builder);
  builder.endFeature(-id, values);
  return isWhole;
}

function addWay(xy: Float64Array, isRing: boolean, builder: LineBuilder): void {
  for (let at = 0; at < xy.length; at += 2) {
    if (Number.isNaN(xy[at])) builder.endLine(false);
    else builder.addPoint(xy[at], xy[at + 1]);
  }
  builder.endStretch(isRing ? 1 : 0);
}

class Decoder {
  private readonly nodeIds = new Growable(Float64Array);
  private readonly nodeXy = new Growable(Float64Array);
  private readonly wayIds = new Growable(Float64Array);
  private readonly starts = new Growable(Uint32Array);
  private readonly refs = new Growable(Float64Array);
  private readonly uses = new Growable(Uint8Array);
  private readonly values = new Map<number, readonly Attribute[]>();
  private readonly isAreaRelation: Test;
  private readonly isAreaWay: Test;
  private strings: Uint8Array[] = [];
  /** For those of the block's strings that have been met as keys, their places among the filter's. */
  private keysOf = new Map<number, readonly number[]>();
  private scale = { granularity: 100, latitude: 0, longitude: 0 };

  constructor(private readonly filter: Filter) {
    this.starts.push(0);
    this.isAreaRelation = filter.matcher("type=multipolygon,boundary");
    const isDeclared = filter.matcher("area=yes");
    const ofLines = ["highway", "railway", "barrier", "waterway", "area=no"].map((rule) => filter.matcher(rule));
    this.isAreaWay = (value) => isDeclared(value) || !ofLines.some((test) => test(value));
  }

  get size(): number {
    return this.nodeIds.length + this.refs.length;
  }

  elements(): Elements {
    const ways = {
      ids: this.wayIds.view(),
      starts: this.starts.view(),
      refs: this.refs.view(),
      uses: this.uses.view(),
      values: this.values,
    };
    return { nodeIds: this.nodeIds.view(), nodeXy: this.nodeXy.view(), ways };
  }

  readBlock(block: Uint8Array, visit: Visit): void {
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
    this.keysOf = new Map();
    for (const group of groups) forFields(group, visit);
  }

  addElement(field: number, bytes: Uint8Array, members: ReadonlyMap<number, unknown>): void {
    if (field === GROUP.way) this.addWay(fieldsOf(bytes), members);
    else if (field === GROUP.node) this.addNode(bytes);
    else if (field === GROUP.denseNodes) {
      const { fields } = fieldsOf(bytes);
      this.addNodes(
        runningSums(fields[NODE.id]),
        runningSums(fields[NODE.longitude]),
        runningSums(fields[NODE.latitude]),
      );
    }
  }

  relationOf({ id, fields }: Message): Relation | undefined {
    const tags = this.tagsOf(fields);
    if (!this.isAreaRelation(tags) || !this.filter.selectRelation(tags)) return undefined;
    const types = fields[RELATION.types];
    const ways = runningSums(fields[RELATION.members]).filter((_, member) => types[member] === WAY_MEMBER);
    return { id, ways: [...new Set(ways)], values: this.filter.carry(tags) };
  }

  private tagsOf(fields: readonly Uint8Array[]): (key: number) => string | undefined {
    const tags: string[] = [];
    const [keys, values] = [new PbfReader(fields[WAY.keys]), new PbfReader(fields[WAY.values])];
    while (keys.pos < keys.length) {
      const [name, value] = [keys.readVarint(), values.readVarint()];
      for (const key of this.placesOf(name)) tags[key] = this.textOf(value);
    }
    return (key) => tags[key];
  }

  private placesOf(name: number): readonly number[] {
    let places = this.keysOf.get(name);
    if (!places) {
      const lower = this.textOf(name).toLowerCase();
      places = this.filter.keys.flatMap((key, place) => (key.toLowerCase() === lower ? place : []));
      this.keysOf.set(name, places);
    }
    return places;
  }

  private textOf(string: number): string {
    return asBuffer(this.strings[string]).toString();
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

  private addWay({ id, fields }: Message, members: ReadonlyMap<number, unknown>): void {
    const tags = this.tagsOf(fields);
    const isSelected = this.filter.select(tags) !== false;
    if (!isSelected && !members.has(id)) return;
    const refs = runningSums(fields[WAY.refs]);
    // Some files give the places with the ways, and leave out the nodes.
    if (fields[WAY.latitudes])
      this.addNodes(refs, runningSums(fields[WAY.longitudes]), runningSums(fields[WAY.latitudes]));
    for (const ref of refs) this.refs.push(ref);
    const isPolygon = isSelected && refs.length > 3 && refs[0] === refs.at(-1) && this.isAreaWay(tags);
    const values = isPolygon && this.filter.carry(tags);
    if (values) this.values.set(this.wayIds.length, values);
    this.uses.push(isPolygon ? USE.polygon : isSelected ? USE.line : USE.member);
    this.wayIds.push(id);
    this.starts.push(this.refs.length);
  }
}

/** Its packed fields by number, and the id of a way or a relation. */
interface Message {
  readonly id: number;
  readonly fields: readonly Uint8Array[];
}

function fieldsOf(message: Uint8Array): Message {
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
