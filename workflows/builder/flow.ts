/**
 * The typed builder of workflows. A flow's type carries the state that its stages have built up, so naming a stage
 * whose input that state does not satisfy is a type error.
 */
import type { StageCall } from "../../functions/runtime/protocol.ts";
import type { StageTable } from "../../functions/runtime/stage.ts";

export type Node =
  | { readonly kind: "step" | "fanOut" | "finish"; readonly stage: string; readonly role?: StageCall["role"] }
  | { readonly kind: "loop"; readonly name: string; readonly field: string; readonly body: readonly Node[] }
  | {
      readonly kind: "branch";
      readonly name: string;
      readonly field: string;
      readonly arms: Readonly<Record<string, readonly Node[]>>;
    }
  | { readonly kind: "include"; readonly name: string; readonly body: readonly Node[] };

/** A flow that has been finished. */
export interface Workflow {
  readonly main: readonly Node[];
}

type StageOf<Stages extends StageTable, Name extends keyof Stages> = Awaited<ReturnType<Stages[Name]>>["default"];

/** The names of the stages that have a method `Entry`, which accepts `State`. */
type Accepting<Stages extends StageTable, Entry extends string, State> = string &
  {
    [Name in keyof Stages]: StageOf<Stages, Name> extends Record<Entry, (state: infer Needs, task: never) => unknown>
      ? [State] extends [Needs]
        ? Name
        : never
      : never;
  }[keyof Stages];

type Gives<Stage, Exit extends string> =
  Stage extends Record<Exit, (...args: never[]) => Promise<infer Fields>> ? Fields : never;
type Flat<T> = { readonly [Field in keyof T]: T[Field] } & {};
type Merge<State, Fields> = Flat<Omit<State, keyof Fields> & Fields>;
type FieldsOfType<State, T> = string &
  { [Field in keyof State]-?: State[Field] extends T ? Field : never }[keyof State];
/** What all members of a union have. */
type Common<Union> = Flat<Pick<Union, keyof Union>>;
type Ends<State> = { readonly nodes: readonly Node[]; readonly state?: State };

/** Stages in sequence, which need the state `Entry` and leave the state `State`. */
export class Flow<Stages extends StageTable, Entry, State> {
  /** Never set: they carry the types. */
  declare readonly entry?: (state: Entry) => void;
  declare readonly state?: State;

  constructor(readonly nodes: readonly Node[]) {}

  /** One task. */
  step<Name extends Accepting<Stages, "run", State>>(
    stage: Name,
  ): Flow<Stages, Entry, Merge<State, Gives<StageOf<Stages, Name>, "run">>> {
    return new Flow([...this.nodes, { kind: "step", stage }]);
  }

  /** As many tasks as the stage plans. */
  fanOut<Name extends Accepting<Stages, "plan", State>>(
    stage: Name,
  ): Flow<Stages, Entry, Merge<State, Gives<StageOf<Stages, Name>, "gather">>> {
    return new Flow([...this.nodes, { kind: "fanOut", stage }]);
  }

  /** A fan-out whose `gather` may seal shuffles. Those with very many pieces get a second level, as `NAME.relay`. */
  shuffle<Name extends Accepting<Stages, "plan", State>>(
    stage: Name,
  ): Flow<Stages, Entry, Merge<State, Gives<StageOf<Stages, Name>, "gather">>> {
    const relay: Node = { kind: "fanOut", stage: "relay", role: "relays" };
    const secondLevel: Node = { kind: "loop", name: "second level?", field: "needsRelay", body: [relay] };
    return new Flow([
      ...this.nodes,
      { kind: "fanOut", stage, role: "seals" },
      { kind: "include", name: stage, body: [secondLevel] },
    ]);
  }

  /** Runs `body` if the state's `field` is true. What it adds is not seen after it. */
  when(
    field: FieldsOfType<State, boolean>,
    body: (arm: Flow<Stages, State, State>) => Ends<State>,
  ): Flow<Stages, Entry, State> {
    const arms = { true: body(new Flow([])).nodes, false: [] };
    return new Flow([...this.nodes, { kind: "branch", name: `${field}?`, field, arms }]);
  }

  /** Repeats `body` while the state's `field` is true. It may run zero times, so what it adds is not seen after it. */
  loop(
    name: string,
    field: FieldsOfType<State, boolean>,
    body: (turn: Flow<Stages, State, State>) => Ends<State>,
  ): Flow<Stages, Entry, State> {
    return new Flow([...this.nodes, { kind: "loop", name, field, body: body(new Flow([])).nodes }]);
  }

  /** Takes the arm named by the state's `field`, a boolean or one of a few strings. Every value needs an arm. */
  branch<
    Field extends FieldsOfType<State, boolean | string>,
    Arms extends Record<`${State[Field] & (boolean | string)}`, (arm: Flow<Stages, State, State>) => Ends<unknown>>,
  >(
    name: string,
    field: Field,
    arms: Arms,
  ): Flow<Stages, Entry, Common<NonNullable<ReturnType<Arms[`${State[Field] & (boolean | string)}`]>["state"]>>> {
    const builders: [string, (arm: Flow<Stages, State, State>) => Ends<unknown>][] = Object.entries(arms);
    const built = Object.fromEntries(builders.map(([value, arm]) => [value, arm(new Flow([])).nodes]));
    return new Flow([...this.nodes, { kind: "branch", name, field, arms: built }]);
  }

  /** Runs another flow's stages, under the names `name.stage`. */
  include<After>(
    name: string,
    part: Ends<After> & { readonly entry?: (state: State) => void },
  ): Flow<Stages, Entry, Merge<State, After>> {
    return new Flow([...this.nodes, { kind: "include", name, body: part.nodes }]);
  }

  finish(stage: Accepting<Stages, "conclude", State>): Workflow {
    return { main: [...this.nodes, { kind: "finish", stage }] };
  }
}

/** Begins a workflow or, given the state that it `Needs`, a part for others to include. */
export function workflow<Stages extends StageTable, Needs = Record<never, never>>(): Flow<Stages, Needs, Needs> {
  return new Flow([]);
}
