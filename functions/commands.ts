/** The list of commands. The CLI, the API, the stack and ingestion are all driven by it. */
import { InputError } from "../lib/errors.ts";
import { fit, survey } from "./fit/command.ts";
import { isomap } from "./isomap/embed/command.ts";
import { knn } from "./isomap/knn/command.ts";
import { apsp } from "./isomap/paths/command.ts";
import { project } from "./isomap/project/command.ts";
import { mesh } from "./mesh/command.ts";
import { polygonize } from "./polygonize/command.ts";
import type { Command } from "./runtime/command.ts";
import { terrain } from "./terrain/command.ts";

export const commands = { terrain, polygonize, isomap, project, knn, apsp, fit, survey, mesh } satisfies Record<
  string,
  Command
>;

export type CommandName = keyof typeof commands;

export const commandNames = Object.keys(commands) as CommandName[];

export function findCommand(name: string): Command {
  if (Object.hasOwn(commands, name)) return (commands as Record<string, Command>)[name];
  throw new InputError(name, `there is no such job. The jobs are ${commandNames.join(", ")}.`);
}
