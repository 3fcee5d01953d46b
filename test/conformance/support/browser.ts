import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { findPeer } from "./peers.ts";

/** The Chromium on PATH, with WebGL drawn in software. */
export function launchBrowser(): Promise<Browser> {
  const executablePath = findPeer("chromium");
  return chromium.launch({
    executablePath,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
}

export interface Visit {
  readonly page: Page;
  /** Every script error, console error, dialog, failed request and attempt to leave the page's origin so far. */
  readonly problems: string[];
}

export async function visit(browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<Visit> {
  const context = await browser.newContext({ viewport: { width: 1100, height: 700 }, ...options });
  const page = await context.newPage();
  const problems: string[] = [];
  const { protocol, host } = new URL(url);
  await context.route(
    (target) => target.protocol !== protocol || target.host !== host,
    (route) => {
      problems.push(`outside request: ${route.request().url()}`);
      return route.abort();
    },
  );
  context.on(
    "response",
    (response) => response.status() >= 400 && problems.push(`${response.status()}: ${response.url()}`),
  );
  page.on("console", (message) => message.type() === "error" && problems.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => problems.push(`script: ${error.message}`));
  page.on("dialog", (dialog) => {
    problems.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.goto(url);
  return { page, problems };
}

/** The RGBA bytes of each canvas that matches, as the user sees it, reduced to `side` × `side`. */
export async function canvasPixels(page: Page, selector: string, side: number): Promise<number[][]> {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  return page.$$eval(
    selector,
    (canvases, side) =>
      canvases.map((canvas) => {
        const context = new OffscreenCanvas(side, side).getContext("2d");
        context.imageSmoothingQuality = "high";
        context.drawImage(canvas, 0, 0, side, side);
        return [...context.getImageData(0, 0, side, side).data];
      }),
    side,
  );
}
