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
      from: { path: `^functions/(commands\\.ts|${jobs}/(commands?|options|stages)\\.ts)$` },
      to: {
        path: `^(lib/(${jobs}|formats)|generated)/`,
        // Lists of names, which load no kernel or reader.
        pathNot: "^lib/(fit/families|formats/detect)\\.ts$",
        dependencyTypesNot: ["type-only", "dynamic-import"],
      },
    },
    {
      name: "the-runtime-knows-no-job",
      severity: "error",
      from: { path: "^(functions/(runtime|shared)|workflows/builder|lib/(store|formats))/" },
      to: { path: `^(functions|lib|workflows)/${jobs}[/.]` },
    },
    {
      name: "jobs-do-not-import-each-other",
      severity: "error",
      from: { path: `^(functions|lib|viewer)/${jobs}/` },
      to: { path: `^(functions|lib|viewer)/${jobs}/`, pathNot: "^(functions|lib|viewer)/$2/" },
    },
    {
      name: "a-kernel-knows-no-store",
      severity: "error",
      from: { path: "^lib/", pathNot: "^lib/store/" },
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
