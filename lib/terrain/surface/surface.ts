/**
 * H(lon, lat). The layers are painted from the last to the first, and each one's mosaics from the coarsest to the
 * finest. Slivers, voids and the fill then close the gaps, and the geoid is added.
 */
import { LRUCache } from "lru-cache";
import { Blend } from "./blend.ts";
import { type Geoid, openGeoid } from "./geoid.ts";
import { openHeights } from "./heights.ts";
import { Mosaic, type PageCache } from "./mosaic.ts";
import type { HeightGrid } from "./pages.ts";
import { Posts } from "./posts.ts";
import { loadProjections } from "./projection.ts";
import { DEPENDS, type GeoidName, type PlacedRaster, type Surface, type SurfaceSettings } from "./types.ts";
import { Voids } from "./voids.ts";

interface Layer {
  /** The winner last. */
  readonly mosaics: readonly Mosaic[];
  readonly blend?: Blend;
}

/** Files whose headers are kept. */
const OPEN_FILES = 256;
/** Mosaics whose interpolated voids are kept. */
const KEPT_VOIDS = 4;

export async function createSurface<R extends PlacedRaster>(settings: SurfaceSettings<R>): Promise<Surface> {
  await loadProjections(settings.rasters);
  const posts = new Posts(settings.side);
  const pages: PageCache = new LRUCache({ maxSize: Math.ceil(settings.cacheBytes) });
  const layers = layersOf(settings, pages);
  const winnersFirst = layers.flatMap((layer) => layer.mosaics).reverse();
  const voids = new LRUCache<Mosaic, Voids>({ max: KEPT_VOIDS, memoMethod: (mosaic) => new Voids(mosaic) });
  const geoids = new Map<GeoidName, Geoid>();

  const paintGeoid = async (name: GeoidName): Promise<Float32Array> => {
    const geoid = geoids.get(name) ?? (await openGeoid(settings.geoids?.[name], pages));
    geoids.set(name, geoid);
    await geoid(posts, posts.lifts);
    return posts.lifts;
  };
  /** Moves `posts.own`, which a mosaic has painted, to the run's sea level, and copies what it has. */
  const lay = async ({ first: { shift } }: Mosaic, into: Float32Array): Promise<void> => {
    if (shift?.add) addTo(posts.own, await paintGeoid(shift.add), 1);
    if (shift?.subtract) addTo(posts.own, await paintGeoid(shift.subtract), -1);
    copyValid(posts.own, into);
  };
  const paintLayers = async (): Promise<void> => {
    posts.heights.fill(Number.NaN);
    for (const { mosaics, blend } of layers) {
      const near = mosaics.filter((mosaic) => mosaic.isNear(posts));
      if (near.length === 0) continue;
      const into = blend ? posts.layer.fill(Number.NaN) : posts.heights;
      for (const mosaic of near) {
        if (!mosaic.first.shift) await mosaic.paint(posts, settings.resampling, into);
        else if (await mosaic.paint(posts, settings.resampling, posts.own.fill(Number.NaN))) await lay(mosaic, into);
      }
      await blend?.apply(posts, into);
    }
  };
  /** Returns one of `DEPENDS`. */
  const closeGaps = async (): Promise<number> => {
    for (const mosaic of winnersFirst.filter((mosaic) => mosaic.isNear(posts))) {
      if (await mosaic.paint(posts, "slivers", posts.own.fill(Number.NaN))) await lay(mosaic, posts.heights);
    }
    if (settings.fill !== undefined || !posts.hasGaps()) return DEPENDS.onNearPixels;
    let depends: number = DEPENDS.onFarOutlines;
    for (const mosaic of winnersFirst.filter((mosaic) => mosaic.isNear(posts, "voidReach"))) {
      if (!(await voids.memo(mosaic).paint(posts, posts.own.fill(Number.NaN)))) continue;
      await lay(mosaic, posts.heights);
      depends = DEPENDS.onFarPixels;
    }
    return depends;
  };

  return {
    async sample(lattice, into) {
      posts.moveTo(lattice);
      await paintLayers();
      const depends = posts.hasGaps() ? await closeGaps() : DEPENDS.onNearPixels;
      if (settings.geoid) await paintGeoid(settings.geoid);
      else posts.lifts.fill(0);
      const [lowest, highest] = posts.settle(settings.fill ?? 0);
      into.set(posts.heights);
      return { lowest, highest, depends };
    },
    async sampleData(lattice, into) {
      posts.moveTo(lattice);
      await paintLayers();
      into.set(posts.heights);
    },
  };
}

/** The winner last. */
function layersOf<R extends PlacedRaster>(settings: SurfaceSettings<R>, pages: PageCache): Layer[] {
  const files = new LRUCache<number, Promise<HeightGrid>, PlacedRaster>({
    max: OPEN_FILES,
    memoMethod: (_order, _stale, { context }) =>
      openHeights(settings.open(context as R), context.reading, settings.remarks, context.meaning),
  });
  const open = (raster: PlacedRaster): Promise<HeightGrid> => files.memo(raster.order, { context: raster });
  const sorted = settings.rasters.toSorted((a, b) => a.mosaic.rank - b.mosaic.rank || a.order - b.order);
  const mosaics = runsOf(sorted, (raster) => raster.mosaic.rank).map((members) => new Mosaic(members, open, pages));
  return runsOf(mosaics, (mosaic) => mosaic.first.layer).map((own) => {
    const { blendMetres, blendSteps } = own[0].first;
    return { mosaics: own, blend: blendMetres && blendSteps ? new Blend(own, blendMetres, blendSteps) : undefined };
  });
}

function runsOf<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const runs: T[][] = [];
  for (const [i, item] of items.entries()) {
    if (i === 0 || keyOf(item) !== keyOf(items[i - 1])) runs.push([]);
    runs[runs.length - 1].push(item);
  }
  return runs;
}

function addTo(heights: Float32Array, lifts: Float32Array, sign: number): void {
  for (let post = 0; post < heights.length; post++) heights[post] += sign * lifts[post];
}

function copyValid(from: Float32Array, to: Float32Array): void {
  for (let post = 0; post < from.length; post++) if (!Number.isNaN(from[post])) to[post] = from[post];
}
