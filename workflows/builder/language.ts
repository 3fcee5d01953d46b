/** The subset of Amazon States Language that Sheaf emits. It runs alike on AWS, moto, LocalStack and `local/`. */

export const INVOKE_LAMBDA = "arn:aws:states:::lambda:invoke";
export const START_EXECUTION = "arn:aws:states:::states:startExecution";
export const READ_OBJECT = "arn:aws:states:::s3:getObject";

/** JSON in which a key ending in `.$` takes its value from a path. */
export type Template = Readonly<Record<string, unknown>>;

export interface Retrier {
  readonly ErrorEquals: readonly string[];
  readonly IntervalSeconds: number;
  readonly MaxAttempts: number;
  readonly BackoffRate: number;
  readonly MaxDelaySeconds: number;
  readonly JitterStrategy: "FULL";
}

export interface Catcher {
  readonly ErrorEquals: readonly string[];
  readonly ResultPath: string;
  readonly Next: string;
}

export interface TaskState {
  readonly Type: "Task";
  readonly Resource: typeof INVOKE_LAMBDA | typeof START_EXECUTION;
  readonly Parameters: Template;
  readonly OutputPath?: string | null;
  readonly TimeoutSeconds?: number;
  readonly Retry?: readonly Retrier[];
  readonly Catch?: readonly Catcher[];
  readonly Next?: string;
  readonly End?: true;
}

export interface MapState {
  readonly Type: "Map";
  readonly ItemReader: {
    readonly Resource: typeof READ_OBJECT;
    readonly ReaderConfig: { readonly InputType: "JSON" };
    readonly Parameters: Template;
  };
  readonly ItemSelector: Template;
  readonly ItemProcessor: StateMachine & {
    readonly ProcessorConfig: { readonly Mode: "DISTRIBUTED"; readonly ExecutionType: "STANDARD" };
  };
  readonly MaxConcurrencyPath: string;
  readonly ResultPath: null;
  readonly Catch: readonly Catcher[];
  readonly Next: string;
}

export interface ChoiceRule {
  readonly Variable: string;
  readonly BooleanEquals?: boolean;
  readonly StringEquals?: string;
  readonly Next: string;
}

export interface ChoiceState {
  readonly Type: "Choice";
  readonly Choices: readonly ChoiceRule[];
  readonly Default?: string;
}

export interface FailState {
  readonly Type: "Fail";
  readonly Error?: string;
  readonly ErrorPath?: string;
  readonly Cause?: string;
}

export interface WaitState {
  readonly Type: "Wait";
  readonly SecondsPath: string;
  readonly Next: string;
}

export type State = WaitState | TaskState | MapState | ChoiceState | { readonly Type: "Succeed" } | FailState;

export interface StateMachine {
  readonly Comment?: string;
  readonly StartAt: string;
  readonly States: Readonly<Record<string, State>>;
}
