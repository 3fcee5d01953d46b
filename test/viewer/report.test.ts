import { createHash } from "node:crypto";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { renderReport } from "../../functions/runtime/report.ts";
import type { Result } from "../../functions/runtime/result.ts";
import { formatBytes, formatCount, formatNumber, formatSeconds } from "../../lib/units.ts";

const HOSTILE = `</ScRiPt><!--<script><img src=x onerror="alert('1')">&amp;$&`;
const stage = {
  name: "scan",
  tasks: 1200,
  taskSeconds: 2,
  bytesRead: 3e6,
  bytesWritten: 0,
  requests: 4,
  peakMemoryBytes: 9e7,
};
const result = (fields: Partial<Result>): Result => ({
  formatVersion: 1,
  job: "example",
  options: {},
  summary: {},
  inputs: { files: 1, bytes: 2, names: ["a.csv"], skipped: [] },
  assumed: [],
  warnings: [],
  stages: [stage],
  ...fields,
});
const scriptsOf = (html: string) => [...html.matchAll(/<script[^>]*>(.*?)<\/script/gis)].map((match) => match[1]);
const wordsOf = (html: string) => html.replace(/<style>.*<\/style>/s, "").replace(/(<[^>]*>|\s)+/g, " ");

test("the summary, options, warnings and stages can be read without scripts", () => {
  const html = renderReport(
    result({
      summary: { cappedTiles: 12345, bytes: 2_500_000, range: [0.5, -1.25], fit: { meanError: 1.977e-5 } },
      options: { seed: 123456, maxZoom: undefined, gzip: false },
      warnings: ["Mind the gap."],
      assumed: ["It is level."],
    }),
    { script: "", data: undefined },
  );
  expect(wordsOf(html)).toContain(
    "Summary capped tiles 12,345 bytes 2.5 MB range 0.5 · -1.25 fit: mean error 1.977e-5 Inputs 1 file (2 B): a.csv Assumed It is level. Options seed 123456 gzip false",
  );
  expect(wordsOf(html)).toContain("Warnings Mind the gap.");
  expect(wordsOf(html)).toContain("scan 1,200 2s 3 MB 0 B 4 90 MB");
});

test("the input's name and the leading figures open the page, and fields have their labels and units", () => {
  const html = renderReport(result({ summary: { betti: [1, 2], area: { total: 1234.5 } } }), {
    script: "",
    data: 0,
    leading: [{ label: "Faces", value: 1234567 }, { label: "Absent" }, { label: "Top", value: 2.5, unit: "m" }],
    fields: { betti: { label: "Betti", items: ["components", "tunnels"] }, "area.total": { unit: "m²" } },
  });
  expect(wordsOf(html)).toContain("Sheaf example a.csv Faces 1,234,567 Top 2.5 m The pictures");
  expect(wordsOf(html)).toContain("Betti: components 1 Betti: tunnels 2 area: total 1,234.5 m²");
});

test("users' text adds no markup, wherever it appears", () => {
  const withText = (text: string) =>
    renderReport(
      result({
        job: text,
        options: { [text]: text },
        summary: { [text]: [text] },
        warnings: [text],
        assumed: [text],
        inputs: { files: 1, bytes: 2, names: [text], skipped: [{ name: text, reason: text }] },
        stages: [{ ...stage, name: text }],
      }),
      { script: "", data: { [text]: text }, leading: [{ label: text, value: text, unit: text }] },
    );
  const tagsOf = (html: string) => html.match(/<[^>]*>/g);
  expect(tagsOf(withText(HOSTILE))).toEqual(tagsOf(withText("x".repeat(HOSTILE.length))));
  expect(JSON.parse(scriptsOf(withText(HOSTILE))[0])).toEqual({ [HOSTILE]: HOSTILE });
});

test("the script keeps its meaning and is all that the policy lets run", () => {
  const html = renderReport(result({}), { script: JSON.stringify(HOSTILE), data: 0 });
  const script = scriptsOf(html)[1];
  expect(runInNewContext(script)).toBe(HOSTILE);
  expect(script).not.toContain("<!--");
  const hash = createHash("sha256").update(script).digest("base64");
  expect(html).toContain(`content="default-src 'none'; script-src 'sha256-${hash}';`);
});

test("the page stays small whatever the result holds", () => {
  const many = Array.from({ length: 5000 }, (_, i) => `${i} ${"x".repeat(5000)}`);
  const summary = { list: many, table: many.map((name) => ({ name })), ...many };
  const html = renderReport(result({ warnings: many, summary, options: summary }), { script: "", data: 0 });
  expect(html.length).toBeLessThan(250_000);
  expect(html).toContain("and 4,950 more");
});

test("figures are short, and have their units", () => {
  expect([0, 999, 9960, 84e9, Infinity].map(formatBytes)).toEqual(["0 B", "999 B", "9.96 kB", "84 GB", "Infinity B"]);
  expect([0, 0.04, 3.21, 245, 7800].map(formatSeconds)).toEqual(["0ms", "40ms", "3.2s", "4m 5s", "2h 10m"]);
  expect([0, 999.5, -1234567].map(formatCount)).toEqual(["0", "1,000", "-1,234,567"]);
  expect([0, -0.031249, 1234.56, 123456.7, 1e-5, 2e20].map((value) => formatNumber(value))).toEqual([
    "0",
    "-0.03125",
    "1,235",
    "123,457",
    "1e-5",
    "2e+20",
  ]);
});
