/** Draws each workflow from its definition, as Mermaid. */
import { commandNames } from "../functions/commands.ts";
import type { Node } from "../workflows/builder/flow.ts";
import { workflows } from "../workflows/index.ts";

/** An arrow that still needs its head. */
interface Tail {
  readonly from: string;
  readonly label?: string;
}

export function diagrams(): string {
  return commandNames
    .map((command) => `### ${command}\n\n\`\`\`mermaid\n${diagramOf(workflows[command].main)}\n\`\`\``)
    .join("\n\n");
}

function diagramOf(main: readonly Node[]): string {
  const lines = ["flowchart TD"];
  let count = 0;
  const join = (tails: readonly Tail[], to: string): void => {
    for (const { from, label } of tails) lines.push(`  ${from} -->${label ? `|${label}|` : ""} ${to}`);
  };
  const add = (tails: readonly Tail[], shape: string): string => {
    const id = `n${count++}`;
    lines.push(`  ${id}${shape}`);
    join(tails, id);
    return id;
  };
  const draw = (nodes: readonly Node[], prefix: string, start: readonly Tail[]): readonly Tail[] =>
    nodes.reduce((tails, node): readonly Tail[] => {
      if (node.kind === "include") return draw(node.body, `${prefix}${node.name}.`, tails);
      if (node.kind === "branch") {
        const from = add(tails, `{{"${node.name}"}}`);
        return Object.entries(node.arms).flatMap(([label, arm]) => draw(arm, prefix, [{ from, label }]));
      }
      if (node.kind !== "loop") {
        return [
          { from: add(tails, node.kind === "fanOut" ? `[["${prefix}${node.stage}"]]` : `("${prefix}${node.stage}")`) },
        ];
      }
      // A shuffle's second level may follow any fan-out, and would double the picture.
      if (node.field === "needsRelay") return tails;
      const from = add(tails, `{{"${node.name}"}}`);
      join(draw(node.body, prefix, [{ from, label: "again" }]), from);
      return [{ from, label: "done" }];
    }, start);
  draw(main, "", []);
  return lines.join("\n");
}
