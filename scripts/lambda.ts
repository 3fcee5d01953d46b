import { existsSync, readdirSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { copyLerc, copyProj, NODE_BUNDLE } from "./bundle.ts";

/** The module `job:NAME` is the handler over that job's stages. */
const jobEntries: Plugin = {
  name: "job-entries",
  setup(bundler): void {
    bundler.onResolve({ filter: /^job:/ }, ({ path }) => ({ namespace: "job", path: path.slice("job:".length) }));
    bundler.onLoad({ filter: /./, namespace: "job" }, ({ path: job }) => ({
      resolveDir: "functions",
      contents: `
        import { createHandler } from "./runtime/handler.ts";
        import { stages } from "./${job}/stages.ts";
        export const handler = createHandler(stages);`,
    }));
  },
};

/**
 * `dist/lambda/`: the one asset of all functions, in which `NAME/index.mjs` exports a function's handler.
 * They share chunks, so the SDK is there once, and a cold start loads only the stage that it runs.
 */
export async function bundleFunctions(): Promise<void> {
  const jobs = readdirSync("functions").filter((folder) => existsSync(`functions/${folder}/stages.ts`));
  await build({
    ...NODE_BUNDLE,
    entryPoints: [
      ...jobs.map((job) => ({ in: `job:${job}`, out: `${job}/index` })),
      { in: "functions/ingest/handler.ts", out: "ingest/index" },
    ],
    plugins: [jobEntries],
    outdir: "dist/lambda",
    outExtension: { ".js": ".mjs" },
    chunkNames: "chunks/[name]-[hash]",
  });
  copyLerc("dist/lambda/chunks");
  copyProj("dist/lambda/chunks");
}
