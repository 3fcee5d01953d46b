import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { start } from "../support/cli.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("a stage whose input the state does not satisfy is a type error", async () => {
  const flags =
    "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --lib es2023 --allowImportingTsExtensions".split(
      " ",
    );
  const { code, stdout } = await start(process.execPath, [
    here("../../node_modules/typescript/bin/tsc"),
    ...flags,
    here("flow-types.fixture.ts"),
  ]).done;
  expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
});
