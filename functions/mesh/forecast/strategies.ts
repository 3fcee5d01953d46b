import { addWork, type Forecaster, type ShuffleShape, type StepWork } from "../../shared/forecast.ts";
import { PART_BYTES } from "../../shared/tables.ts";
import { invertedRelations } from "../global/routes.ts";
import { wantedBy } from "../options.ts";
import { dimensionsOf, type Relation } from "../results.ts";
import {
  fitsStencil,
  hasFeatures,
  PARTITIONS_AT_ONCE,
  partitionBytes,
  REDUCERS_AT_ONCE,
  sliceSizeOf,
  tracesTwice,
} from "../sizes.ts";
import type { Delivered } from "./join.ts";
import { leafBytes } from "./regions.ts";
import { ROWS_PER_TET, type Shape } from "./shape.ts";

/** Rough seconds for each tet on one core. */
const SECONDS = { census: 3.5e-7, distortion: 2.5e-7, critical: 2e-7, gradient: 4.5e-7, trace: 5e-7, regions: 2e-7 };
/** Of those, on the stencil of a grid. */
const STENCIL_SHARE = 0.25;
const SECONDS_PER_VALUE = 1.2e-8;
const SECONDS_PER_RECORD = 2e-7;

export function forecastLocal(shape: Shape, delivered: Delivered, plan: Forecaster): void {
  const { partitions, tets, tetCopies, options } = shape;
  const kept = options.paraview ? { writes: partitions, bytesWritten: tableBytes(shape) } : {};
  const relations = relationWork(shape, wantedBy(options).relations, partitions);
  const work = addWork({ seconds: SECONDS.census * tetCopies * tets }, delivered, kept, featureWork(shape), relations);
  plan.fanOut("stars", {
    ...work,
    seconds: work.seconds * (shape.isGrid && fitsStencil(options) ? STENCIL_SHARE : 1),
    tasks: partitions,
    concurrency: PARTITIONS_AT_ONCE,
    heldBytes: largestPartition(shape),
    receives: delivered.receives,
  });
}

export function forecastGlobal(shape: Shape, delivered: Delivered, plan: Forecaster): void {
  const { partitions, tets, tetCopies, neighbours, options } = shape;
  const { relations } = wantedBy(options);
  const inverted = invertedRelations(options);
  const direct = relations.filter((relation) => !inverted.includes(relation));
  const slice = Math.min(tets, sliceSizeOf(options, plan.memoryBytes));
  const shares = Math.ceil(tets / partitions / slice);
  const reducers = partitions * shares;
  const mappers = partitions * Math.max(1, Math.round(tets / partitions / slice));
  const reached = 1 + neighbours / (1 + Math.cbrt(shares));
  const hashed = (from: number, records: number, bytes: number): ShuffleShape => {
    return { mappers: from, reducers, pieces: Math.min(from * shares * reached, records), bytes: records * bytes };
  };
  const keyed = relations.map(() => hashed(mappers, 4 * tets, 28));
  const turned = inverted.map((one) => hashed(reducers, ROWS_PER_TET[one] * tets, 8 * widthOf(one)));
  const toOwners = { mappers, reducers: partitions, pieces: mappers * reached, bytes: 110 * tets };
  const joined = hasFeatures(options) ? [toOwners, toOwners, toOwners] : [];
  const joins = hasFeatures(options) ? 1 : 0;
  const table = tableBytes(shape);
  plan.fanOut("clean", {
    ...delivered,
    tasks: partitions,
    concurrency: REDUCERS_AT_ONCE,
    seconds: SECONDS.census * tetCopies * tets,
    heldBytes: (130 * tetCopies * tets) / partitions,
    writes: partitions,
    bytesWritten: table,
  });
  plan.fanOut("emit", {
    tasks: mappers,
    seconds: 8 * SECONDS_PER_RECORD * (keyed.length + joined.length) * tets,
    heldBytes: 900 * slice + table / partitions,
    reads: mappers + 1,
    bytesRead: (table * mappers) / partitions,
    sends: [...keyed, ...joined],
  });
  plan.fanOut("group", {
    ...addWork(relationWork(shape, direct, reducers), { seconds: 7 * SECONDS_PER_RECORD * keyed.length * tets }),
    tasks: relations.length * reducers,
    concurrency: REDUCERS_AT_ONCE,
    heldBytes: relations.length > 0 ? 900 * slice : 0,
    reads: inverted.length * reducers,
    bytesRead: inverted.length * shares * table,
    receives: keyed,
    sends: turned,
  });
  plan.fanOut("invert", {
    ...relationWork(shape, inverted, reducers),
    tasks: inverted.length * reducers,
    concurrency: REDUCERS_AT_ONCE,
    heldBytes: inverted.length > 0 ? 900 * slice : 0,
    receives: turned,
  });
  plan.fanOut("features", {
    ...featureWork(shape),
    tasks: joins * partitions,
    heldBytes: joins * largestPartition(shape),
    reads: joins * partitions,
    bytesRead: joins * table,
    receives: joined,
  });
}

/** Of all partitions as they are kept between stages. */
export function tableBytes({ tets, vertices, vertexCopies }: Shape): number {
  return 16 * tets + 44 * vertexCopies * vertices;
}

function largestPartition({ tets, vertices, partitions, tetCopies, vertexCopies, options, isGrid }: Shape): number {
  const unevenness = partitions > 1 ? 1.1 : 1;
  return (unevenness * partitionBytes(tetCopies * tets, vertexCopies * vertices, options, isGrid)) / partitions;
}

function featureWork(shape: Shape): StepWork {
  const { tets, vertices, partitions, criticalCells, options } = shape;
  const { distortion, critical, gradient, morse, persistence, basins, features } = wantedBy(options);
  const views = options.paraview ? 1 : 0;
  const each = (seconds: number, objects: number, bytesWritten: number): StepWork => {
    return {
      seconds: seconds * tets,
      writes: objects * partitions + Math.floor(bytesWritten / PART_BYTES),
      bytesWritten,
    };
  };
  const table = (seconds: number, objects: number, bytes: number): StepWork => ({
    ...each(seconds, objects, bytes),
    resultBytes: bytes,
  });
  return addWork(
    ...[
      distortion && table(SECONDS.distortion, 1 + 2 * views, 9 * vertices),
      critical && table(SECONDS.critical, 1 + views, 40 * criticalCells),
      gradient && table(SECONDS.gradient, 2, 2.2 * 4 * bytesPerId(shape) * tets),
      features && each(SECONDS.regions, 2, leafBytes(shape)),
      options.superlevel && each(SECONDS.census + SECONDS.gradient, tracesTwice(options) ? 3 : 0, 0),
      (morse || persistence) && each(SECONDS.trace, 0, 0),
      (morse || persistence || basins || features) &&
        each(0, partitions > 1 ? 3 : 2, 100 * criticalCells + (basins ? 17 * vertices : 0)),
    ].filter((work) => work !== false),
  );
}

function relationWork(shape: Shape, relations: readonly Relation[], tasks: number): StepWork {
  return addWork(
    ...relations.map((relation) => {
      const values = ROWS_PER_TET[relation] * widthOf(relation) * shape.tets;
      const bytesWritten = values * bytesPerId(shape);
      return {
        seconds: SECONDS_PER_VALUE * values,
        writes: tasks + Math.floor(bytesWritten / PART_BYTES),
        bytesWritten,
        resultBytes: bytesWritten,
      };
    }),
  );
}

/** Parquet stores the differences between neighbouring rows. */
function bytesPerId({ isShuffled, vertices }: Shape): number {
  return isShuffled && vertices > 2 ** 30 ? 8 : (2 + Math.log2(vertices) * (isShuffled ? 1 : 2 / 3)) / 8;
}

function widthOf(relation: Relation): number {
  const [from, to] = dimensionsOf(relation);
  return from + to + 2;
}
