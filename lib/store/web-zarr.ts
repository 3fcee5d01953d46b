/** A web server lists no folder. But a Zarr store's metadata tells which objects it can have. */
import JSON5 from "json5";
import { mapConcurrently } from "../concurrent.ts";
import { InputError } from "../errors.ts";
import { AccessError } from "./store.ts";

interface Node {
  readonly shape?: readonly number[];
  readonly chunks?: readonly number[];
  readonly dimension_separator?: string;
  readonly chunk_grid?: { readonly configuration?: { readonly chunk_shape?: readonly number[] } };
  readonly chunk_key_encoding?: { readonly name?: string; readonly configuration?: { readonly separator?: string } };
  readonly consolidated_metadata?: { readonly metadata?: Readonly<Record<string, Node>> };
  readonly metadata?: Readonly<Record<string, Node>>;
}

export interface WebFolder<Entry> {
  readonly name: string;
  stat(path: string): Promise<Entry | undefined>;
  read(entry: Entry): Promise<Uint8Array>;
}

const ROOT_FILES = ["zarr.json", ".zmetadata", ".zarray", ".zgroup"];
const MOST_CHUNKS = 100_000;
const REQUESTS_AT_ONCE = 32;

/** The store's objects. There are none if the folder is no Zarr store. */
export async function listWebZarr<Entry>(folder: WebFolder<Entry>): Promise<Entry[]> {
  // A server that hides its listing also answers "forbidden" for what it lacks.
  const statMetadata = (path: string): Promise<Entry | undefined> =>
    folder.stat(path).catch((error: unknown) => (error instanceof AccessError ? undefined : Promise.reject(error)));
  for (const rootFile of ROOT_FILES) {
    const root = await statMetadata(rootFile);
    if (!root) continue;
    const nodes = nodesOf(folder.name, rootFile, await folder.read(root));
    const chunks = [...nodes].flatMap(([path, node]) => chunkPaths(folder.name, path.replace(/[^/]*$/, ""), node));
    const found = [
      ...(await mapConcurrently([...nodes.keys()], REQUESTS_AT_ONCE, statMetadata)),
      ...(await mapConcurrently(chunks, REQUESTS_AT_ONCE, (path) => folder.stat(path))),
    ];
    return found.filter((entry) => entry !== undefined);
  }
  return [];
}

/** The metadata files by path. */
function nodesOf(name: string, rootFile: string, bytes: Uint8Array): Map<string, Node> {
  let root: Node;
  try {
    root = JSON5.parse(Buffer.from(bytes).toString()) ?? {};
  } catch {
    throw new InputError(`${name}/${rootFile}`, "is not JSON. Check the address.");
  }
  const nodes = new Map([[rootFile, root], ...Object.entries(root.metadata ?? {})]);
  for (const [path, node] of Object.entries(root.consolidated_metadata?.metadata ?? {}))
    nodes.set(`${path}/zarr.json`, node);
  if (rootFile === ".zarray") nodes.set(".zattrs", {});
  if (root.shape || nodes.size > 1) return nodes;
  throw new InputError(
    name,
    "is a Zarr group without consolidated metadata, and a web server cannot list its arrays. Name one array, or download the store.",
  );
}

function chunkPaths(name: string, prefix: string, node: Node): string[] {
  const chunkShape = node.chunks ?? node.chunk_grid?.configuration?.chunk_shape;
  if (!Array.isArray(node.shape) || !Array.isArray(chunkShape)) return [];
  const counts = node.shape.map((length, axis) => Math.ceil(length / chunkShape[axis]));
  if (!(counts.reduce((product, count) => product * count, 1) <= MOST_CHUNKS)) {
    throw new InputError(
      `${name}/${prefix}`,
      `has over ${MOST_CHUNKS} chunks, each of which a web server must be asked for. Use its s3:// address, or download it.`,
    );
  }
  if (counts.includes(0)) return [];
  const encoding = node.chunk_key_encoding;
  const isVersion3 = encoding !== undefined && encoding.name !== "v2";
  const separator = encoding?.configuration?.separator ?? node.dimension_separator ?? (isVersion3 ? "/" : ".");
  let keys: (string | number)[][] = [isVersion3 ? ["c"] : []];
  for (const count of counts) keys = keys.flatMap((key) => Array.from({ length: count }, (_, i) => [...key, i]));
  return keys.map((key) => prefix + (key.join(separator) || "0"));
}
