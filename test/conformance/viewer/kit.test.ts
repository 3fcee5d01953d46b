/** The kit in Chromium: readouts, taps, keys and contrast, and what `sheaf view` adds to a report. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect } from "vitest";
import { CLASSES, VIRIDIS } from "../../../viewer/kit/colour.ts";
import { sheafJson, startSheaf, until } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { canvasPixels, launchBrowser, visit } from "../support/browser.ts";
import { needing } from "../support/peers.ts";

const test = needing("chromium");
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true };
/** Vertex i is `v` and i in three digits, so two are as far apart as their numbers. */
const idOf = (i) => `v${String(i).padStart(3, "0")}`;
const path = (count) =>
  `source,target\n${Array.from({ length: count - 1 }, (_, i) => `${idOf(i)},${idOf(i + 1)}`).join("\n")}`;
const dayOf = (i) => new Date(Date.UTC(2020, 0, 1 + (i % 300))).toISOString().slice(0, 10);
const points = (count) =>
  `id,x,y,date\n${Array.from({ length: count }, (_, i) => `p${i},${(i % 150) + Math.sin(i) / 4},${Math.floor(i / 150) + Math.cos(i) / 4},${dayOf(i)}`).join("\n")}`;
const SIDE = 9;
/** A peak on a corner, which is in no pair, and a lower one inside. */
const field = Array.from({ length: SIDE ** 3 }, (_, i) => {
  const [x, y, z] = [i % SIDE, Math.floor(i / SIDE) % SIDE, Math.floor(i / SIDE ** 2)];
  return (
    7 * Math.exp(-(x * x + y * y + z * z) / 9) +
    3 * Math.exp(-((x - 5) ** 2 + (y - 5) ** 2 + (z - 5) ** 2) / 2) +
    Math.sin(i * i) / 50
  );
});
const cwd = temporaryFolder({
  "short.csv": path(21),
  "long.csv": path(500),
  "few.csv": points(450),
  "many.csv": points(21_000),
  "peaks.vtk": `# vtk DataFile Version 3.0\npeaks\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 9 9 9\nORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA 729\nSCALARS heat double\nLOOKUP_TABLE default\n${field.join("\n")}\n`,
});
const servers = [];
let browser;

const run = (job, input, out, ...flags) => sheafJson([job, input, "--out", out, "--workers", 1, ...flags], { cwd });
const openReport = (out, options) => visit(browser, pathToFileURL(join(cwd, out, "report.html")).href, options);
const textOf = (page, selector) => () => page.locator(selector).first().innerText();

async function openServed(out) {
  const server = startSheaf(["view", out, "--port", 0, "--no-open"], { cwd });
  servers.push(server);
  return visit(browser, await until(() => /http\S+report\.html/.exec(server.output.stdout)?.[0]));
}

async function choose(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
  await expect.poll(() => page.locator(".matches > *").count()).toBe(0);
  await expect.poll(() => page.getByLabel(label, { exact: true }).inputValue()).toContain(text);
}

function pairIn(text) {
  const [, from, to, hops] = /v(\d+) → v(\d+): (\d+) hop/.exec(text).map(Number);
  expect(hops).toBe(Math.abs(from - to));
  return [from, to];
}

function contrast(...colours) {
  const [a, b] = colours.map((colour) => {
    const channels = colour.startsWith("#")
      ? colour.match(/\w\w/g).map((hex) => Number.parseInt(hex, 16))
      : colour.match(/\d+/g);
    const [red, green, blue] = channels.map((c) =>
      c / 255 <= 0.04045 ? c / 255 / 12.92 : ((c / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(a / b, b / a);
}

beforeAll(async () => {
  browser = await launchBrowser();
  await run("apsp", "short.csv", "short");
});
afterAll(async () => {
  for (const { child } of servers) child.kill();
  await browser?.close();
});

test("the readout is beside the pointer, and a click's selection stays and is copied", async () => {
  const { page, problems } = await openReport("short", { permissions: ["clipboard-read", "clipboard-write"] });
  const canvas = page.locator("canvas");
  await canvas.hover({ position: { x: 200, y: 60 } });
  const shown = await textOf(page, ".tip")();
  const [from, to] = pairIn(shown);
  expect(from).toBeLessThan(to);
  const [picture, tip] = [await canvas.boundingBox(), await page.locator(".tip").boundingBox()];
  expect(Math.hypot(tip.x - picture.x - 200, tip.y - picture.y - 60)).toBeLessThan(30);
  await canvas.click({ position: { x: 200, y: 60 } });
  await page.getByRole("button", { name: "Copy" }).click();
  expect([await page.locator(".tip").isVisible(), await page.evaluate(() => navigator.clipboard.readText())]).toEqual([
    false,
    shown,
  ]);
  await choose(page, "From", "v003");
  await choose(page, "To", "v004");
  await expect.poll(textOf(page, ".selection b")).toBe("v003 → v004: 1 hop");
  expect(problems).toEqual([]);
});

test("the keyboard moves the picture and selects its middle", async () => {
  const { page } = await openReport("short");
  const selectAfter = async (...keys) => {
    for (const key of [...keys, "Enter"]) await page.locator("canvas").press(key);
    await canvasPixels(page, "canvas", 1);
    return pairIn(await textOf(page, ".selection")());
  };
  const [from, to] = await selectAfter();
  const [sameFrom, laterTo] = await selectAfter("ArrowRight", "ArrowRight");
  expect([sameFrom, laterTo > to]).toEqual([from, true]);
  expect(await selectAfter("+", "0")).toEqual([from, to]);
});

test.each(["light", "dark"])(
  "on a phone in the %s scheme, taps and pinches work, and all can be read",
  async (colorScheme) => {
    const { page, problems } = await openReport("short", { ...PHONE, colorScheme });
    const canvas = page.locator("canvas");
    const tapLeft = async () => {
      await canvas.tap({ position: { x: 85, y: 110 } });
      await expect.poll(textOf(page, ".tip")).toContain("hop");
      return pairIn(await textOf(page, ".tip")())[1];
    };
    expect(await tapLeft()).toBeLessThan(3);
    const { x, y } = await canvas.boundingBox();
    const session = await page.context().newCDPSession(page);
    const fingers = (gap) => [-gap, gap].map((side, id) => ({ id, x: x + 180 + side, y: y + 150 }));
    for (const [type, touchPoints] of [
      ["touchStart", fingers(20)],
      ["touchMove", fingers(50)],
      ["touchMove", fingers(80)],
      ["touchEnd", []],
    ]) {
      await session.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    await expect.poll(() => page.locator(".tip").isVisible()).toBe(false);
    expect(await tapLeft()).toBeGreaterThan(6);

    const styleOf = (selector, ...names) =>
      page
        .locator(selector)
        .first()
        .evaluate((node, names) => names.map((name) => getComputedStyle(node)[name]), names);
    expect(contrast(...(await styleOf(".tip", "color", "backgroundColor")))).toBeGreaterThan(7);
    await page.locator(".chart svg").tap();
    await expect.poll(() => page.locator("[aria-label=tip]").textContent()).toMatch(/hops: \d+\W*pairs: \d+/);
    const [[box], [ink]] = [
      await styleOf("[aria-label=tip] path", "fill"),
      await styleOf("[aria-label=tip] text", "fill"),
    ];
    expect(contrast(box, ink)).toBeGreaterThan(7);
    const [ground] = await styleOf("canvas", "backgroundColor");
    const faintest = colorScheme === "dark" ? [...VIRIDIS, ...CLASSES] : VIRIDIS.slice(0, 3);
    for (const colour of faintest) expect(contrast(colour, ground), colour).toBeGreaterThan(3);
    const cut = await page.$$eval(
      "html, .scroll, td, dd",
      (nodes) => nodes.filter((node) => node.scrollWidth > node.clientWidth + 1).length,
    );
    expect([cut, problems]).toEqual([0, []]);
  },
);

test("under sheaf view, every pair of a sampled matrix can be reached", async () => {
  await run("apsp", "long.csv", "long");
  const offline = await openReport("long");
  await offline.page.getByLabel("From").fill("v000");
  await expect.poll(textOf(offline.page, ".matches")).toBe("Nothing matches.");
  const { page, problems } = await openServed("long");
  await choose(page, "From", "v000");
  await choose(page, "To", "v497");
  await expect.poll(textOf(page, ".selection b")).toBe("v000 → v497: 497 hops");
  await page.locator("canvas").hover();
  await expect.poll(textOf(page, ".tip")).toContain("hop");
  pairIn(await textOf(page, ".tip")());
  expect([problems, offline.problems]).toEqual([[], []]);
});

test("a point tells its own date, and under sheaf view any point and its neighbours are found", async () => {
  await run("isomap", "few.csv", "few", "--id", "id");
  const few = await openReport("few");
  await choose(few.page, "Find", "p77");
  await expect.poll(textOf(few.page, ".selection")).toContain(dayOf(77));

  await run("project", "many.csv", "placed", "--model", "few", "--id", "id");
  const { page, problems } = await openServed("placed");
  const sampled = new Set(await page.evaluate(() => JSON.parse(document.getElementById("data").textContent).rows));
  const absent = [...Array(450).keys()].find((row) => !sampled.has(row));
  await choose(page, "Find", `p${absent}`);
  await expect.poll(textOf(page, ".selection")).toContain(dayOf(absent));
  for (let i = 0; i < 12; i++) await page.locator("canvas").press("+");
  const nameInMiddle = async () => {
    await page.locator("canvas").press("Enter");
    return textOf(page, ".selection")();
  };
  await expect.poll(nameInMiddle, { timeout: 10_000 }).toContain(`p${absent} · row ${absent}`);

  await run("knn", "few.csv", "near", "--id", "id", "--neighbors", 3);
  const near = await openServed("near");
  await choose(near.page, "Find", "p5");
  await expect
    .poll(() => near.page.locator("#picture section").first().locator("td:nth-child(2)").allInnerTexts())
    .toEqual(["1", "2", "3"]);
  expect([problems, few.problems, near.problems]).toEqual([[], [], []]);
});

test("a mesh's highest maximum has its value and place, and a threshold or a solid surface hides points", async () => {
  await run("mesh", "peaks.vtk", "peaks", "--compute", "critical,persistence");
  const { page, problems } = await openReport("peaks");
  await page.getByRole("button", { name: "Highest maximum" }).click();
  expect(await textOf(page, ".selection")()).toMatch(/Maximum at vertex 0\s+heat\s+7\s+x, y, z\s+0, 0, 0/);
  expect(await page.locator(".legend .ticks span").last().innerText()).toBe("7");
  const redPixels = async () => {
    await canvasPixels(page, "canvas", 1);
    return page.locator("canvas").evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 1] < 60 && data[at + 3] === 255).length;
    });
  };
  const slider = page.getByRole("slider");
  await slider.press("Home");
  const all = await redPixels();
  await page.getByLabel("See through").uncheck();
  expect(await redPixels()).toBeLessThan(0.7 * all);
  await page.getByLabel("See through").check();
  await slider.press("End");
  await expect.poll(() => slider.getAttribute("aria-valuetext")).toContain("(4 points)");
  // Nine maxima of the noise go, each a disc of over ten pixels.
  expect(await redPixels()).toBeLessThan(all - 90);
  expect(problems).toEqual([]);
});
