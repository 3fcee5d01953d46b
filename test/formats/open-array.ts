import { groupStores, openArray } from "../../lib/formats/open-dataset.ts";
import { memorySource } from "../../lib/source.ts";

/** The first dataset among files in memory, by name. The files after a lone one are its side files. */
export function arrayOf(files, wish = {}) {
  const sources = Object.entries(files).map(([name, content]) => memorySource(name, Buffer.from(content)));
  return openArray(groupStores(sources)[0], (source) => ({ ...source, sideFiles: sources.slice(1) }), wish);
}

export async function valuesOf(files, wish) {
  const { read, shape } = await arrayOf(files, wish);
  return [
    ...(await read(
      shape.map(() => 0),
      shape,
    )),
  ];
}

export function inFolder(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
}
