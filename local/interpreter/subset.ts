import type { StateMachine } from "../../workflows/builder/language.ts";

const FIELDS: Readonly<Record<string, readonly string[]>> = {
  Task: ["Resource", "Parameters", "OutputPath", "TimeoutSeconds", "Retry", "Catch", "Next", "End"],
  Map: ["ItemReader", "ItemSelector", "ItemProcessor", "MaxConcurrencyPath", "ResultPath", "Catch", "Next"],
  Choice: ["Choices", "Default"],
  Wait: ["SecondsPath", "Next"],
  Succeed: [],
  Fail: ["Error", "ErrorPath", "Cause"],
};
const RULE_FIELDS = ["Variable", "BooleanEquals", "StringEquals", "Next"];

/** Refuses a definition with anything that the interpreter would pass over and Step Functions would not. */
export function assertInterpretable({ States }: StateMachine): void {
  for (const [name, state] of Object.entries(States)) {
    const refuseOthers = (fields: object, known: readonly string[]): void => {
      const other = Object.keys(fields).find((field) => !known.includes(field));
      if (other !== undefined) throw new Error(`State "${name}" has the field ${other}, which cannot run locally`);
    };
    if (!Object.hasOwn(FIELDS, state.Type))
      throw new Error(`State "${name}" is a ${state.Type}, which cannot run locally`);
    refuseOthers(state, ["Type", ...FIELDS[state.Type]]);
    if (state.Type === "Choice") for (const rule of state.Choices) refuseOthers(rule, RULE_FIELDS);
    if (state.Type === "Map") assertInterpretable(state.ItemProcessor);
  }
}
