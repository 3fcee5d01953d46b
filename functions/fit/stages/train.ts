/** Gives seeded random points the full search, learns a tree from most of them, and measures it on the rest. */

import { bytesOf, concat, viewAs } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import { candidateCodes, FAMILIES } from "../../../lib/fit/families.ts";
import { COLUMN } from "../../../lib/fit/rows.ts";
import type { PointRange } from "../../../lib/fit/samples.ts";
import type { Examples } from "../../../lib/fit/tree/cart.ts";
import { type HeldOut, learn, measure, type TreeSummary } from "../../../lib/fit/tree/learn.ts";
import { depthOf, FEATURES, parseModel, type TreeNode, writeFeatures } from "../../../lib/fit/tree/model.ts";
import { decodeText } from "../../../lib/formats/text/encoding.ts";
import { Random } from "../../../lib/random.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { joinExamples, readExamples } from "../examples.ts";
import type { CommonOptions } from "../options.ts";
import { cutPoints } from "../read/partitions.ts";
import { HELD_OUT_EVERY, hasOwnExamples, PICKERS_AT_ONCE, trainingSize, trainingTasks } from "../sizes.ts";
import { keys, type State } from "../state.ts";
import { withPoints } from "../tools.ts";

/** The most that the paper's tree adds to the average error. */
const PAPER_EXTRA_ERROR = 0.017;
const LARGEST_MODEL = 2 ** 24;

interface Searched {
  readonly examples: Examples;
  readonly heldOut: HeldOut;
}

const train: FanOut<CommonOptions, State, PointRange, Searched, Pick<State, "model">> = {
  concurrency: PICKERS_AT_ONCE,

  async plan({ ensemble }, task) {
    const { options } = task;
    // A bad file is refused before any work is done.
    if (options.model !== undefined) await readModel(task);
    const picks = new Random(options.seed).sample(ensemble.points, trainingSize(ensemble.points, options));
    await task.scratch.write(keys.trainingPoints, bytesOf(picks));
    return trainingTasks(picks, cutPoints(ensemble, { start: 0, end: ensemble.points }, options, task.memoryBytes));
  },

  async each({ start, end }, state, task) {
    const picks = viewAs(Float64Array, await task.scratch.read(keys.trainingPoints, 8 * start, 8 * end));
    return withPoints(picks, state, task, (samples, fitter) => {
      const [examples, heldOut] = [new Collector(), new Collector()];
      const errors: number[] = [];
      fitter.forEach(samples, (i) => {
        if (!fitter.describe()) return;
        fitter.search();
        if (fitter.row[COLUMN.type] < 0) return;
        const isHeldOut = !hasOwnExamples(task.options) || (start + i + 1) % HELD_OUT_EVERY === 0;
        (isHeldOut ? heldOut : examples).add(fitter.row);
        if (isHeldOut) for (const code of FAMILIES.keys()) errors.push(fitter.errorOf(code));
      });
      return { examples: examples.all(), heldOut: { ...heldOut.all(), errors: Float64Array.from(errors) } };
    });
  },

  combine: join,

  async gather(results, _state, task) {
    const { nodes, summary } = await makeTree(join(results), task);
    await task.scratch.save(keys.tree, nodes);
    task.release(keys.trainingPoints);
    if ((summary.extraError ?? 0) > PAPER_EXTRA_ERROR) {
      const advice =
        task.options.treeFeatures === "moments" ? "Try --tree-features shape." : "The full search adds none.";
      task.warn(
        `On held-out points the tree adds ${summary.extraError?.toFixed(3)} to the average error, more than the paper's ${PAPER_EXTRA_ERROR}. ${advice}`,
      );
    }
    return { model: summary };
  },
};
export default train;

class Collector {
  private readonly features: number[] = [];
  private readonly labels: number[] = [];
  private readonly ofPoint = new Float64Array(FEATURES.length);

  add(row: Float64Array): void {
    writeFeatures(row, 0, this.ofPoint, 0);
    this.features.push(...this.ofPoint);
    this.labels.push(row[COLUMN.type]);
  }

  all(): Examples {
    return { features: Float64Array.from(this.features), labels: Uint8Array.from(this.labels) };
  }
}

function join(parts: readonly Searched[]): Searched {
  const heldOut = parts.map((part) => part.heldOut);
  return {
    examples: joinExamples(parts.map((part) => part.examples)),
    heldOut: {
      ...joinExamples(heldOut),
      errors: concat(
        Float64Array,
        heldOut.map((part) => part.errors),
      ),
    },
  };
}

async function makeTree(
  { examples, heldOut }: Searched,
  task: Task<CommonOptions>,
): Promise<{ nodes: TreeNode[]; summary: TreeSummary }> {
  const { options } = task;
  if (options.trainFrom !== undefined)
    return learn(await readExamples(await task.inputs("trainFrom"), task), heldOut, options);
  if (examples.labels.length > 0) return learn(examples, heldOut, options);
  const nodes =
    options.model === undefined ? [{ type: FAMILIES[candidateCodes(options.types)[0]] }] : await readModel(task);
  if (options.model === undefined)
    task.warn("No training point could be fitted, so the tree names one family everywhere.");
  return { nodes, summary: { ...measure(nodes, heldOut), depth: depthOf(nodes), bins: null } };
}

async function readModel(task: Task<CommonOptions>): Promise<TreeNode[]> {
  const files = await task.inputs("model");
  if (files.length !== 1) throw new InputError("--model", `names ${files.length} files. Give one model.json.`);
  const [file] = files;
  if (file.size > LARGEST_MODEL) throw new InputError(file.name, "it is over 16 MiB, too large for a model.json.");
  return parseModel(file.name, decodeText(await task.open(file).read(0, file.size)));
}
