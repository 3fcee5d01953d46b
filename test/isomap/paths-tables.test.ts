import { describe, expect, test } from "vitest";
import { openContents } from "../../api/results/contents.ts";
import { buildGraph } from "../../lib/isomap/graph/build.ts";
import { Betweenness } from "../../lib/isomap/paths/centrality.ts";
import { Searcher } from "../../lib/isomap/paths/searcher.ts";
import { bruteLengths, randomEdges } from "./graphs.ts";
import { runApsp } from "./run-apsp.ts";

const VERTICES = 11;
const all = Array.from({ length: VERTICES }, (_, v) => v);
const idOf = (vertex) => String(vertex + 1);

function dimacs({ sources, targets, weights }) {
  const arcs = Array.from(weights, (weight, e) => `a ${sources[e] + 1} ${targets[e] + 1} ${weight}\n`);
  return `p sp ${VERTICES} ${arcs.length}\n${arcs.join("")}`;
}

function weightsOf({ sources, targets, weights }, directed) {
  const matrix = all.map(() => all.map(() => Infinity));
  for (const [e, weight] of weights.entries()) {
    const [a, b] = [sources[e], targets[e]];
    if (a !== b) matrix[a][b] = Math.min(matrix[a][b], weight);
    if (!directed) matrix[b][a] = matrix[a][b];
  }
  return matrix;
}

/** Lists every shortest path that repeats no vertex. The weights are whole, so ties are exact. */
function bruteBetweenness(matrix, lengths, directed) {
  const ofVertices = all.map(() => 0);
  const ofArcs = all.map(() => all.map(() => 0));
  for (const source of all) {
    const found = all.map(() => []);
    const walk = (path, zeros) => {
      const last = path.at(-1);
      found[last].push({ path, zeros });
      for (const next of all) {
        const weight = matrix[last][next];
        const isShortest = weight < Infinity && lengths[source][last] + weight === lengths[source][next];
        if (isShortest && !path.includes(next)) walk([...path, next], zeros + Number(weight === 0));
      }
    };
    walk([source], 0);
    for (const paths of found) {
      const counted = paths.filter(({ zeros }) => paths.every((other) => other.zeros >= zeros));
      for (const { path } of counted) {
        const share = (directed ? 1 : 0.5) / counted.length;
        for (const vertex of path.slice(1, -1)) ofVertices[vertex] += share;
        for (const [i, vertex] of path.slice(1).entries()) {
          ofArcs[path[i]][vertex] += share;
          if (!directed) ofArcs[vertex][path[i]] += share;
        }
      }
    }
  }
  return { ofVertices, ofArcs };
}

const near = (value) => (Number.isFinite(value) ? expect.closeTo(value, 9) : value);

describe.each([
  [true, 1],
  [false, 3],
  [true, 5],
  [false, 7],
])("directed: %s, seed %i, with ties and zeros", (directed, seed) => {
  const edges = randomEdges(seed, VERTICES, directed ? 24 : 16);
  const lengths = bruteLengths(VERTICES, edges, directed);
  const matrix = weightsOf(edges, directed);
  const run = (lists, options) =>
    runApsp({ "g.gr": dimacs(edges), ...lists }, { undirected: !directed, partitionSize: seed + 2, ...options });
  const pairRow = ([a, b]) => ({ source: idOf(a), target: idOf(b), distance: lengths[a][b] });

  test("pairs, nearest and centrality equal brute force", async () => {
    const [sources, targets] = [
      [7, 2, 9],
      [4, 10, 2, 4],
    ];
    const lists = {
      "sourcesFrom.txt": sources.map(idOf).join("\n"),
      "targetsFrom.csv": `name,id\n${targets.map((v) => `x,${idOf(v)}\n`).join("")}`,
    };
    const { table, rows, summary } = await run(lists, { compute: ["pairs", "nearest", "centrality"] });
    expect(rows).toBeUndefined();
    expect(await table("pairs")).toEqual(sources.flatMap((a) => targets.map((b) => pairRow([a, b]))));
    expect(await table("nearest")).toEqual(
      all.map((v) => {
        const distance = Math.min(...sources.map((a) => lengths[a][v]));
        const lowest = Math.min(...sources.filter((a) => lengths[a][v] === distance));
        return { target: idOf(v), source: distance < Infinity ? idOf(lowest) : null, distance };
      }),
    );
    const { ofVertices, ofArcs } = bruteBetweenness(matrix, lengths, directed);
    expect(await table("vertices")).toEqual(
      all.map((v) => {
        const others = lengths[v].filter((length, w) => w !== v && length < Infinity);
        return {
          index: v,
          id: idOf(v),
          reached: others.length,
          eccentricity: Math.max(0, ...others),
          closeness: near(others.length / others.reduce((sum, length) => sum + length, 0)),
          harmonic: near(others.reduce((sum, length) => sum + (length && 1 / length), 0) / (VERTICES - 1)),
          betweenness: near(ofVertices[v]),
        };
      }),
    );
    const listed = all.flatMap((a) =>
      all.flatMap((b) => (matrix[a][b] < Infinity && (directed || a < b) ? [[a, b]] : [])),
    );
    expect(await table("edges")).toEqual(
      listed.map(([a, b]) => ({
        source: idOf(a),
        target: idOf(b),
        weight: matrix[a][b],
        betweenness: near(ofArcs[a][b]),
      })),
    );
    expect(summary.unreachable).toBe(lengths.flat().filter((length) => length === Infinity).length);
  });

  test("routes within a limit follow edges, however the pairs are chosen", async () => {
    const pairs = all.flatMap((a) => all.map((b) => [a, b]));
    const options = { compute: ["pairs", "routes"], maxDistance: 3 };
    const { table } = await run({}, options);
    const within = pairs.map(pairRow).filter(({ distance }) => distance <= 3);
    expect(await table("pairs")).toEqual(within);
    const steps = await table("routes");
    const routes = within.map(({ source, target }) =>
      steps.filter((row) => row.source === source && row.target === target),
    );
    expect(routes.flat()).toEqual(steps);
    for (const [i, route] of routes.entries()) {
      expect([route[0].vertex, route.at(-1).vertex, route.at(-1).distance]).toEqual(Object.values(within[i]));
      expect(new Set(route.map(({ vertex }) => vertex)).size).toBe(route.length);
      const along = (step) =>
        step === 0 ? 0 : route[step - 1].distance + matrix[route[step - 1].vertex - 1][route[step].vertex - 1];
      expect(route.map(({ step, distance }) => [step, distance])).toEqual(route.map((_, step) => [step, along(step)]));
    }
    const backwards = `to,from\n${pairs
      .toReversed()
      .map(([a, b]) => `${idOf(b)},${idOf(a)}\n`)
      .join("")}`;
    const listed = await run({ "pairsFrom.csv": backwards }, { ...options, partitionSize: 4 });
    expect(await listed.table("pairs")).toEqual(within.toReversed());
    expect(await listed.table("routes")).toEqual(routes.toReversed().flat());
  });
});

function betweennessFrom(vertices, arcs, source) {
  const [sources, targets] = [0, 1].map((end) => Uint32Array.from(arcs, (arc) => arc[end]));
  const graph = buildGraph(vertices, { sources, targets, weights: Float64Array.from(arcs, (arc) => arc[2]) }, false);
  const searcher = new Searcher(graph);
  searcher.search([source], Infinity);
  const betweenness = new Betweenness(graph);
  betweenness.add(source, searcher.lengths, Math.max(...searcher.lengths));
  return [...betweenness.ofVertices];
}

test("0.1 + 0.2 ties with 0.3, and an edge too light to change a length makes no cycle", () => {
  expect(
    betweennessFrom(
      3,
      [
        [0, 1, 0.1],
        [1, 2, 0.2],
        [0, 2, 0.3],
      ],
      0,
    ),
  ).toEqual([0, 0.5, 0]);
  expect(
    betweennessFrom(
      4,
      [
        [0, 1, 1],
        [1, 2, 1e-20],
        [2, 3, 1e-12],
      ],
      0,
    ),
  ).toEqual([0, 2, 1, 0]);
});

test("2^1100 tied paths share their targets evenly", () => {
  const diamonds = Array.from({ length: 1100 }, (_, i) =>
    [1, 2].flatMap((side) => [
      [3 * i, 3 * i + side, 1],
      [3 * i + side, 3 * i + 3, 1],
    ]),
  );
  const found = betweennessFrom(3301, diamonds.flat(), 0);
  expect([found[1], found[3], found[3299]]).toEqual([1649, 3297, 0.5].map((value) => expect.closeTo(value, 5)));
});

const TOWNS = { "g.csv": 'source,target,weight\nNew York,"Ulm, Hbf",2\n"Ulm, Hbf",#ai,3\n#ai,7,1\n' };

test.each([
  ["sourcesFrom.txt", "New York\nUlm, Hbf\n#ai\n7.0\n"],
  ["sourcesFrom.csv", 'depot\nNew York\n"Ulm, Hbf"\n#ai\n7\n'],
  ["sourcesFrom.csv", 'town,kind\nNew York,a\n"Ulm, Hbf",b\n#ai,c\n7,d\n'],
  [
    "sourcesFrom.jsonl",
    ["New York", "Ulm, Hbf", "#ai", 7].map((id) => `{"n": 1, "id": ${JSON.stringify(id)}}\n`).join(""),
  ],
])("%s names the rows of the distances, case %#", async (name, content) => {
  const { out, rows } = await runApsp({ ...TOWNS, [name]: content });
  expect(rows.map((row) => row[0])).toEqual([5, 3, 0, 1]);
  const contents = await openContents(out);
  expect(await contents.names()).toEqual(["distances.zarr", "source", "target", "vertices"]);
  expect(await (await contents.array("source")).variable.readText()).toEqual(["New York", "Ulm, Hbf", "#ai", "7"]);
});

test("a limit alone asks for pairs, and tables without rows keep their columns", async () => {
  const files = { ...TOWNS, "pairsFrom.csv": "home,work\n7,New York\n" };
  const { table, options, summary } = await runApsp(files, { maxDistance: 5 });
  expect([options.compute, summary.pairs, await table("pairs")]).toEqual([["pairs"], 0, []]);
});

test("a block solver's distances come with the tables", async () => {
  const { rows, table } = await runApsp(TOWNS, { compute: ["distances", "centrality"], solver: "squaring" });
  expect([rows[0], (await table("vertices")).map(({ betweenness }) => betweenness)]).toEqual([
    [0, 1, 5, 3],
    [2, 0, 0, 2],
  ]);
});

test.each([
  [{ "sourcesFrom.txt": "Yrok\n7\n" }, {}, 'line 1: the graph has no vertex "Yrok"'],
  [{ "pairsFrom.csv": "source,target\n7,8\n" }, {}, 'line 2: the graph has no vertex "8"'],
  [{ "targetsFrom.txt": "" }, {}, "lists no vertex"],
  [{}, { compute: ["centrality"], maxDistance: 1 }, "only with --compute pairs, routes or nearest"],
  [{}, { zeros: "none" }, "is no dense matrix"],
])("%j with %j is refused", async (files, options, message) => {
  await expect(runApsp({ ...TOWNS, ...files }, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});
