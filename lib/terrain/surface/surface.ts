/** H(lon, lat): the mosaics painted from the coarsest to the finest over the fill, and the geoid added. */
import { LRUCache } from "lru-cache";
import { reachesTile } from "./footprint.ts";
import { openGeoid } from "./geoid.ts";
import { openHeights } from "./heights.ts";
import { Layer, type Member, type Workspace } from "./layer.ts";
import type { HeightGrid } from "./pages.ts";
import { Posts } from "./posts.ts";
import { loadProjections } from "./projection.ts";
import type { PlacedRaster, Surface, SurfaceSettings } from "./types.ts";

/** Files whose headers are kept. */
const OPEN_FILES = 256;

export async function createSurface(settings: SurfaceSettings): Promise<Surface> {
  const { gridSize, fill } = settings;
  await loadProjections(settings.rasters);
  const posts = new Posts(gridSize);
  const workspace: Workspace = { posts, pages: new LRUCache({ maxSize: Math.ceil(settings.cacheBytes) }) };
  const warned = new Set<string>();
  const warn = (message: string): void => {
    if (!warned.has(message)) settings.warn(message);
    warned.add(message);
  };
  const layers = layersOf(settings, workspace, warn);
  const addGeoid = settings.geoid && (await geoidAdder(settings, settings.geoid, workspace, warn));
  return {
    async sampleTile(z, x, y, into) {
      posts.moveTo(z, x, y);
      posts.heights.fill(addGeoid ? Number.NaN : fill);
      const isNear = (member: Member): boolean => reachesTile(member, z, x, y, gridSize);
      let covered = false;
      for (const layer of layers) covered = (await layer.paint(isNear, posts.heights)) || covered;
      await addGeoid?.(posts.heights);
      into.set(posts.heights);
      return covered;
    },
  };
}

function layersOf(
  settings: SurfaceSettings,
  workspace: Workspace,
  warn: (message: string) => void,
): Layer<PlacedRaster>[] {
  const files = new LRUCache<number, Promise<HeightGrid>, PlacedRaster>({
    max: OPEN_FILES,
    memoMethod: (_order, _stale, { context }) => openHeights(settings.open(context), settings.overrides, warn),
  });
  const open = (raster: PlacedRaster): Promise<HeightGrid> => files.memo(raster.order, { context: raster });
  const mosaics = new Map<number, PlacedRaster[]>();
  for (const raster of settings.rasters.toSorted((a, b) => a.mosaic.rank - b.mosaic.rank || a.order - b.order)) {
    const members = mosaics.get(raster.mosaic.rank) ?? [];
    mosaics.set(raster.mosaic.rank, members);
    members.push(raster);
  }
  return [...mosaics.values()].map((members) => new Layer(members, open, settings.resampling, workspace));
}

/** The function that it returns takes heights with NaN where there is no data, and puts the fill there. */
async function geoidAdder(
  { fill }: SurfaceSettings,
  geoid: NonNullable<SurfaceSettings["geoid"]>,
  workspace: Workspace,
  warn: (message: string) => void,
): Promise<(heights: Float32Array) => Promise<void>> {
  const { member, grid } = await openGeoid(geoid);
  const layer = new Layer([member], async () => grid, "bilinear", workspace);
  const { lifts } = workspace.posts;
  return async (heights) => {
    await layer.paint(() => true, lifts.fill(Number.NaN));
    if (!lift(heights, lifts, fill) && geoid !== "egm96") {
      warn(`${geoid.name}: some of the data lies outside this geoid, and nothing was added to its heights there.`);
    }
  };
}

/** Returns whether the geoid covers all of the data. */
function lift(heights: Float32Array, lifts: Float32Array, fill: number): boolean {
  let covered = true;
  for (let post = 0; post < lifts.length; post++) {
    const hasData = !Number.isNaN(heights[post]);
    const hasGeoid = !Number.isNaN(lifts[post]);
    if (hasData && !hasGeoid) covered = false;
    heights[post] = (hasData ? heights[post] : fill) + (hasGeoid ? lifts[post] : 0);
  }
  return covered;
}
