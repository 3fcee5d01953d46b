/** Turns what is not Node code into modules under `generated/`, so that one bundle carries everything. */

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build, type Metafile } from "esbuild";
import { copyProj } from "./bundle.ts";

const ASC_FLAGS = [
  "-O3",
  "--enable",
  "simd",
  "--runtime",
  "stub",
  "--noAssert",
  "--uncheckedBehavior",
  "always",
  "--use",
  "abort=",
];

/** `lib/AREA/assembly/NAME.wasm.ts` becomes `generated/AREA/NAME.wasm.ts`, whose default export is base64. */
export async function generateKernels(): Promise<void> {
  for (const area of readdirSync("lib")) {
    const folder = join("lib", area, "assembly");
    if (!existsSync(folder)) continue;
    for (const entry of readdirSync(folder).filter((file) => file.endsWith(".wasm.ts"))) {
      const hash = createHash("sha256").update(ASC_FLAGS.join(" "));
      for (const source of sourcesOf(join(folder, entry)).values()) hash.update(source);
      const stamp = `// Source ${hash.digest("hex")}\n`;
      const target = join("generated", area, entry);
      if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) continue;
      writeText(target, (await compile(join(folder, entry))).toString("base64"), stamp);
    }
  }
}

/** `viewer/AREA/NAME.report.ts` becomes `generated/AREA/NAME.report.ts`, whose default export is the script. */
export async function generateReportScripts(): Promise<Metafile[]> {
  const bundles: Metafile[] = [];
  const entries = readdirSync("viewer", { recursive: true, encoding: "utf8" });
  for (const entry of entries.filter((file) => file.endsWith(".report.ts"))) {
    const { outputFiles, metafile } = await build({
      entryPoints: [join("viewer", entry)],
      bundle: true,
      minify: true,
      format: "iife",
      target: "es2022",
      write: false,
      metafile: true,
    });
    writeText(join("generated", entry), outputFiles[0].text);
    bundles.push(metafile);
  }
  return bundles;
}

/** PROJ's files lie in `proj/` beside whichever module asks for them: `generated/crs/folder.ts`, or its bundle. */
export function generateProjFolder(): void {
  copyProj(join("generated", "crs"));
  writeFileSync(
    join("generated", "crs", "folder.ts"),
    'export const PROJ_FOLDER: URL = new URL("proj/", import.meta.url);\n',
  );
}

/** `generated/build.ts`: a hash of all that decides what a task does, which is the same for every clone of a commit. */
export function generateBuildHash(): void {
  const files = ["functions", "lib", "viewer", "workflows"].flatMap((room) =>
    readdirSync(room, { recursive: true, encoding: "utf8" }).map((file) => `${room}/${file.replaceAll("\\", "/")}`),
  );
  const hash = createHash("sha256");
  for (const file of [...files.filter((name) => name.endsWith(".ts")).sort(), "package.json"])
    hash.update(`${file}\0${readFileSync(file, "utf8").replaceAll("\r\n", "\n")}\0`);
  writeText(join("generated", "build.ts"), hash.digest("hex").slice(0, 12));
}

/** A kernel's file and all that it imports, by path. */
function sourcesOf(file: string, sources = new Map<string, string>()): Map<string, string> {
  if (sources.has(file)) return sources;
  const source = readFileSync(file, "utf8");
  sources.set(file, source);
  for (const [, path] of source.matchAll(/from "(\.[^"]*?)(?:\.ts)?"/g))
    sourcesOf(join(dirname(file), `${path}.ts`), sources);
  return sources;
}

async function compile(entry: string): Promise<Buffer> {
  const asc = await import("assemblyscript/asc");
  let binary = Buffer.alloc(0);
  const { error, stderr } = await asc.main([entry, "--outFile", "kernel.wasm", ...ASC_FLAGS], {
    writeFile: (_name, contents) => {
      binary = Buffer.from(contents as Uint8Array);
    },
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr.toString()}`);
  return binary;
}

function writeText(target: string, text: string, heading = ""): void {
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, `${heading}const text: string = ${JSON.stringify(text)};\nexport default text;\n`);
}
