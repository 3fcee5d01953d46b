/** Flags from a table of options, and the options back from what was typed. */
import { type Command, Option as Flag } from "commander";
import { flagOf, type Option, type OptionTable } from "../functions/runtime/options.ts";

export type Flags = Readonly<Record<string, unknown>>;

export function usageOf(name: string, option: Option<unknown>): string {
  return option.placeholder === undefined ? flagOf(name, option) : `${flagOf(name, option)} <${option.placeholder}>`;
}

export function addFlags(command: Command, table: OptionTable, heading: string): Command {
  for (const [name, option] of Object.entries(table)) {
    const takesValue = option.placeholder !== undefined;
    const fallback = takesValue && String(option.default ?? "") !== "" ? ` (default: ${option.default})` : "";
    const flag = new Flag(usageOf(name, option), option.description.replace(/\.$/, "") + fallback).helpGroup(heading);
    if (takesValue) {
      flag.argParser((text: string, earlier: unknown) =>
        option.repeats ? [earlier ?? [], option.fromText(text)].flat() : option.fromText(text),
      );
    }
    command.addOption(flag);
    if (option.negation) {
      const negated = new Flag(flagOf(name).replace("--", "--no-"), option.negation.replace(/\.$/, ""));
      command.addOption(negated.helpGroup(heading));
    }
  }
  return command;
}

/** The values are checked later, by the code that also checks an API call or an uploaded request. */
export function pick(flags: Flags, table: OptionTable): Record<string, unknown> {
  return Object.fromEntries(Object.keys(table).map((name) => [name, flags[name]]));
}
