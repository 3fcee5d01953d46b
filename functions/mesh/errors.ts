import { InputError } from "../../lib/errors.ts";
import type { MeshInput } from "./parts.ts";

export function missingVertex(id: number, input: MeshInput): InputError {
  const { cellFile, vertexFile, usesIndexBase, indexBase, pointsRead } = input;
  const problem = `a cell names vertex ${id}, which ${vertexFile === cellFile ? "the file" : vertexFile} does not define.`;
  if (!usesIndexBase) return new InputError(cellFile, `${problem} Check that no vertices are missing.`);
  const range = `The vertices are numbered ${indexBase} to ${indexBase + pointsRead - 1}.`;
  const base = id < indexBase ? id : id - pointsRead + 1;
  const advice = base <= 1 ? `If the cells count from ${base}, give --index-base ${base}.` : "Check --index-base.";
  return new InputError(cellFile, `${problem} ${range} ${advice}`);
}

export function nonFiniteValue(id: number, value: number, { vertexFile, field }: MeshInput): InputError {
  const advice = "Give --nan drop to leave out the tetrahedra that touch such a value.";
  return new InputError(vertexFile, `the field ${field} is ${value} at vertex ${id}. ${advice}`);
}

export function nothingLeft(counts: Readonly<Record<string, number>>, { cellFile, tetRows }: MeshInput): InputError {
  const { degenerateTets, duplicateTets, filteredTets } = counts;
  return new InputError(
    cellFile,
    `none of its ${tetRows} tetrahedra is left: ${degenerateTets} repeat a vertex, ${duplicateTets} repeat another, ` +
      `and ${filteredTets} have a value that is left out. ` +
      (filteredTets > 0 ? "Check --min-value, --max-value and --nan." : "Check the cells' vertex ids."),
  );
}
