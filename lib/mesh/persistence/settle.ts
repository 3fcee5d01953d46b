/** One node of the tree: finds the pairs that a span of partitions can settle, and hands the rest to its parent. */
import { Growable } from "../../arrays.ts";
import { CELL, ChainBuilder, kindOf, topOf } from "../trace/chains.ts";
import type { Pairs, Vertices } from "../views.ts";
import type { Complex } from "./complex.ts";
import { type Filtration, filtrationOf, type Span } from "./filtration.ts";
import { NONE, Reduction } from "./reduction.ts";

/** The span of all partitions leaves nothing. `onGrowth` gets the bytes that the reduced columns are about to take. */
export function settle(
  complex: Complex,
  span: Span,
  minPersistence: number,
  onGrowth: (bytes: number) => void,
): { pairs: Pairs; rest: Complex } {
  const filtration = filtrationOf(complex, span);
  const reduction = new Reduction(filtration, onGrowth);
  const { cells, rows } = filtration;
  const valueAt = (place: number): number => complex.chains.cells[cells[place] * CELL.width + CELL.value];
  const [births, deaths, unsettled] = [new Growable(Int32Array), new Growable(Int32Array), new Growable(Int32Array)];
  for (let place = 0; place < cells.length; place++) {
    if (rows[place] < 0 || reduction.isSpent[place]) continue;
    const killer = reduction.killer[place];
    if (killer === NONE && (reduction.isContested[place] || reduction.boundaryOf(place).length > 0)) {
      unsettled.push(place);
    } else if (killer === NONE || valueAt(killer) - valueAt(place) > minPersistence) {
      births.push(place);
      deaths.push(killer);
    }
  }
  const pairs = {
    dims: Uint8Array.from(births.view(), (place) => kindOf(complex.chains, cells[place])),
    births: verticesAt(births.view(), complex, filtration),
    deaths: verticesAt(deaths.view(), complex, filtration),
  };
  return { pairs, rest: restOf(unsettled.view(), complex, filtration, reduction) };
}

function verticesAt(places: Int32Array, { chains, points }: Complex, { cells, rows }: Filtration): Vertices {
  const found = {
    ids: new Float64Array(places.length).fill(NONE),
    values: new Float64Array(places.length).fill(Infinity),
    points: new Float64Array(3 * places.length),
  };
  for (let i = 0; i < places.length; i++) {
    if (places[i] === NONE) continue;
    found.ids[i] = topOf(chains, cells[places[i]]);
    found.values[i] = chains.cells[cells[places[i]] * CELL.width + CELL.value];
    for (let axis = 0; axis < 3; axis++) found.points[3 * i + axis] = points[3 * rows[places[i]] + axis];
  }
  return found;
}

function restOf(places: Int32Array, complex: Complex, { cells, rows }: Filtration, reduction: Reduction): Complex {
  const builder = new ChainBuilder();
  const [points, users] = [new Float64Array(3 * places.length), new Int32Array(2 * places.length)];
  for (let i = 0; i < places.length; i++) {
    const row = rows[places[i]];
    builder.addRow(builder.adopt(complex.chains, cells[places[i]]));
    for (const term of reduction.boundaryOf(places[i])) {
      if (!reduction.isSpent[term]) builder.addTerm(builder.adopt(complex.chains, cells[term]));
    }
    for (let axis = 0; axis < 3; axis++) points[3 * i + axis] = complex.points[3 * row + axis];
    for (let end = 0; end < 2; end++) users[2 * i + end] = complex.users[2 * row + end];
  }
  return { chains: builder.finish(), points, users };
}
