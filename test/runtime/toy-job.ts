/**
 * A job that exists only to exercise the runtime. Its input is whole numbers. Each round of the outer loop takes
 * every number above 1 a Collatz step further and drops the rest, so the last round's fan-out is empty. The inner
 * loop sums the round's numbers in pairs until one is left. Each round's sum goes to the output.
 */
import { integer } from "../../functions/runtime/options.ts";
import { InputError } from "../../lib/errors.ts";
import { workflow } from "../../workflows/builder/flow.ts";

const collatz = (n) => (n % 2 === 0 ? n / 2 : 3 * n + 1);
const indices = (count) => Array.from({ length: count }, (_, i) => i);

export const toyCommand = {
  job: "toy",
  description: "Sums Collatz steps",
  inputs: {
    description: "lists of numbers (.txt)",
    accepts: (path) => path.endsWith(".txt"),
    companions: (name) => [`${name}.note`],
  },
  options: { factor: integer({ description: "Multiplies each sum", default: 1 }) },
  outputs: () => ["sums/round-*.txt"],
};

export const toyStages = {
  read: {
    plan: async (_state, task) => [...(await task.inputs())],
    async each(file, _state, task) {
      const words = new TextDecoder().decode(await task.open(file).read(0, file.size)).match(/\S+/g) ?? [];
      const bad = words.find((word) => !/^-?\d+$/.test(word));
      if (bad) throw new InputError(file.name, `"${bad}" is not a whole number.`);
      if (words.length === 0) task.warn(`${file.name} is empty.`);
      return words.map(Number);
    },
    combine: (lists) => lists.flat(),
    gather: async (lists) => ({ numbers: lists.flat(), round: 0, moreRounds: lists.flat().length > 0, sums: [] }),
  },
  advance: {
    plan: async ({ numbers }) => numbers.filter((n) => n > 1).map((n, index) => ({ n, index })),
    async each({ n, index }, { round }, task) {
      await task.scratch.save(`terms/${round}/0/${index}`, Float64Array.of(collatz(n)));
      return collatz(n);
    },
    gather: async (numbers) => ({
      numbers,
      depth: 0,
      terms: numbers.length,
      morePairs: numbers.length > 1,
      hasSum: numbers.length > 0,
    }),
  },
  pair: {
    plan: async ({ terms }) => indices(Math.ceil(terms / 2)),
    async each(index, { round, depth, terms }, { scratch }) {
      const both = [2 * index, 2 * index + 1]
        .filter((i) => i < terms)
        .map((i) => scratch.load(`terms/${round}/${depth}/${i}`));
      await scratch.save(
        `terms/${round}/${depth + 1}/${index}`,
        Float64Array.of((await Promise.all(both)).reduce((sum, [term]) => sum + term, 0)),
      );
    },
    async gather(results, { round, depth }, task) {
      task.release(`terms/${round}/${depth}`);
      return { depth: depth + 1, terms: results.length, morePairs: results.length > 1 };
    },
  },
  record: {
    writesOutput: true,
    async run({ round, depth, sums }, task) {
      const key = `terms/${round}/${depth}/0`;
      const sum = (await task.scratch.load(key))[0] * task.options.factor;
      if (sum < 0) throw new InputError("--factor", "makes a sum negative.");
      await task.out.write(`sums/round-${round}.txt`, `${sum}\n`);
      task.release(key);
      return { round: round + 1, sums: [...sums, sum] };
    },
  },
  stop: { run: async () => ({ moreRounds: false }) },
  finish: { conclude: async ({ sums }) => ({ summary: { sums }, report: { script: "", data: null } }) },
};

const summing = workflow().loop("pairs", "morePairs", (turn) => turn.fanOut("pair"));

export const toyWorkflow = workflow()
  .fanOut("read")
  .loop("rounds", "moreRounds", (round) =>
    round
      .fanOut("advance")
      .include("sum", summing)
      .branch("anything left?", "hasSum", { true: (arm) => arm.step("record"), false: (arm) => arm.step("stop") }),
  )
  .finish("finish");

/** The same sums, with no runtime. */
export function expectedSums(numbers) {
  const next = numbers.filter((n) => n > 1).map(collatz);
  return next.length === 0 ? [] : [next.reduce((a, b) => a + b), ...expectedSums(next)];
}
