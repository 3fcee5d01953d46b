import { expect, test } from "vitest";
import { openInput } from "../../functions/runtime/input-access.ts";
import { openSession } from "../../functions/runtime/session.ts";
import { openStore } from "../../lib/store/open.ts";
import { isWeb } from "../../lib/store/url.ts";
import { serve, zipOf } from "../support/sources.ts";
import { fakeStack } from "./fake-stack.ts";

/** A stack that may read `/open/` of one server. Both servers are this test's own. */
async function stackAndServers() {
  const other = await serve({ "open/a.csv": "1" });
  const redirects = {
    "open/away.csv": `${other.url}/open/a.csv`,
    "open/up.csv": "/shut/a.csv",
    "open/in.csv": "a.csv",
  };
  const before = (path, _, response) =>
    path in redirects && response.writeHead(302, { location: redirects[path] }).end();
  const granted = await serve({ "open/a.csv": "1", "shut/a.csv": "1" }, { before });
  const stack = fakeStack();
  const { services } = stack;
  const inMemory = services.open;
  services.open = (location, settings) => (isWeb(location) ? openStore(location, settings) : inMemory(location));
  services.readable.push(`${granted.url}/open/`);
  const request = (input) => stack.upload("inbox/a.json", { job: "place", inputs: [input] });
  return { stack, granted, other, redirects, request };
}

test("a request reaches no web address beyond its grant, even by a redirect", async () => {
  const { stack, granted, other, request } = await stackAndServers();
  const paths = [
    "shut/a.csv",
    "open-not/a.csv",
    "open/../shut/a.csv",
    "open/..%2fshut/a.csv",
    "open/away.csv",
    "open/up.csv",
  ];
  for (const input of [`${other.url}/open/a.csv`, ...paths.map((path) => `${granted.url}/${path}`)])
    expect(await request(input), input).toMatchObject({
      outcome: "refused",
      message: expect.stringContaining("outside"),
    });
  expect([other.seen.paths, granted.seen.paths, stack.executions]).toEqual([[], ["open/away.csv", "open/up.csv"], []]);
});

test("the grant holds for the run's tasks too", async () => {
  const { stack, granted, other, redirects, request } = await stackAndServers();
  expect(await request(`${granted.url}/open/in.csv`)).toMatchObject({ outcome: "started" });
  const [execution] = stack.executions;
  const [file] = (await stack.scratchOf(execution, "inputs"))[""];
  const { open } = await openSession(JSON.parse(execution.input).run, execution.name, stack.services.open);
  expect([...(await openInput(file, open).read(0, 1))]).toEqual([49]);
  redirects["open/in.csv"] = `${other.url}/open/a.csv`;
  await expect(openInput(file, open).read(0, 1)).rejects.toThrow("outside the web addresses that may be read");
  expect(other.seen.paths).toEqual([]);
});

test("an uploaded zip starts a run on its members", async () => {
  const stack = fakeStack();
  await stack.open("s3://lake").write("open/model", Buffer.from("m"));
  const zip = await zipOf({ "a.shp": "shapes", "a.shx": "index" });
  expect(await stack.upload("points/a.zip", zip)).toMatchObject({ outcome: "started" });
  expect((await stack.scratchOf(stack.executions[0], "inputs"))[""]).toMatchObject([
    { name: "s3://own/points/a.zip/a.shp", companions: [{ name: "s3://own/points/a.zip/a.shx" }] },
  ]);
});
