import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { Killed, killAt, runToy } from "./run-toy.ts";
import { toyStages } from "./toy-job.ts";

async function refusal(running) {
  const error = await running.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test("the same command finds its result, and --overwrite runs it again", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8" });
  await runToy(folder);
  expect(await runToy(folder)).toMatchObject({ status: "finished", summary: { sums: [4, 2, 1] } });
  expect(await runToy(folder, { overwrite: true })).toMatchObject({ status: "new", executions: 1 });
});

test("other options, a changed input or a new companion need --overwrite", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8" });
  await runToy(folder);
  expect(await refusal(runToy(folder, { options: { factor: 2 } }))).toContain("--overwrite");
  for (const name of ["in/a.txt.note", "in/a.txt"]) {
    writeFileSync(join(folder, name), "16");
    expect(await refusal(runToy(folder))).toContain("--overwrite");
    await runToy(folder, { overwrite: true });
  }
});

test("--overwrite removes all that the old run wrote, finished or not, and nothing else", async () => {
  const folder = temporaryFolder({
    "in/a.txt": "64",
    "short.txt": "2",
    "out/mine.txt": "mine",
    "out/sums/notes.md": "mine",
  });
  await expect(runToy(folder, { around: killAt((event) => event.name === "stop") })).rejects.toThrow(Killed);
  expect(await refusal(runToy(folder, { inputs: ["short.txt"] }))).toContain("unfinished");
  await runToy(folder, { inputs: ["short.txt"], overwrite: true });
  expect(Object.keys(await dataHashes(join(folder, "out")))).toEqual(["mine.txt", "sums/notes.md", "sums/round-0.txt"]);
  expect(readdirSync(join(folder, "out/.sheaf"))).toEqual(["claim.json", "record"]);
  expect(readdirSync(join(folder, "out/.sheaf/record"))).toHaveLength(1);
});

test.each(["report.html", "sums/round-7.txt"])("a %s that Sheaf did not write is never replaced", async (name) => {
  const folder = temporaryFolder({ "in/a.txt": "8", [`out/${name}`]: "mine" });
  expect(await refusal(runToy(folder, { overwrite: true }))).toContain(`holds ${name}, which Sheaf did not write`);
  expect(readFileSync(join(folder, "out", name), "utf8")).toBe("mine");
});

test("bad input is not retried, names the first bad file, and leaves nothing", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8", "in/b.txt": "x", "in/c.txt": "y" });
  const tried = [];
  const around = (event, call) => (event.op !== "task" || tried.push(event.input.index)) && call();
  expect(await refusal(runToy(folder, { around, workers: 3 }))).toBe(
    `${join(folder, "in/b.txt")}: "x" is not a whole number.`,
  );
  expect(tried).toEqual([0, 1, 2]);
  expect(readdirSync(join(folder, "out"))).toEqual([]);
});

test("bad input with --overwrite keeps the old result", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8", "bad.txt": "x" });
  await runToy(folder);
  const before = await dataHashes(join(folder, "out"));
  await refusal(runToy(folder, { inputs: ["bad.txt"], overwrite: true }));
  expect(await dataHashes(join(folder, "out"))).toEqual(before);
  expect((await runToy(folder)).status).toBe("finished");
});

test("after bad input met while writing, the corrected command needs no --overwrite", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8" });
  await refusal(runToy(folder, { options: { factor: -1 } }));
  expect(existsSync(join(folder, "out/result.json"))).toBe(false);
  expect((await runToy(folder)).summary.sums).toEqual([4, 2, 1]);
});

test("a run that is overwritten while it runs stops, and the two never mix", async () => {
  const folder = temporaryFolder({ "in/a.txt": "64", "short.txt": "4" });
  const around = async (event, call) => {
    if (event.name === "record" && event.input.checkpoint.state.round === 3)
      await runToy(folder, { inputs: ["short.txt"], overwrite: true });
    return call();
  };
  expect(await refusal(runToy(folder, { around }))).toContain("another run has taken over");
  expect(readdirSync(join(folder, "out/sums"))).toEqual(["round-0.txt", "round-1.txt"]);
  expect(await runToy(folder, { inputs: ["short.txt"] })).toMatchObject({
    status: "finished",
    summary: { sums: [2, 1] },
  });
});

test("of two different runs that start together, one is refused", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8" });
  const outcomes = await Promise.allSettled([1, 2].map((factor) => runToy(folder, { options: { factor } })));
  expect(outcomes.map((outcome) => outcome.status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(outcomes.find((outcome) => outcome.reason).reason.message).toContain("--overwrite");
});

test("input that changes during a run is noticed", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8" });
  const around = (event, call) => {
    if (event.op === "task") writeFileSync(join(folder, "in/a.txt"), "16");
    return call();
  };
  expect(await refusal(runToy(folder, { around }))).toContain("a.txt: was changed or removed during the run");
});

test("an output inside the input folder is not read as input, and a named input is not overwritten", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8" });
  await runToy(folder, { out: "in/out" });
  expect((await runToy(folder, { out: "in/out" })).status).toBe("finished");
  expect(
    await refusal(runToy(folder, { inputs: ["in/out/sums/round-0.txt"], out: "in/out", overwrite: true })),
  ).toContain("would replace it");
});

test("a stage cannot write what its command has not declared", async () => {
  const record = { ...toyStages.record, run: (_state, task) => task.out.write("mine.txt", "") };
  await expect(runToy(temporaryFolder({ "in/a.txt": "8" }), { stages: { record } })).rejects.toThrow(
    "not among the command's outputs",
  );
});

test("a claim from a newer format is refused by name", async () => {
  const folder = temporaryFolder({ "in/a.txt": "8", "out/.sheaf/claim.json": '{"formatVersion":2}' });
  expect(await refusal(runToy(folder, { overwrite: true }))).toContain("newer Sheaf (format 2)");
});
