/** What each room may import, besides itself. */
const allowed = {
  cli: ["api", "local", "workflows", "functions", "lib"],
  api: ["local", "workflows", "functions", "lib"],
  local: ["workflows", "functions", "lib"],
  cdk: ["workflows", "functions", "lib"],
  workflows: ["functions", "lib"],
  functions: ["lib"],
  viewer: ["lib"],
  lib: [],
};
const rooms = [...Object.keys(allowed), "bench", "scripts", "test"];
const jobs = "(terrain|isomap|polygonize|mesh|fit)";
/** The modules of Isomap. Each imports only those before it. */
const isomapModules = ["points", "knn", "paths", "embed", "project"];
const atRunTime = { dependencyTypesNot: ["type-only"] };

module.exports = {
  forbidden: [
    ...Object.entries(allowed).map(([room, others]) => ({
      name: `${room}-imports-one-way`,
      severity: "error",
      from: { path: `^${room}/` },
      to: { path: `^(${rooms.filter((other) => other !== room && !others.includes(other)).join("|")})/` },
    })),
    {
      name: "workflows-take-only-types-and-the-list",
      severity: "error",
      from: { path: "^workflows/" },
      to: { path: "^(functions|lib)/", pathNot: "^functions/commands\\.ts$", ...atRunTime },
    },
    {
      name: "commands-load-no-kernel",
      severity: "error",
      from: { path: `^functions/(commands|${jobs}.*/(command|options|stages))\\.ts$` },
      to: {
        path: `^(lib/(${jobs}|formats|crs)|generated)/`,
        // Lists of names, which load no kernel or reader.
        pathNot: "^lib/(fit/families|formats/detect)\\.ts$",
        dependencyTypesNot: ["type-only", "dynamic-import"],
      },
    },
    {
      name: "the-runtime-knows-no-job",
      severity: "error",
      from: { path: "^(functions/(runtime|shared)|workflows/builder|lib/(store|formats|crs))/" },
      to: { path: `^(functions|lib|workflows)/${jobs}[/.]` },
    },
    {
      name: "jobs-do-not-import-each-other",
      severity: "error",
      from: { path: `^(functions|lib|viewer)/${jobs}/` },
      to: { path: `^(functions|lib|viewer)/${jobs}/`, pathNot: "^(functions|lib|viewer)/$2/" },
    },
    ...isomapModules.slice(0, -1).map((module, i) => ({
      name: `isomap-${module}-imports-only-earlier-modules`,
      severity: "error",
      from: { path: `^(functions|lib)/isomap/${module}/` },
      to: { path: `^(functions|lib)/isomap/(${isomapModules.slice(i + 1).join("|")})/` },
    })),
    {
      name: "only-the-list-and-the-workflows-know-a-job",
      severity: "error",
      from: { path: "^(cli|api|local|cdk|functions/ingest)/" },
      to: { path: `^(functions|lib|viewer|workflows)/${jobs}[/.]` },
    },
    {
      name: "no-job-knows-the-relay",
      severity: "error",
      from: { path: `^(functions/${jobs}/|workflows/[^/]+$)` },
      to: { path: "^functions/runtime/relay/" },
    },
    {
      name: "tables-have-one-writer",
      severity: "error",
      from: { path: `^functions/${jobs}/` },
      to: { path: "^lib/formats/parquet/write\\.ts$", ...atRunTime },
    },
    {
      name: "stages-lie-in-their-folder",
      severity: "error",
      from: { path: "^(functions/.+)/stages\\.ts$" },
      to: { dependencyTypes: ["dynamic-import"], pathNot: "^$1/stages/" },
    },
    {
      name: "a-kernel-knows-no-store",
      severity: "error",
      from: { path: "^lib/", pathNot: "^lib/(store/|crs/proj\\.ts$)" },
      to: { path: "^(lib/store/|(node:)?fs(/promises)?$)" },
    },
    {
      name: "handlers-reach-data-through-the-store",
      severity: "error",
      from: { path: "^functions/" },
      to: { path: "^(node:)?fs(/promises)?$" },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only", "dynamic-import"] } },
    },
  ],
  options: {
    exclude: { path: "^(dist|cdk\\.out|\\.bench)/" },
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: "specify",
  },
};
