/**
 * PROJ's C interface, in WebAssembly. No other file calls it, so another build of PROJ can take this one's place.
 * The package's own wrapper is not used: it starts a pool of workers, and turns the network on.
 */
import { readFile } from "node:fs/promises";
import { PROJ_FOLDER } from "../../generated/crs/folder.ts";

/** The address of a PROJ object. Objects are kept for the life of the thread, since a run has few systems. */
export type Handle = number;
type Argument = number | string | null;

interface Module {
  readonly FS: { writeFile(path: string, bytes: Uint8Array, options: { canOwn: boolean }): void };
  readonly HEAPF64: Float64Array;
  ccall(name: string, returns: "number" | "string", types: readonly string[], values: readonly Argument[]): unknown;
  getValue(address: number, type: "i32" | "double"): number;
  UTF8ToString(address: number): string;
  stackSave(): number;
  stackRestore(top: number): void;
  stackAlloc(bytes: number): number;
  _malloc(bytes: number): number;
  _proj_trans_generic(...values: number[]): number;
}

/** Values of the enums in proj.h. */
const TYPES: Readonly<Record<number, Kind>> = {
  12: "geographic",
  13: "geographic",
  14: "vertical",
  15: "projected",
  16: "compound",
  19: "bound",
};
const WKT = { wkt2: 2, gdal: 4 };
const EQUIVALENT = 1;
const EQUIVALENT_BUT_FOR_AXIS_ORDER = 2;
const PARTIAL_INTERSECTION = 1;
const DISCARD_IF_GRID_IS_MISSING = 1;
const PROJ_5 = 0;
const LOG_NONE = 0;

const BATCH_POINTS = 4096;
const POINT_BYTES = 2 * Float64Array.BYTES_PER_ELEMENT;

export type Kind = "geographic" | "projected" | "vertical" | "compound" | "bound";

export interface Axis {
  readonly direction: string;
  /** Metres or radians in one unit. */
  readonly unit: number;
}

let started: Promise<Proj> | undefined;
let withDatabase: Promise<Proj> | undefined;

/** Enough to run a pipeline. */
export function startProj(): Promise<Proj> {
  started ??= import(new URL("proj-emscripten.mjs", PROJ_FOLDER).href).then(
    async ({ default: create }) => new Proj(await create({ printErr: () => {} })),
  );
  return started;
}

/** For all else. The database takes 0.3 s and 50 MB more. */
export function startProjWithDatabase(): Promise<Proj> {
  withDatabase ??= Promise.all([startProj(), readFile(new URL("proj.db", PROJ_FOLDER))]).then(([proj, bytes]) =>
    proj.useDatabase(bytes),
  );
  return withDatabase;
}

export class Proj {
  private readonly context: number;
  private readonly points: number;
  private readonly created = new Map<string, Handle>();
  private readonly operationLists = new Map<string, number>();

  constructor(private readonly module: Module) {
    this.context = this.call("context_create");
    this.call("context_set_enable_network", this.context, 0);
    this.call("log_level", this.context, LOG_NONE);
    this.points = module._malloc(BATCH_POINTS * POINT_BYTES);
  }

  useDatabase(bytes: Uint8Array): this {
    this.module.FS.writeFile("/proj.db", bytes, { canOwn: true });
    this.call("context_set_database_path", this.context, "/proj.db", 0, 0);
    return this;
  }

  /** From a code, WKT, PROJJSON or a PROJ string. Undefined if PROJ does not know it. */
  create(text: string): Handle | undefined {
    if (!this.created.has(text))
      this.created.set(text, this.attempt(() => this.call("create", this.context, text)) ?? 0);
    return this.created.get(text) || undefined;
  }

  kindOf(object: Handle): Kind | undefined {
    return TYPES[this.call("get_type", object)];
  }

  nameOf(object: Handle): string {
    return this.text("get_name", object);
  }

  /** Such as `EPSG:27700`. */
  codeOf(object: Handle): string | undefined {
    const authority = this.text("get_id_auth_name", object, 0);
    return authority ? `${authority}:${this.text("get_id_code", object, 0)}` : undefined;
  }

  /** A compound system's horizontal part is 0, and its vertical one 1. */
  partOf(compound: Handle, index: number): Handle {
    return this.call("crs_get_sub_crs", this.context, compound, index);
  }

  /** A bound system without its shift. */
  sourceOf(bound: Handle): Handle {
    return this.call("get_source_crs", this.context, bound);
  }

  withoutHeight(crs: Handle): Handle {
    return this.call("crs_demote_to_2D", this.context, 0, crs);
  }

  /** The same system or operation, with eastings or longitudes first. */
  eastFirst(object: Handle): Handle {
    return this.call("normalize_for_visualization", this.context, object) || object;
  }

  axesOf(crs: Handle): Axis[] {
    const system = this.call("crs_get_coordinate_system", this.context, crs);
    return Array.from({ length: this.call("cs_get_axis_count", this.context, system) }, (_, index) =>
      this.withCells(2, ([direction, unit]) => {
        this.call("cs_get_axis_info", this.context, system, index, 0, 0, direction, unit, 0, 0, 0);
        return {
          direction: this.module.UTF8ToString(this.module.getValue(direction, "i32")),
          unit: this.module.getValue(unit, "double"),
        };
      }),
    );
  }

  /** The semi-major and semi-minor axis in metres. */
  ellipsoidOf(crs: Handle): { major: number; minor: number } {
    const ellipsoid = this.call("get_ellipsoid", this.context, crs);
    return this.withCells(2, ([major, minor]) => {
      this.call("ellipsoid_get_parameters", this.context, ellipsoid, major, minor, 0, 0);
      return { major: this.module.getValue(major, "double"), minor: this.module.getValue(minor, "double") };
    });
  }

  /** Metres or radians in the unit with this EPSG code. */
  unitOf(code: number): number | undefined {
    return this.withCells(1, ([size]) => {
      const isKnown = this.attempt(() =>
        this.call("uom_get_info_from_database", this.context, "EPSG", `${code}`, 0, size, 0),
      );
      return isKnown ? this.module.getValue(size, "double") : undefined;
    });
  }

  areEquivalent(a: Handle, b: Handle, inAnyAxisOrder: boolean): boolean {
    const criterion = inAnyAxisOrder ? EQUIVALENT_BUT_FOR_AXIS_ORDER : EQUIVALENT;
    return this.call("is_equivalent_to_with_ctx", this.context, a, b, criterion) === 1;
  }

  /** EPSG's nearest system, and PROJ's confidence in percent. From 70 they are equivalent. */
  identify(crs: Handle): { match: Handle; confidence: number } | undefined {
    return this.withCells(1, ([confidences]) => {
      const list = this.attempt(() => this.call("identify", this.context, crs, "EPSG", 0, confidences));
      if (!list || this.call("list_get_count", list) === 0) return undefined;
      const confidence = this.module.getValue(this.module.getValue(confidences, "i32"), "i32");
      return { match: this.call("list_get", this.context, list, 0), confidence };
    });
  }

  /** Empty if that version of WKT cannot express it. */
  wktOf(object: Handle, version: keyof typeof WKT): string {
    const text = this.withOption("MULTILINE=NO", (options) =>
      this.attempt(() => this.text("as_wkt", this.context, object, WKT[version], options)),
    );
    return text ?? "";
  }

  projJsonOf(object: Handle): string {
    return this.text("as_projjson", this.context, object, 0);
  }

  /** The operation that PROJ would use at a point, given in the source's own axis order. It needs no grid. */
  bestOperation(source: Handle, target: Handle, [first, second]: readonly [number, number]): Handle | undefined {
    const list = this.operationsBetween(source, target);
    if (!list || this.call("list_get_count", list) === 0) return undefined;
    const index = this.withCells(4, ([coordinate]) => {
      this.module.HEAPF64.set([first, second, 0, Infinity], coordinate / 8);
      return this.attempt(() => this.call("get_suggested_operation", this.context, list, 1, coordinate));
    });
    // Outside the area of every operation, PROJ takes the first.
    return this.call("list_get", this.context, list, Math.max(0, index ?? 0));
  }

  /** Whether the operation only guesses that two datums are one. */
  isBallpark(operation: Handle): boolean {
    return this.call("coordoperation_has_ballpark_transformation", this.context, operation) === 1;
  }

  pipelineOf(operation: Handle): string | undefined {
    return this.attempt(() => this.text("as_proj_string", this.context, operation, PROJ_5, 0)) || undefined;
  }

  /** Replaces pairs of x and y. One that cannot be transformed becomes infinite. */
  transform(operation: Handle, direction: 1 | -1, xy: Float64Array): void {
    const { module, points } = this;
    for (let from = 0; from < xy.length; from += 2 * BATCH_POINTS) {
      const count = Math.min(BATCH_POINTS, (xy.length - from) / 2);
      module.HEAPF64.set(xy.subarray(from, from + 2 * count), points / 8);
      module._proj_trans_generic(
        operation,
        direction,
        points,
        POINT_BYTES,
        count,
        points + 8,
        POINT_BYTES,
        count,
        0,
        0,
        0,
        0,
        0,
        0,
      );
      xy.set(module.HEAPF64.subarray(points / 8, points / 8 + 2 * count), from);
    }
  }

  private operationsBetween(source: Handle, target: Handle): number | undefined {
    const key = `${source} ${target}`;
    if (!this.operationLists.has(key)) {
      const factory = this.call("create_operation_factory_context", this.context, 0);
      this.call("operation_factory_context_set_spatial_criterion", this.context, factory, PARTIAL_INTERSECTION);
      this.call(
        "operation_factory_context_set_grid_availability_use",
        this.context,
        factory,
        DISCARD_IF_GRID_IS_MISSING,
      );
      this.operationLists.set(
        key,
        this.attempt(() => this.call("create_operations", this.context, source, target, factory)) ?? 0,
      );
    }
    return this.operationLists.get(key);
  }

  private call(name: string, ...values: Argument[]): number {
    return this.invoke(name, "number", values) as number;
  }

  private text(name: string, ...values: Argument[]): string {
    return this.invoke(name, "string", values) as string;
  }

  private invoke(name: string, returns: "number" | "string", values: readonly Argument[]): unknown {
    return this.module.ccall(
      `proj_${name}`,
      returns,
      values.map((value) => typeof value),
      values,
    );
  }

  /** This build does not catch C++ exceptions, so what PROJ would report as a failure arrives as a throw. */
  private attempt<T>(call: () => T): T | undefined {
    return this.withCells(0, () => {
      try {
        return call();
      } catch {
        return undefined;
      }
    });
  }

  /** Lends the addresses of `count` neighbouring cells of eight bytes, for a function's results. */
  private withCells<T>(count: number, use: (cells: number[]) => T): T {
    const top = this.module.stackSave();
    const first = this.module.stackAlloc(8 * count);
    try {
      return use(Array.from({ length: count }, (_, cell) => first + 8 * cell));
    } finally {
      this.module.stackRestore(top);
    }
  }

  /** Lends a list of one option, as C has it: a pointer, a null pointer, and here the text behind them. */
  private withOption<T>(option: string, use: (list: number) => T): T {
    return this.withCells(2 + Math.floor(option.length / 8), ([list, text]) => {
      const { buffer } = this.module.HEAPF64;
      new Int32Array(buffer, list, 2).set([text, 0]);
      new Uint8Array(buffer, text).set(Buffer.from(`${option}\0`));
      return use(list);
    });
  }
}
