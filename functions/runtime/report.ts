/** `report.html`: one file that opens offline. All but the job's picture is readable without scripts. */
import { createHash } from "node:crypto";
import { formatBytes, formatCount, formatNumber, formatSeconds } from "../../lib/units.ts";
import { REPORT_STYLE } from "./report-style.ts";
import { describeRead, type Result, type StageRecord } from "./result.ts";
import type { Conclusion } from "./stage.ts";

/** What keeps the page small. `result.json` has the rest. */
const MAX_WARNINGS = 50;
const MAX_FACTS = 60;
const MAX_LIST_ITEMS = 8;
const MAX_TEXT = 1000;

type Fact = readonly [label: string, value: string];
type Wording = NonNullable<Conclusion["report"]["fields"]>;

export function renderReport(result: Result, report: Conclusion["report"]): string {
  // Inside a script, only these two can change where the HTML parser ends it.
  const script = report.script.replace(/<(?=\/script|!--)/gi, "\\x3C");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${text(subjectOf(result))} · Sheaf ${text(result.job)}</title>
<link rel="icon" href="data:,">
<style>${REPORT_STYLE}</style>
</head>
<body>
<header><h1><span>Sheaf</span> ${text(result.job)}</h1><p>${text(subjectOf(result))}</p></header>
<main>
${leadingList(report)}
${warningList(result.warnings)}
<div id="picture"><noscript><section>The pictures need JavaScript.</section></noscript></div>
${factList("Summary", factsOf(result.summary, summaryValue, report.fields))}
${inputList(result)}
${factList(
  "Options",
  factsOf(result.options, (value) => String(value)),
)}
${stageTable(result.stages)}
</main>
<footer>The exact figures are in <code>result.json</code>, beside this file.</footer>
<script type="application/json" id="data">${JSON.stringify(report.data ?? null).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** Makes any string safe as an element's content, and cuts it short if it is very long. */
function text(value: string): string {
  const shown = value.length > MAX_TEXT ? `${value.slice(0, MAX_TEXT)}…` : value;
  return shown.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function subjectOf({ inputs: { names, files } }: Result): string {
  const [first = ""] = names;
  return files > 1 ? `${first} and ${formatCount(files - 1)} more` : first;
}

function leadingList({ leading = [] }: Conclusion["report"]): string {
  const items = leading.flatMap(({ label, value, unit }) => {
    if (value === undefined) return [];
    const shown = typeof value === "number" ? formatNumber(value) : value;
    return `<div><dt>${text(label)}</dt><dd>${text(shown)}${unit ? ` <small>${text(unit)}</small>` : ""}</dd></div>`;
  });
  return items.length === 0 ? "" : `<section class="leading"><dl>${items.join("")}</dl></section>`;
}

function effort(stages: readonly StageRecord[]): string {
  const total = (field: Exclude<keyof StageRecord, "name" | "writes">): number =>
    stages.reduce((sum, stage) => sum + stage[field], 0);
  return [
    `${formatCount(total("tasks"))} ${total("tasks") === 1 ? "task" : "tasks"}`,
    `${formatSeconds(total("taskSeconds"))} of task time`,
    `${formatBytes(total("bytesRead"))} read`,
    `${formatBytes(total("bytesWritten"))} written`,
  ].join(" · ");
}

function warningList(warnings: readonly string[]): string {
  if (warnings.length === 0) return "";
  const items = firstOf(warnings, MAX_WARNINGS).map((warning) => `<li>${text(warning)}</li>`);
  return `<section class="caution"><h2>Warnings</h2><ul>${items.join("")}</ul></section>`;
}

function inputList({ inputs, assumed }: Result): string {
  const list = (title: string, lines: readonly string[]): string =>
    lines.length === 0 ? "" : `<h3>${title}</h3><ul>${lines.map((line) => `<li>${text(line)}</li>`).join("")}</ul>`;
  const skipped = inputs.skipped.map(({ name, reason }) => `${name}: ${reason}`);
  const read = `<p>${text(describeRead(inputs, MAX_LIST_ITEMS))}</p>`;
  return `<section class="inputs"><h2>Inputs</h2>${read}${list("Skipped", skipped)}${list("Assumed", assumed)}</section>`;
}

function firstOf(items: readonly string[], limit: number): readonly string[] {
  return items.length > limit ? [...items.slice(0, limit), `and ${formatCount(items.length - limit)} more`] : items;
}

/** Flattens nested objects. Lists of objects are tables, which the job's own script draws. */
function factsOf(root: object, show: (value: unknown, label: string) => string, wording: Wording = {}): Fact[] {
  const flatten = (value: unknown, path: readonly string[], outer: string): Fact[] => {
    if (value === undefined || value === null) return [];
    const words = (path.at(-1) ?? "").replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    const { label = outer ? `${outer}: ${words}` : words, unit, items } = wording[path.join(".")] ?? {};
    const withUnit = (item: unknown): string => (unit ? `${show(item, label)} ${unit}` : show(item, label));
    if (typeof value !== "object") return [[label, withUnit(value)]];
    if (!Array.isArray(value))
      return Object.entries(value).flatMap(([key, inner]) => flatten(inner, [...path, key], label));
    if (value.length === 0 || value.some((item) => typeof item === "object")) return [];
    if (items) return value.slice(0, items.length).map((item, i) => [`${label}: ${items[i]}`, withUnit(item)]);
    // Commas would run into those that group digits.
    return [[label, firstOf(value.map(withUnit), MAX_LIST_ITEMS).join(" · ")]];
  };
  return flatten(root, [], "");
}

function summaryValue(value: unknown, label: string): string {
  if (typeof value !== "number") return String(value);
  return /\bbytes\b/.test(label) ? formatBytes(value) : formatNumber(value, 6);
}

function factList(title: "Summary" | "Options", facts: readonly Fact[]): string {
  if (facts.length === 0) return "";
  const items = facts
    .slice(0, MAX_FACTS)
    .map(
      ([label, value]) =>
        `<div${value.length > 16 ? ' class="wide"' : ""}><dt>${text(label)}</dt><dd>${text(value)}</dd></div>`,
    );
  return `<section class="${title.toLowerCase()}"><h2>${title}</h2><dl>${items.join("")}</dl></section>`;
}

function stageTable(stages: readonly StageRecord[]): string {
  const longest = Math.max(Number.MIN_VALUE, ...stages.map((stage) => stage.taskSeconds));
  const headings = ["Stage", "Tasks", "Task time", "Read", "Written", "Requests", "Peak memory"];
  const row = (cells: readonly string[]): string =>
    `<tr>${cells.map((cell, i) => `<td data-label="${headings[i]}">${cell}</td>`).join("")}</tr>`;
  const rows = stages.map((stage) =>
    row([
      text(stage.name),
      formatCount(stage.tasks),
      `${formatSeconds(stage.taskSeconds)}<span class="bar" style="--share:${Math.round(100 * (stage.taskSeconds / longest))}%"></span>`,
      formatBytes(stage.bytesRead),
      formatBytes(stage.bytesWritten),
      formatCount(stage.requests),
      formatBytes(stage.peakMemoryBytes),
    ]),
  );
  const head = `<tr>${headings.map((heading) => `<th>${heading}</th>`).join("")}</tr>`;
  return `<section><h2>Stages</h2><p class="note">${effort(stages)}</p><div class="scroll"><table class="wide">${head}${rows.join("\n")}</table></div></section>`;
}
