/** Sums up what was read, and refuses inputs that do not go together. */

import { uniteBounds } from "../../../lib/bounds.ts";
import { InputError } from "../../../lib/errors.ts";
import { type CarriedColumn, KIND } from "../../../lib/polygonize/attributes.ts";
import type { Box } from "../../../lib/polygonize/lines.ts";
import { fitsGlobe, measureOf, UNKNOWN_PLANE } from "../../../lib/polygonize/measure.ts";
import { BLOCK_CLASSES } from "../../../lib/polygonize/read/blocks.ts";
import { columnOf, keyOfRule } from "../../../lib/polygonize/read/filter.ts";
import { formatCount } from "../../../lib/units.ts";
import { slot } from "../../runtime/slots.ts";
import type { Coordinator, Task } from "../../runtime/stage.ts";
import { UNPACKED_TEXT } from "../../shared/text.ts";
import { carriedNames, type PolygonizeOptions } from "../options.ts";
import { takesBlocks } from "./open.ts";
import { type Chunk, type Linework, readKeys } from "./state.ts";
import { type Move, settleSystems } from "./systems.ts";
import { NOWHERE, type Tally } from "./tally.ts";
import { type Inspected, type Work, workKeys } from "./work.ts";

export type Read = Linework & { readonly needsTransform: boolean };

export const NOTHING_READ: Read = {
  segments: 0,
  skippedFeatures: 0,
  bounds: null,
  measure: UNKNOWN_PLANE,
  isBlocks: false,
  within: null,
  needsTransform: false,
};

/** For the stage `transform`. The moves are by `source_file`. */
export const UNMOVED = slot<{ chunks: Chunk[]; moves: (Move | undefined)[] }>("unmoved");

export interface ReadFile extends Inspected {
  readonly tallies: readonly Tally[];
  readonly chunks: readonly Chunk[];
  readonly bounds: Box;
}

/** The columns that `overlay` has anyway. */
const OWN_COLUMNS = ["face_id", "geometry", "area"];
const ROW_NAMES: Partial<Record<string, string>> = { osm: "way", geoPackage: "fid" };

/** Takes the tallies in the order of each file, leaves the parts and the origin, and releases the rest. */
export async function concludeReading(
  tallies: readonly Tally[],
  work: Work,
  task: Coordinator<PolygonizeOptions>,
): Promise<Read> {
  const byFile = work.files.map((): Tally[] => []);
  for (const tally of tallies) byFile[tally.file].push(tally);
  const files = work.files.map((file) => gatherFile(file, byFile[file.index]));
  checkRules(
    files.filter(({ role }) => role === "lines"),
    task,
  );
  const [points, within] = ["points", "within"].map((role) => files.find((file) => file.role === role));
  if (points?.chunks.length === 0)
    throw new InputError(points.name, "has no point, so it cannot be --points. Check the file.");
  if (within?.chunks.length === 0)
    throw new InputError(within.name, "has no polygon, so it cannot be --within. Check the file.");
  const { crs, moves } = await settleSystems(files, work, task);
  const measure = measureOf(crs);
  for (const file of files) warnOfFile(file, measure.kind === "geographic" || crs === null, task);
  await task.scratch.save(readKeys.origin, {
    files: files.map(({ name, format }) => ({ name, rowName: ROW_NAMES[format] ?? "row" })),
    crs,
    columns: carriedColumns(files, task.options),
    points: points?.index,
  });
  task.release(workKeys.all, UNPACKED_TEXT);
  const chunks = files.flatMap((file) => file.chunks);
  const needsTransform = moves.some((move) => move !== undefined);
  if (needsTransform) await task.scratch.save(UNMOVED, { chunks, moves });
  return {
    ...NOTHING_READ,
    ...(needsTransform ? {} : await leaveChunks(task, chunks)),
    skippedFeatures: tallies.reduce((sum, tally) => sum + tally.skipped, 0),
    measure,
    isBlocks: files.some((file) => takesBlocks(file, task.options)),
    within: within?.index ?? null,
    needsTransform,
  };
}

export async function leaveChunks(
  task: Task<unknown>,
  chunks: readonly Chunk[],
): Promise<Pick<Linework, "segments" | "bounds">> {
  const parts = chunks.flatMap(({ parts, firstRow }) => parts.map((part) => ({ ...part, firstRow })));
  await task.scratch.save(readKeys.parts, parts);
  await task.scratch.save(
    readKeys.chunks,
    chunks.flatMap(({ parts: _, ...chunk }) => (chunk.carried ? chunk : [])),
  );
  return {
    segments: parts.reduce((sum, part) => sum + part.segments, 0),
    bounds: parts.length > 0 ? boundsOfAll(chunks.filter(({ parts }) => parts.length > 0)) : null,
  };
}

function boundsOfAll(chunks: readonly Chunk[]): Box {
  return chunks.map((chunk) => chunk.bounds).reduce(uniteBounds, NOWHERE);
}

function gatherFile(file: Inspected, tallies: readonly Tally[]): ReadFile {
  const chunks: Chunk[] = [];
  let firstRow = 0;
  for (const tally of tallies) {
    for (const chunk of tally.chunks) chunks.push({ ...chunk, firstRow });
    firstRow += tally.rows;
  }
  return { ...file, tallies, chunks, bounds: boundsOfAll(chunks) };
}

/** The `KIND`s that a file declares or has under a key. It is 0 if the file lacks the key. */
function kindsIn({ attributes = [], kinds, tallies }: ReadFile, key: string): number {
  const column = columnOf(key, attributes);
  const declared = column < 0 ? 0 : KIND.present | (kinds?.[column] ?? 0);
  return tallies.reduce((all, { found }) => all | (found.get(key) ?? 0), declared);
}

function checkRules(files: readonly ReadFile[], task: Task<PolygonizeOptions>): void {
  const { keep = [], drop = [], also = [], preset } = task.options;
  const having = (keys: readonly string[]): ReadFile[] =>
    files.filter((file) => keys.some((key) => kindsIn(file, key)));
  for (const key of new Set([...keep, ...drop, ...also].map(keyOfRule))) {
    if (having([key]).length === 0) task.warn(`${lacking(files, key)}.`);
  }
  if (preset && having(BLOCK_CLASSES).length === 0) task.warn(`${lacking(files, "highway or subtype")}.`);
  for (const keys of preset ? [BLOCK_CLASSES] : keep.map((rule) => [keyOfRule(rule)])) {
    const others = new Set(having(keys));
    const what = preset ? "attribute that --preset reads" : `attribute ${keys[0]}`;
    for (const file of others.size > 0 ? files : []) {
      if (others.has(file) || file.chunks.length > 0 || file.tallies.every(({ asked }) => asked === 0)) continue;
      if (file.file.isNamed) {
        throw new InputError(
          file.name,
          `has no ${what}, so none of its features would be used. Give a study area with --within, add features with --also, or leave the file out.`,
        );
      }
      if (file.name === file.file.name) task.skip(file.file, `has no ${what}`);
      else task.warn(`${file.name} has no ${what}, so none of its features were used.`);
    }
  }
}

function lacking(files: readonly ReadFile[], key: string): string {
  if (files.length > 1) return `No input has the attribute ${key}`;
  const [{ name, attributes }] = files;
  return `${name} has no attribute ${key}${attributes ? `, only ${attributes.join(", ") || "geometry"}` : ""}`;
}

function carriedColumns(files: readonly ReadFile[], options: PolygonizeOptions): CarriedColumn[] {
  const names = carriedNames(options);
  return names.flatMap((name, key) => {
    const having = files.filter((file) => kindsIn(file, name));
    if (having.length === 0)
      throw new InputError(
        options.carry?.includes(name) ? "--carry" : "--dissolve",
        `${lacking(files, name)}. Check its name.`,
      );
    const isShared = having.length > 1 || OWN_COLUMNS.includes(name.toLowerCase());
    return having.map((file) => ({
      name: isShared ? `${name}_${file.index}` : name,
      file: file.index,
      key,
      kinds: kindsIn(file, name),
    }));
  });
}

function warnOfFile(file: ReadFile, mayBeGeographic: boolean, task: Task<unknown>): void {
  const { name, role, tallies } = file;
  const warn = (field: "skipped" | "openAreas" | "brokenWays", what: string): void => {
    const count = tallies.reduce((sum, tally) => sum + tally[field], 0);
    if (count > 0) task.warn(`${name}: ${what}: ${formatCount(count)}.`);
  };
  warn("skipped", `features that have no ${role === "within" ? "polygons" : role} and were skipped`);
  warn("brokenWays", "ways that were broken where their nodes lie outside the extract");
  warn("openAreas", "relations that the extract cuts open, which give lines and label no face");
  if (mayBeGeographic && !file.isSpherical && fitsGlobe(file.bounds) && tallies.some((tally) => tally.hasJump)) {
    task.warn(`${name}: a segment spans more than 180° of longitude. It was taken as drawn, the long way round.`);
  }
}
