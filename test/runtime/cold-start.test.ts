import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commands } from "../../functions/commands.ts";

/** The text of a module and of all that it imports before it runs. */
function loadedBy(url, texts = new Map()) {
  if (texts.has(url.href)) return texts;
  texts.set(url.href, readFileSync(url, "utf8"));
  for (const [, path] of texts.get(url.href).matchAll(/^(?:import|} from|import .* from) "(\.[^"]+)";$/gm))
    loadedBy(new URL(path, url), texts);
  return texts;
}

const JOBS = [...new Set(Object.values(commands).map(({ job }) => job))];

test.each([...JOBS.map((job) => `lambda/${job}/index.mjs`), "cli.js"])(
  "%s starts without a kernel, a format or the SDK",
  (entry) => {
    const texts = loadedBy(new URL(`../../dist/${entry}`, import.meta.url));
    expect(texts.size).toBeGreaterThan(1);
    // The bundler heads each module with its path.
    const modules = [...texts.values()].flatMap((text) => text.match(/(?<=^\/\/ )\S+\.[cm]?[jt]s$/gm) ?? []);
    expect(modules).toContain("lib/errors.ts");
    // The options of fit list the families by name, and each command its formats.
    const others = modules.filter(
      (path) => !["lib/fit/families.ts", "lib/formats/detect.ts", "generated/build.ts"].includes(path),
    );
    expect(
      others.filter((path) => new RegExp(`^(generated|lib/(formats|${JOBS.join("|")}))/|@aws-sdk|@smithy`).test(path)),
    ).toEqual([]);
  },
);
