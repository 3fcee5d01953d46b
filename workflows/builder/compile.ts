/**
 * Turns a workflow into Amazon States Language.
 *
 *   Resume → Jump → any stage … → Done
 *   a step:     Task
 *   a fan-out:  plan → Map → gather → (back to the Map, to merge many results)
 *   a loop:     Choice ⇄ body
 *
 * Resume sends a new run to its first stage or, if an input is packed, to the runtime's `unpack` before that.
 * Each Task writes a checkpoint that names the state after it, and Jump can reach every such state.
 */
import type { Assignment, Invocation, StageCall } from "../../functions/runtime/protocol.ts";
import type { Node, Workflow } from "./flow.ts";
import {
  type Catcher,
  type ChoiceRule,
  INVOKE_LAMBDA,
  type MapState,
  READ_OBJECT,
  START_EXECUTION,
  type State,
  type StateMachine,
  type TaskState,
  type Template,
} from "./language.ts";
import { LAMBDA_RETRIES, LOST_TASK, START_RETRIES } from "./retries.ts";

/** Stands for the job's function in a definition. CloudFormation substitutes it. */
export const FUNCTION_VARIABLE = "FunctionArn";

const RESUME = "Resume";
const JUMP = "Jump to checkpoint";
const HAND_OVER = "Continue in a new execution";
const HANDED_OVER = "Continued";
const DONE = "Done";
/** Lambda's own limit and a little more, for a function that never answers. */
const TASK_TIMEOUT_SECONDS = 930;

const WHEN_HISTORY_IS_FULL: ChoiceRule = { Variable: "$.execution.full", BooleanEquals: true, Next: HAND_OVER };
const caught = (errors: readonly string[], next: string): Catcher => ({
  ErrorEquals: errors,
  ResultPath: "$.failure",
  Next: next,
});

export function compile({ main }: Workflow): StateMachine {
  const compiler = new Compiler();
  const first = compiler.sequence(compiler.label(main, ""), DONE);
  const unpack = compiler.sequence(compiler.label([{ kind: "fanOut", stage: "unpack" }], ""), first);
  const jumps = [...new Set([first, unpack, ...compiler.resumePoints])].map((at) => ({
    Variable: "$.checkpoint.at",
    StringEquals: at,
    Next: at,
  }));
  return {
    StartAt: RESUME,
    States: {
      [RESUME]: { ...invoke("resume", { first, unpack, done: DONE, "execution.$": "$$.Execution.Name" }), Next: JUMP },
      [JUMP]: { Type: "Choice", Choices: [WHEN_HISTORY_IS_FULL, ...jumps] },
      ...Object.fromEntries(compiler.states),
      [HAND_OVER]: {
        Type: "Task",
        Resource: START_EXECUTION,
        Parameters: {
          "StateMachineArn.$": "$$.StateMachine.Id",
          "Name.$": "$.execution.nextName",
          Input: { "run.$": "$.run" },
        },
        Retry: START_RETRIES,
        Catch: [caught(["StepFunctions.ExecutionAlreadyExistsException"], HANDED_OVER)],
        Next: HANDED_OVER,
      },
      [HANDED_OVER]: { Type: "Succeed" },
      [DONE]: { Type: "Succeed" },
    },
  };
}

function invoke(op: Invocation["op"], fields: Template = {}): TaskState {
  return {
    Type: "Task",
    Resource: INVOKE_LAMBDA,
    Parameters: { FunctionName: `\${${FUNCTION_VARIABLE}}`, Payload: { op, ...fields, "input.$": "$" } },
    OutputPath: "$.Payload",
    TimeoutSeconds: TASK_TIMEOUT_SECONDS,
    Retry: LAMBDA_RETRIES,
  };
}

/** A node whose states have their names. */
type Labelled = { readonly state: string } & (
  | ({ readonly kind: "step" | "fanOut" | "finish" } & StageCall)
  | { readonly kind: "loop"; readonly field: string; readonly body: readonly Labelled[] }
  | {
      readonly kind: "branch";
      readonly field: string;
      readonly arms: readonly (readonly [string, readonly Labelled[]])[];
    }
);

type StageNode = Extract<Labelled, { stage: string }>;

const entryOf = (node: Labelled): string => (node.kind === "fanOut" ? `${node.state}: plan` : node.state);

class Compiler {
  readonly states = new Map<string, State>();
  readonly resumePoints = new Set<string>();
  private readonly uses = new Map<string, number>();

  /** Flattens what is included, and numbers the states of a name that is used again. */
  label(nodes: readonly Node[], prefix: string): Labelled[] {
    return nodes.flatMap((node): Labelled[] => {
      if (node.kind === "include") return this.label(node.body, `${prefix}${node.name}.`);
      const name = prefix + ("stage" in node ? node.stage : node.name);
      const use = (this.uses.get(name) ?? 0) + 1;
      this.uses.set(name, use);
      const state = use === 1 ? name : `${name} (${use})`;
      if (node.kind === "loop") return [{ ...node, state, body: this.label(node.body, prefix) }];
      if (node.kind !== "branch") return [{ ...node, state, name }];
      return [
        { ...node, state, arms: Object.entries(node.arms).map(([value, arm]) => [value, this.label(arm, prefix)]) },
      ];
    });
  }

  /** Adds the states of `nodes`, which lead to `exit`, and returns the first. */
  sequence(nodes: readonly Labelled[], exit: string): string {
    const entries = [...nodes.map(entryOf), exit];
    for (const [i, node] of nodes.entries()) this.add(node, entries[i + 1]);
    return entries[0];
  }

  private add(node: Labelled, next: string): void {
    if (node.kind === "loop") {
      const again = {
        Variable: `$.checkpoint.state.${node.field}`,
        BooleanEquals: true,
        Next: this.sequence(node.body, node.state),
      };
      this.states.set(node.state, { Type: "Choice", Choices: [WHEN_HISTORY_IS_FULL, again], Default: next });
    } else if (node.kind === "branch") {
      const rules = node.arms.map(([value, arm]) => ({
        Variable: `$.checkpoint.state.${node.field}`,
        ...(value === "true" || value === "false" ? { BooleanEquals: value === "true" } : { StringEquals: value }),
        Next: this.sequence(arm, next),
      }));
      this.states.set(node.state, { Type: "Choice", Choices: rules });
    } else if (node.kind === "fanOut") {
      const [gather, merged] = [`${node.state}: gather`, `${node.state}: gathered?`];
      const mergeMore = { Variable: "$.checkpoint.at", StringEquals: node.state, Next: node.state };
      this.states.set(entryOf(node), this.control("plan", node, node.state));
      this.states.set(node.state, mapOver(node, gather));
      this.states.set(gather, { ...this.control("gather", node, next), Next: merged });
      this.states.set(merged, { Type: "Choice", Choices: [WHEN_HISTORY_IS_FULL, mergeMore], Default: next });
    } else {
      this.states.set(node.state, this.control(node.kind, node, next));
    }
  }

  private control(op: Invocation["op"], { state, stage, name, role }: StageNode, next: string): TaskState {
    this.resumePoints.add(next);
    // A function that is lost cannot say where it was, so the state machine does.
    const lost = `${state}: lost`;
    this.states.set(lost, { Type: "Fail", ErrorPath: "$.failure.Error", Cause: JSON.stringify({ stage: name }) });
    return {
      ...invoke(op, { stage, name, ...(role && { role }), next, "retries.$": "$$.State.RetryCount" }),
      Catch: [caught(["Superseded"], RESUME), caught(LOST_TASK, lost)],
      Next: next,
    };
  }
}

/** Whether or not the Map fails, `gather` follows: it looks in the store for what was done and what went wrong. */
function mapOver({ state, stage, name, role }: StageNode, gather: string): MapState {
  const [task, record, fail] = [`${state}: task`, `${state}: record failure`, `${state}: failed`];
  const assignment: Record<`${Exclude<keyof Assignment, "failure">}.$`, string> = {
    "run.$": "$.run",
    "execution.$": "$.execution.name",
    "sequence.$": "$.checkpoint.sequence",
    "state.$": "$.checkpoint.state",
    "index.$": "$$.Map.Item.Index",
    "item.$": "$$.Map.Item.Value",
  };
  return {
    Type: "Map",
    ItemReader: {
      Resource: READ_OBJECT,
      ReaderConfig: { InputType: "JSON" },
      Parameters: { "Bucket.$": "$.checkpoint.map.bucket", "Key.$": "$.checkpoint.map.key" },
    },
    ItemSelector: assignment,
    ItemProcessor: {
      ProcessorConfig: { Mode: "DISTRIBUTED", ExecutionType: "STANDARD" },
      StartAt: task,
      States: {
        [task]: {
          ...invoke("task", { stage, name, ...(role && { role }) }),
          OutputPath: null,
          Catch: [caught(["States.ALL"], record)],
          End: true,
        },
        [record]: { ...invoke("recordFailure"), OutputPath: null, Next: fail },
        [fail]: { Type: "Fail", Error: "TaskFailed" },
      },
    },
    MaxConcurrencyPath: "$.checkpoint.map.concurrency",
    ResultPath: null,
    Catch: [caught(["States.ALL"], gather)],
    Next: gather,
  };
}
