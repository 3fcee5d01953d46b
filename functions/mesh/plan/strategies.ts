import type { StageForecast } from "../../runtime/command.ts";
import type { ShuffleShape } from "../../runtime/relay/plan.ts";
import { invertedRelations } from "../global/routes.ts";
import { wantedBy } from "../options.ts";
import { dimensionsOf, type Relation } from "../results.ts";
import {
  hasFeatures,
  PART_BYTES,
  PARTITIONS_AT_ONCE,
  partitionBytes,
  REDUCERS_AT_ONCE,
  sliceSizeOf,
} from "../sizes.ts";
import { fanOut, ROWS_PER_TET, type Shape, type Shuffled, shuffled, type Work } from "./shape.ts";

type Delivered = Pick<Shuffled, "reads" | "bytes">;
type Writing = Pick<Work, "seconds" | "writes" | "bytesWritten">;

/** Rough seconds for each tet on one core. */
const SECONDS = { census: 3.5e-7, distortion: 2.5e-7, critical: 2e-7, gradient: 4.5e-7, trace: 5e-7 };
const SECONDS_PER_VALUE = 1.2e-8;
const SECONDS_PER_RECORD = 2e-7;

export function forecastLocal(shape: Shape, delivered: Delivered): StageForecast[] {
  const { partitions, tets, tetCopies, options } = shape;
  const parts = [featureWork(shape), relationWork(shape, wantedBy(options).relations, partitions)];
  const table = { seconds: SECONDS.census * tetCopies * tets, ...tableWork(shape, options.paraview) };
  const reading = {
    tasks: partitions,
    heldBytes: largestPartition(shape),
    reads: delivered.reads,
    bytesRead: delivered.bytes,
  };
  return [{ ...fanOut("stars", { ...reading, ...sum([table, ...parts]) }), concurrency: PARTITIONS_AT_ONCE }];
}

export function forecastGlobal(shape: Shape, delivered: Delivered): StageForecast[] {
  const { partitions, tets, tetCopies, neighbours, options } = shape;
  const { relations } = wantedBy(options);
  const inverted = invertedRelations(options);
  const slice = Math.min(tets, sliceSizeOf(options, shape.memoryBytes));
  const shares = Math.ceil(tets / partitions / slice);
  const [reducers, mappers] = [partitions * shares, partitions * Math.max(1, Math.round(tets / partitions / slice))];
  const reached = 1 + neighbours / (1 + Math.cbrt(shares));
  const hashed = (from: number, records: number, bytes: number): ShuffleShape => {
    return { mappers: from, reducers, pieces: Math.min(from * shares * reached, records), bytes: records * bytes };
  };
  const keyed = shuffled("emit", shape, ...relations.map(() => hashed(mappers, 4 * tets, 28)));
  const turned = shuffled(
    "group",
    shape,
    ...inverted.map((one) => hashed(reducers, ROWS_PER_TET[one] * tets, 8 * widthOf(one))),
  );
  const toOwners = { mappers, reducers: partitions, pieces: mappers * reached, bytes: 110 * tets };
  const joined = shuffled("emit", shape, ...(hasFeatures(options) ? [toOwners, toOwners, toOwners] : []));
  const joins = hasFeatures(options) ? 1 : 0;
  const shuffles = relations.length + 3 * joins;
  const table = tableWork(shape, true);
  const direct = relationWork(
    shape,
    relations.filter((relation) => !inverted.includes(relation)),
    reducers,
  );
  const secondLevel = {
    seconds: (SECONDS_PER_RECORD * keyed.bytes) / 16,
    writes: inverted.length * (reducers + 1),
    bytesWritten: turned.bytes,
  };
  return [
    {
      ...fanOut("clean", {
        tasks: partitions,
        seconds: SECONDS.census * tetCopies * tets,
        heldBytes: (130 * tetCopies * tets) / partitions,
        reads: delivered.reads,
        bytesRead: delivered.bytes,
        ...table,
      }),
      concurrency: REDUCERS_AT_ONCE,
    },
    fanOut("emit", {
      tasks: mappers,
      seconds: 8 * SECONDS_PER_RECORD * shuffles * tets,
      heldBytes: Math.max(keyed.indexBytes, 900 * slice + table.bytesWritten / partitions),
      reads: mappers + 1,
      bytesRead: (table.bytesWritten * mappers) / partitions,
      writes: shuffles * (mappers + 1),
      bytesWritten: keyed.bytes + joined.bytes,
    }),
    ...keyed.relays,
    ...joined.relays,
    fanOut("group", {
      concurrency: REDUCERS_AT_ONCE,
      tasks: relations.length * reducers,
      heldBytes: Math.max(turned.indexBytes, relations.length > 0 ? 900 * slice : 0),
      reads: keyed.reads + inverted.length * reducers,
      bytesRead: keyed.bytes + inverted.length * shares * table.bytesWritten,
      ...sum([direct, secondLevel]),
    }),
    ...turned.relays,
    fanOut("invert", {
      concurrency: REDUCERS_AT_ONCE,
      tasks: inverted.length * reducers,
      heldBytes: inverted.length > 0 ? 900 * slice : 0,
      reads: turned.reads,
      bytesRead: turned.bytes,
      ...relationWork(shape, inverted, reducers),
    }),
    fanOut("features", {
      tasks: joins * partitions,
      heldBytes: joins * largestPartition(shape),
      reads: joined.reads + joins * partitions,
      bytesRead: joined.bytes + joins * table.bytesWritten,
      ...featureWork(shape),
    }),
  ];
}

export function tableWork(
  { partitions, tets, vertices, vertexCopies }: Shape,
  isKept: boolean,
): Omit<Writing, "seconds"> {
  return isKept
    ? { writes: partitions, bytesWritten: 16 * tets + 44 * vertexCopies * vertices }
    : { writes: 0, bytesWritten: 0 };
}

function largestPartition({ tets, vertices, partitions, tetCopies, vertexCopies, options }: Shape): number {
  const unevenness = partitions > 1 ? 1.1 : 1;
  return (unevenness * partitionBytes(tetCopies * tets, vertexCopies * vertices, options)) / partitions;
}

function featureWork(shape: Shape): Writing {
  const { tets, vertices, partitions, criticalCells, options } = shape;
  const { distortion, critical, gradient, morse, persistence, basins } = wantedBy(options);
  const views = options.paraview ? 1 : 0;
  const each = (seconds: number, objects: number, bytesWritten: number): Writing => {
    return {
      seconds: seconds * tets,
      writes: objects * partitions + Math.floor(bytesWritten / PART_BYTES),
      bytesWritten,
    };
  };
  return sum(
    [
      distortion && each(SECONDS.distortion, 1 + 2 * views, 9 * vertices),
      critical && each(SECONDS.critical, 1 + views, 40 * criticalCells),
      gradient && each(SECONDS.gradient, 2, 2.2 * 4 * bytesPerId(shape) * tets),
      (morse || persistence) && each(SECONDS.trace, 0, 0),
      (morse || persistence || basins) &&
        each(0, partitions > 1 ? 3 : 2, 100 * criticalCells + (basins ? 17 * vertices : 0)),
    ].filter((work) => work !== false),
  );
}

function relationWork(shape: Shape, relations: readonly Relation[], tasks: number): Writing {
  return sum(
    relations.map((relation) => {
      const values = ROWS_PER_TET[relation] * widthOf(relation) * shape.tets;
      const bytesWritten = values * bytesPerId(shape);
      return {
        seconds: SECONDS_PER_VALUE * values,
        writes: tasks + Math.floor(bytesWritten / PART_BYTES),
        bytesWritten,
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

function sum(works: readonly Writing[]): Writing {
  const total = (figure: keyof Writing): number => works.reduce((all, work) => all + work[figure], 0);
  return { seconds: total("seconds"), writes: total("writes"), bytesWritten: total("bytesWritten") };
}
