/** The definitions, written out over the whole mesh with sets and strings. A simplex is a list of ascending ids. */

const ascending = (ids) => [...ids].sort((a, b) => a - b);
const padded = (ids, length) => [...ids, -1, -1, -1].slice(0, length);
const has = (simplex, face) => face.every((id) => simplex.includes(id));
const facetsOf = (simplex) =>
  simplex.length === 1 ? [] : simplex.map((id) => simplex.filter((other) => other !== id));

function toggle(sum, terms) {
  for (const term of terms) if (!sum.delete(term)) sum.add(term);
  return sum;
}

/** Every face of these simplices, by dimension. */
function closure(simplices) {
  const levels = [new Map(), new Map(), new Map(), new Map()];
  const add = (simplex) => {
    if (simplex.length === 0 || levels[simplex.length - 1].has(`${simplex}`)) return;
    levels[simplex.length - 1].set(`${simplex}`, simplex);
    facetsOf(simplex).forEach(add);
  };
  simplices.forEach(add);
  return levels.map((level) => [...level.values()]);
}

/** The textbook reduction of a filtration: `[birth, death]` simplices, with no death for a class that lives on. */
function reduce(filtration) {
  const places = new Map(filtration.map((simplex, place) => [`${simplex}`, place]));
  const byPivot = new Map();
  const pairs = new Map();
  for (const [place, simplex] of filtration.entries()) {
    const column = new Set(facetsOf(simplex).map((facet) => places.get(`${facet}`)));
    while (byPivot.has(Math.max(...column))) toggle(column, byPivot.get(Math.max(...column)));
    if (column.size === 0) {
      pairs.set(place, [simplex]);
    } else {
      byPivot.set(Math.max(...column), column);
      pairs.get(Math.max(...column)).push(simplex);
    }
  }
  return [...pairs.values()];
}

function reducedBetti(simplices) {
  const betti = [0, 0, 0, 0];
  for (const [birth, death] of reduce(closure(simplices).flat())) if (!death) betti[birth.length]++;
  return betti[1] === 0 ? [1, 0, 0, 0] : betti.with(1, betti[1] - 1);
}

export class BruteMesh {
  constructor({ vertices, tets }, keeps = () => true) {
    this.points = new Map(vertices.map(([id, ...point]) => [id, point]));
    const proper = tets.map(ascending).filter((tet) => new Set(tet).size === 4);
    const distinct = closure(proper)[3];
    this.cells = (tet) => tets.findIndex((other) => has(other, tet));
    this.simplices = closure(distinct.filter((tet) => tet.every((id) => keeps(this.value(id)))));
    this.ids = this.simplices[0].flat().sort((a, b) => this.value(a) - this.value(b) || a - b);
    this.ranks = new Map(this.ids.map((id, rank) => [id, rank]));
    const [v, e, f, t] = this.simplices.map((level) => level.length);
    const degrees = this.simplices[2].map((triangle) => this.star(triangle, 3).length);
    this.boundary = new Set(this.simplices[2].filter((_, i) => degrees[i] === 1).flat());
    this.summary = {
      ...{ vertices: v, edges: e, triangles: f, tets: t, eulerCharacteristic: v - e + f - t },
      boundaryTriangles: degrees.filter((degree) => degree === 1).length,
      nonManifoldTriangles: degrees.filter((degree) => degree > 2).length,
      degenerateTets: tets.length - proper.length,
      duplicateTets: proper.length - distinct.length,
      filteredTets: distinct.length - t,
      unusedVertices: vertices.length - v,
    };
  }

  value = (id) => this.points.get(id)[3];
  star = (face, dim) => this.simplices[dim].filter((simplex) => has(simplex, face));
  top = (simplex) => this.ids[Math.max(...simplex.map((id) => this.ranks.get(id)))];

  relation(name) {
    const [x, y] = [...name].map((letter) => "VEFT".indexOf(letter));
    const edges = new Set(this.simplices[1].map(String));
    const related = (a, b) => {
      if (name === "VV") return edges.has(`${ascending([...a, ...b])}`);
      return a.filter((id) => b.includes(id)).length === (x === y ? x : Math.min(x, y) + 1);
    };
    return this.simplices[x].flatMap((a) =>
      this.simplices[y]
        .filter((b) => related(a, b))
        .map((b) => [...a, ...b, ...(name === "TV" ? [this.cells(a)] : [])]),
    );
  }

  /** A solid angle is the excess of a spherical triangle, whose angles follow from its sides. */
  distortion(id, scale) {
    const total = (lift) =>
      this.star([id], 3).reduce((sum, tet) => {
        const ways = tet
          .filter((other) => other !== id)
          .map((other) => this.points.get(other).map((at, k) => (at - this.points.get(id)[k]) * (k === 3 ? lift : 1)));
        const cosine = (a, b) => a.reduce((dot, at, k) => dot + at * b[k], 0) / Math.hypot(...a) / Math.hypot(...b);
        const sides = [0, 1, 2].map((k) => cosine(ways[(k + 1) % 3], ways[(k + 2) % 3]));
        const angle = (a, b, c) => Math.acos((a - b * c) / Math.sqrt((1 - b * b) * (1 - c * c)));
        return [0, 1, 2].reduce(
          (all, k) => all + angle(sides[k], sides[(k + 1) % 3], sides[(k + 2) % 3]),
          sum - Math.PI,
        );
      }, 0);
    return (this.boundary.has(id) ? total(0) : 4 * Math.PI) - total(scale);
  }

  criticalPoints() {
    return this.ids.flatMap((id) => {
      const [lower, upper] = [-1, 1].map((side) => {
        const isOnSide = (other) => Math.sign(this.ranks.get(other) - this.ranks.get(id)) === side;
        return reducedBetti(this.star([id], 3).map((tet) => tet.filter(isOnSide)));
      });
      if (![...lower, ...upper].some(Boolean)) return [];
      const saddles = { "1,0": "saddle1", "0,1": "saddle2" };
      const saddle = saddles[`${[Math.max(lower[1], upper[2]), Math.max(lower[2], upper[1])]}`] ?? "multiSaddle";
      const type = lower[0] ? "minimum" : upper[0] ? "maximum" : saddle;
      return [[id, ...this.points.get(id), this.boundary.has(id), type, ...lower, ...upper]];
    });
  }

  /** Lexicographic by rank, highest first. */
  filtration() {
    const key = (simplex) => padded(ascending(simplex.map((id) => this.ranks.get(id))).reverse(), 4);
    const keyed = this.simplices.flat().map((simplex) => [key(simplex), simplex]);
    return keyed.sort(([a], [b]) => a.map((rank, k) => rank - b[k]).find(Boolean)).map(([, simplex]) => simplex);
  }

  /** The rows of `gradient`, `critical_cells` and `morse_boundary`. */
  morse() {
    const [partners, critical, filtration] = [new Map(), new Map(), this.filtration()];
    for (const id of this.ids) {
      let left = filtration.filter((simplex) => this.top(simplex) === id);
      const open = (simplex) => left.filter((face) => face.length === simplex.length - 1 && has(simplex, face));
      while (left.length > 0) {
        const next =
          left.find((simplex) => open(simplex).length === 1) ?? left.find((simplex) => !open(simplex).length);
        const [facet] = open(next);
        if (facet) partners.set(`${facet}`, [facet, next]);
        else critical.set(`${next}`, next);
        left = left.filter((simplex) => simplex !== next && simplex !== facet);
      }
    }
    const boundaryOf = (cell) => {
      const chain = new Set(facetsOf(cell).map(String));
      const paired = () => [...chain].find((name) => partners.has(name));
      for (let face = paired(); face; face = paired()) {
        toggle(chain, facetsOf(partners.get(face)[1]).map(String));
      }
      return [...chain].filter((name) => critical.has(name)).map((name) => critical.get(name));
    };
    const cells = [...critical.values()];
    return {
      gradient: [...partners.values()].map(([a, b]) => [
        a.length - 1,
        ...padded(a, 3),
        b.find((id) => !a.includes(id)),
      ]),
      critical_cells: cells.map((a) => [a.length - 1, ...padded(a, 4), this.top(a), this.value(this.top(a))]),
      morse_boundary: cells.flatMap((a) => boundaryOf(a).map((b) => [a.length - 1, ...padded(a, 4), ...padded(b, 3)])),
    };
  }

  persistence(least = 0) {
    return reduce(this.filtration())
      .map(([birth, death]) => [birth.length - 1, this.top(birth), death ? this.top(death) : -1])
      .map(([dim, birth, death]) => [dim, this.value(birth), death < 0 ? Infinity : this.value(death), birth, death])
      .filter(([, birth, death]) => death - birth > least);
  }

  superlevel(least = 0) {
    const key = (simplex) => padded(ascending(simplex.map((id) => this.ids.length - this.ranks.get(id))).reverse(), 4);
    const keyed = this.simplices.flat().map((simplex) => [key(simplex), simplex]);
    keyed.sort(([a], [b]) => a.map((rank, k) => rank - b[k]).find(Boolean));
    const bottom = (simplex) => this.ids[Math.min(...simplex.map((id) => this.ranks.get(id)))];
    return reduce(keyed.map(([, simplex]) => simplex))
      .map(([birth, death]) => [birth.length - 1, bottom(birth), death ? bottom(death) : -1])
      .map(([dim, birth, death]) => [dim, this.value(birth), death < 0 ? -Infinity : this.value(death), birth, death])
      .filter(([, birth, death]) => birth - death > least);
  }

  /** The rows of `features` and `segments`. */
  features(least = 0) {
    const shares = new Map(this.ids.map((id) => [id, 0]));
    for (const tet of this.simplices[3]) {
      const [origin, ...others] = tet.map((id) => this.points.get(id));
      const [a, b, c] = others.map((point) => point.map((at, axis) => at - origin[axis]));
      const terms = [0, 1, 2].map((k) => a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]));
      for (const id of tet) shares.set(id, shares.get(id) + Math.abs(terms[0] + terms[1] + terms[2]) / 24);
    }
    const features = [];
    const [minima, maxima] = Object.entries({ minimum: this.ids, maximum: this.ids.toReversed() }).map(
      ([kind, order]) => {
        const edges = this.simplices[1].map((edge) => ascending(edge.map((id) => order.indexOf(id))));
        edges.sort((a, b) => a[1] - b[1] || a[0] - b[0]);
        const kept = new Map();
        let firsts = [...order.keys()];
        for (const saddle of order.keys()) {
          const met = new Set([
            saddle,
            ...edges.filter(([, later]) => later === saddle).map(([other]) => firsts[other]),
          ]);
          const eldest = Math.min(...met);
          for (const first of met) {
            const persistence = Math.abs(this.value(order[saddle]) - this.value(order[first]));
            if (first !== eldest && persistence > least) kept.set(first, [persistence, order[saddle], order[eldest]]);
          }
          firsts = firsts.map((first) => (met.has(first) ? eldest : first));
        }
        for (const first of firsts) kept.set(first, [Infinity, -1, -1]);
        let sets = [...order.keys()];
        for (const edge of edges) {
          const [winner, loser] = edge.map((end) => sets[end]).sort((a, b) => kept.has(b) - kept.has(a));
          if (!kept.has(loser)) sets = sets.map((set) => (set === loser ? winner : set));
        }
        for (const [first, pair] of kept) {
          const members = order.filter((_, place) => sets[place] === first);
          const sum = (weight) => members.reduce((total, id) => total + shares.get(id) * weight(id), 0);
          const sums = [members.length, sum(() => 1), sum((id) => this.value(id))];
          features.push([kind, order[first], ...this.points.get(order[first]), ...pair, ...sums]);
        }
        return new Map(order.map((id, place) => [id, order[sets[place]]]));
      },
    );
    return { features, segments: this.ids.map((id) => [id, minima.get(id), maxima.get(id)]) };
  }

  basins() {
    const follow = (id, pick) => {
      const next =
        this.ids[
          pick(
            ...this.star([id], 1)
              .flat()
              .map((other) => this.ranks.get(other)),
          )
        ];
      return next === id ? id : follow(next, pick);
    };
    return this.ids.map((id) => [id, follow(id, Math.min), follow(id, Math.max)]);
  }
}
