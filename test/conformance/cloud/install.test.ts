/** The package as others get it. `SHEAF_INSTALL=git` installs it from the checkout's git URL instead of the tarball. */

import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect } from "vitest";
import { commandNames, findCommand } from "../../../functions/commands.ts";
import { start } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { findPeer, needing } from "../support/peers.ts";

const test = needing("node24");
const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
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
const TSC = join(ROOT, "node_modules/typescript/bin/tsc");

async function succeed(program, args, options = {}) {
  const { code, stdout, stderr } = await start(program, args, { cwd: folder, ...options }).done;
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

beforeAll(async () => {
  let source = `git+file://${ROOT}`;
  if (process.env.SHEAF_INSTALL !== "git") {
    // Other tests are running dist/, so the package is packed from a copy, and only its types are built.
    const copy = temporaryFolder();
    await succeed("cp", [
      "-r",
      ...["dist", "package.json", "README.md", "LICENSE"].map((name) => join(ROOT, name)),
      copy,
    ]);
    await succeed(process.execPath, [
      TSC,
      "-p",
      join(ROOT, "tsconfig.types.json"),
      "--outDir",
      join(copy, "dist/types"),
    ]);
    await succeed("npm", ["pkg", "delete", "scripts"], { cwd: copy });
    source = join(copy, (await succeed("npm", ["pack", "--silent"], { cwd: copy })).trim());
  }
  await succeed("npm", ["install", source, "--no-audit", "--no-fund", "--prefer-offline"]);
});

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
