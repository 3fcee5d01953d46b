/** AnnData's `.h5ad`: a matrix with a row for each cell, and the data frame `obs` that names and describes them. */
import { InputError } from "../../errors.ts";
import { readBox } from "../../formats/box.ts";
import { type Dataset, isNumeric, type Variable } from "../../formats/dataset.ts";
import type { OpenArray } from "../../formats/open-dataset.ts";
import { packingOf } from "../../formats/packing.ts";
import { openSparse } from "../../formats/sparse.ts";
import { listNames } from "../../formats/variables.ts";
import { type Annotation, densePoints, type PointArray, sparsePoints } from "./array.ts";
import { type Cells, cellsOfNumbers, textsOf } from "./batch.ts";

const LAYOUTS = { csr_matrix: "csr", csc_matrix: "csc" } as const;
const MATRIX = /^(X|raw\/X|(obsm|layers)\/[^/]+)$/;

export const isAnnData = ({ groups }: Dataset): boolean => groups?.get("obs")?._index !== undefined;

export async function openAnnData(
  file: string,
  dataset: Dataset,
  wish: string | undefined,
  openDense: (path: string) => Promise<OpenArray>,
): Promise<PointArray> {
  const path = wish?.replace(/^\//, "") ?? "X";
  const frames = new Frames(file, dataset);
  const attributes = dataset.groups?.get(path);
  const layout = LAYOUTS[attributes?.["encoding-type"] as keyof typeof LAYOUTS];
  if (!layout && !frames.find(path)) {
    const paths = [...dataset.variables.map(({ name }) => name), ...(dataset.groups?.keys() ?? [])];
    throw new InputError(
      file,
      `has no matrix ${path}. Give --array one of: ${listNames(paths.filter((name) => MATRIX.test(name)))}.`,
    );
  }
  const shape = [attributes?.shape].flat().map(Number);
  const array = layout
    ? sparsePoints(await openSparse(file, layout, shape, (member) => frames.find(`${path}/${member}`)))
    : densePoints(await openDense(path));
  const annotations = frames.columns("obs", array.rows);
  const featureNames = async (): Promise<string[]> => {
    if (path.startsWith("obsm/"))
      return Array.from({ length: array.width }, (_, at) => `${path.slice("obsm/".length)}[${at}]`);
    const [index] = frames.columns(path === "raw/X" ? "raw/var" : "var", array.width);
    return textsOf(await index.read(0, array.width)).map((name) => name ?? "");
  };
  return { ...array, annotations, featureNames };
}

class Frames {
  constructor(
    private readonly file: string,
    private readonly dataset: Dataset,
  ) {}

  find(path: string): Variable | undefined {
    return this.dataset.variables.find(({ name }) => name === path);
  }

  /** The index, and then the columns that can be read. */
  columns(frame: string, rows: number): Annotation[] {
    const { _index: index, "column-order": order = [] } = this.dataset.groups?.get(frame) ?? {};
    const names = [...new Set([index, order].flat().map(String))];
    const columns = names.flatMap((name) => {
      const path = `${frame}/${name}`;
      const stored = this.find(path) ?? this.find(`${path}/codes`) ?? this.find(`${path}/values`);
      const isReadable = stored && stored.dtype !== "other" && stored.shape.length === 1 && stored.shape[0] === rows;
      return isReadable ? { name, read: (from: number, to: number) => this.read(path, from, to) } : [];
    });
    if (columns[0]?.name === index) return columns;
    throw new InputError(
      this.file,
      `${frame} does not name ${rows} rows, as the matrix needs. Choose another with --array.`,
    );
  }

  /** An array, or a group: `codes` and `categories`, or `values` and `mask`. */
  private async read(path: string, from: number, to?: number): Promise<Cells> {
    // Before version 0.8 the categories lay in a group of their own.
    const categories = [`${path}/categories`, path.replace("/", "/__categories/")].find(
      (name) => this.find(name) ?? this.find(`${name}/values`),
    );
    const cells = await this.readArray(
      this.find(path) ?? this.find(`${path}/codes`) ?? this.find(`${path}/values`),
      from,
      to,
    );
    if (categories !== undefined) {
      const names = textsOf(await this.read(categories, 0));
      return { kind: "text", texts: Array.from(cells.numbers ?? [], (code) => names[code] ?? null) };
    }
    const mask = this.find(`${path}/mask`);
    if (!mask) return cells;
    const { numbers: isMissing = [] } = await this.readArray(mask, from, to);
    return {
      kind: cells.kind,
      numbers: cells.numbers?.map((value, row) => (isMissing[row] ? Number.NaN : value)),
      texts: cells.texts?.map((text, row) => (isMissing[row] ? null : text)),
    };
  }

  private async readArray(variable: Variable | undefined, from: number, to = variable?.shape[0] ?? 0): Promise<Cells> {
    if (!variable || !isNumeric(variable) || to === from) {
      return { kind: "text", texts: (await variable?.readText?.())?.slice(from, to) ?? [] };
    }
    const packing = packingOf(this.file, variable, "none");
    const numbers = await readBox(await variable.open(), variable.shape, packing, {
      start: [from],
      lengths: [to - from],
    });
    if (variable.dtype.startsWith("float")) return { kind: "real", numbers };
    return variable.isBoolean ? { kind: "bool", numbers } : cellsOfNumbers(numbers);
  }
}
