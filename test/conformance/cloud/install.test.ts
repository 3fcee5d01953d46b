/** The package as others get it. */

import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect } from "vitest";
import { commandNames, findCommand } from "../../../functions/commands.ts";
import { temporaryFolder } from "../../support/files.ts";
import { installPackage, ROOT, succeedIn, TSC } from "../support/package.ts";
import { findPeer, needing } from "../support/peers.ts";

const test = needing("node24");
const folder = temporaryFolder({
  "package.json": '{ "private": true, "type": "module" }',
  "tsconfig.json": JSON.stringify({
    compilerOptions: { strict: true, module: "nodenext", target: "es2022", types: [] },
    files: ["main.ts"],
  }),
  "main.ts": `import { InputError, run } from "sheaf";
const { summary } = await run("polygonize", { inputs: ["square.csv"], out: "faces", overwrite: true, options: { tables: ["faces"] } });
const area: number = summary.area;
// @ts-expect-error There is no such method.
const refusal = await run("polygonize", { inputs: ["square.csv"], out: "none", options: { rem: "fast" } }).catch((error) => error);
// @ts-expect-error That is terrain's.
console.log(area, refusal instanceof InputError, summary.tiles);
`,
  "square.csv": 'wkt\n"POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"\n',
  "app.cts": `import { App, Stack } from "aws-cdk-lib";
import { Sheaf, type SheafProps } from "sheaf/cdk";
const app = new App({ outdir: "assembly" });
const props: SheafProps = { maxConcurrency: 50 };
new Sheaf(new Stack(app, "Mine"), "Sheaf", props);
app.synth();
`,
});
const succeed = (program, args, options) => succeedIn(folder, program, args, options);

beforeAll(() => installPackage(folder, { hasTypes: true }));

test("it brings no CDK, and the licences of what it bundles", () => {
  const { packages } = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter((path) => /\/(@aws-sdk|zod|commander|cesium|esbuild)\b/.test(path))).toEqual([]);
  expect(readFileSync(join(folder, "node_modules/sheaf/dist/THIRD-PARTY.txt"), "utf8")).toContain("commander");
});

test("a TypeScript program has checked types, with no other package", async () => {
  await succeed(process.execPath, [TSC]);
  expect(existsSync(join(folder, "main.js"))).toBe(true);
});

describe.each([
  [`Node ${process.versions.node}`, () => process.execPath],
  ["Node 24", () => findPeer("node24")],
])("on %s", (name, node) => {
  test("every demo runs", async () => {
    const cwd = temporaryFolder();
    const env = { PATH: `${dirname(node())}:${process.env.PATH}` };
    await succeed(join(folder, "node_modules/.bin/sheaf"), ["demo"], { cwd, env });
    expect(
      commandNames.filter(
        (job) => findCommand(job).demo && !existsSync(join(cwd, "sheaf-demo", job, "result/result.json")),
      ),
      name,
    ).toEqual([]);
  });

  test("that program runs a job", async () => {
    expect(await succeed(node(), ["main.js"], { env: { NO_COLOR: "1" } })).toBe("4 true undefined\n");
  });

  test("a CDK app synthesizes the construct", async () => {
    if (!existsSync(join(folder, "app.cjs"))) {
      for (const peer of ["aws-cdk-lib", "constructs"])
        symlinkSync(join(ROOT, "node_modules", peer), join(folder, "node_modules", peer));
      await succeed(process.execPath, [
        TSC,
        "--ignoreConfig",
        "--strict",
        "--skipLibCheck",
        "--module",
        "nodenext",
        "app.cts",
      ]);
    }
    await succeed(node(), ["app.cjs"]);
    const { Resources } = JSON.parse(readFileSync(join(folder, "assembly/Mine.template.json"), "utf8"));
    expect(Object.values(Resources).filter(({ Type }) => Type === "AWS::StepFunctions::StateMachine").length).toBe(
      commandNames.length,
    );
  });
});
