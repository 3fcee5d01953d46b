import { writeFile } from "node:fs/promises";
import { type BuildOptions, build, type Plugin } from "esbuild";

/** Commands import their planners and demos only when called, which synthesis never does. */
const withoutKernels: Plugin = {
  name: "without-kernels",
  setup(bundler): void {
    bundler.onResolve({ filter: /^\./ }, ({ kind }) => (kind === "dynamic-import" ? { external: true } : undefined));
  },
};

const CDK_BUNDLE: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  external: ["aws-cdk-lib", "constructs"],
  plugins: [withoutKernels],
  logLevel: "warning",
};

/** The package's declarations are ES modules, which a CommonJS app under `module: node16` may not import directly. */
const COMMONJS_TYPES = `import type * as cdk from "../types/cdk/index.js" with { "resolution-mode": "import" };
export type Place = cdk.Place;
export type SheafProps = cdk.SheafProps;
export type SheafTrigger = cdk.SheafTrigger;
export type Sheaf = cdk.Sheaf;
export declare const Sheaf: typeof cdk.Sheaf;
`;

/** `dist/cdk/`: the ready app, and the construct as CommonJS, which both kinds of CDK app and Jest can load. */
export async function bundleConstruct(): Promise<void> {
  await Promise.all([
    build({ ...CDK_BUNDLE, entryPoints: ["cdk/app.ts"], format: "esm", outfile: "dist/cdk/app.js" }),
    build({
      ...CDK_BUNDLE,
      entryPoints: ["cdk/index.ts"],
      format: "cjs",
      // Its one use is `createRequire`, which takes a path as well.
      define: { "import.meta.url": "__filename" },
      outfile: "dist/cdk/index.cjs",
    }),
  ]);
  await writeFile("dist/cdk/index.d.cts", COMMONJS_TYPES);
}
