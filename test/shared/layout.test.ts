import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const functions = fileURLToPath(new URL("../../functions", import.meta.url));
const folders = readdirSync(functions, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith("stages"))
  .map(dirname);

test.each(folders)("in functions/%s, each stage's file has its name", (folder) => {
  const table = readFileSync(join(functions, folder, "stages.ts"), "utf8");
  const stages = [...table.matchAll(/(\w+): \(\) => import\("\.\/stages\/(.+)"\)/g)];
  for (const [, name, file] of stages) expect(file).toBe(`${name.replace(/[A-Z]/g, "-$&").toLowerCase()}.ts`);
  expect(stages.map(([, , file]) => file).sort()).toEqual(readdirSync(join(functions, folder, "stages")).sort());
});
