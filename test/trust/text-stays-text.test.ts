/** Names that hold markup, quotes, paths and control characters, through whole commands and the terminal. */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { commandLine } from "../../cli/summary.ts";
import { print, printError, printJson } from "../../cli/terminal.ts";
import { runCase } from "../faults/chaos.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";

afterEach(() => vi.restoreAllMocks());

const NAME = "../../</script><img src=x>'$&";
const FILE = "<img src=x>'$&.csv";
const JOBS = [
  { job: "polygonize", files: (name) => [`x1,y1,x2,y2,${name}\n0,0,2,0,a\n2,0,1,3,a\n1,3,0,0,a\n`] },
  {
    job: "mesh",
    files: (name) => [`x,y,z,${name}\n0,0,0,1\n1,0,0,2\n0,1,0,3\n0,0,1,4\n`, "v0,v1,v2,v3\n0,1,2,3\n"],
    options: () => ({ compute: ["critical"], paraview: true }),
  },
  {
    job: "isomap",
    files: (name) => [`x,y,${name}\n0,0,${name}\n1,0.5,b\n2,1.5,b\n3,3,${name}\n4,5,b\n`],
    options: (name) => ({ neighbors: 2, dims: 1, label: [name] }),
  },
  { job: "apsp", files: (name) => [`source,target,weight\n${name},b,1\nb,c,2\n`] },
  {
    job: "fit",
    files: (name) => [`${name},b\n1,2\n2,3\n5,7\n4,1\n3,2\n2,9\n1,4\n6,3\n`],
    options: () => ({ types: [4] }),
  },
];

async function runNamed({ job, files, options }, name, file) {
  const named = Object.fromEntries(files(name).map((content, i) => [`${i}${file}`, content]));
  const folder = temporaryFolder(named);
  const out = join(folder, "a/b/out");
  await runCase({ job, files: named, options: options?.(name) }, { folder, out });
  return {
    keys: Object.keys(await dataHashes(out)),
    beside: ["a", "a/b"].flatMap((parent) => readdirSync(join(folder, parent))),
    report: readFileSync(join(out, "report.html"), "utf8"),
  };
}

test.each(JOBS)("$job puts no name of the user's in a key, or as markup in its report", async (one) => {
  const plain = await runNamed(one, "name", ".csv");
  const { keys, beside, report } = await runNamed(one, NAME, FILE);
  expect(keys).toEqual(plain.keys);
  expect(beside).toEqual(["b", "out"]);
  expect(report).not.toContain("<img src=x");
  expect(report.split("</script").length).toBe(plain.report.split("</script").length);
});

test("a printed command gives a shell each word as it was", () => {
  const words = ["my results", "it's", "$(echo no)", "`echo no`", "a;b", "*", "~", '"', "a\\b", "", "#c"];
  const script = `set -- ${commandLine(...words)}; printf '%s\\n' "$@"`;
  const lines = execFileSync("sh", ["-c", script], { encoding: "utf8" }).split("\n");
  expect(lines.slice(-words.length - 1, -1)).toEqual(words);
});

test("no control character reaches the terminal", () => {
  const text = "a\x1b[2J\r\x07\x9b2J";
  const written = [];
  for (const stream of [process.stdout, process.stderr])
    vi.spyOn(stream, "write").mockImplementation((chunk) => written.push(chunk) > 0);
  print(text);
  printError(text);
  printJson(text);
  expect(written.slice(0, 2)).toEqual(Array(2).fill("a\\x1b[2J\\x0d\\x07\\x9b2J\n"));
  expect(written[2].trimEnd()).not.toMatch(/\p{Cc}/u);
  expect(JSON.parse(written[2])).toBe(text);
});
