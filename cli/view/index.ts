/** `sheaf view`. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { REPORT_KEY, RESULT_KEY } from "../../functions/runtime/layout.ts";
import type { Result } from "../../functions/runtime/result.ts";
import { InputError } from "../../lib/errors.ts";
import { openStore } from "../../lib/store/open.ts";
import type { Store } from "../../lib/store/store.ts";
import { print, printError } from "../terminal.ts";
import { createSiteServer, GLOBE_PATH } from "./server.ts";

/** The fields that decide how terrain is served. */
type ViewedResult = Result<{ readonly gzip?: boolean; readonly minZoom?: number }>;

const LOOPBACK = "127.0.0.1";
const DEFAULT_PORT = 8642;

/** Serves the result in `out` until the process is interrupted. */
export async function view(out: string, flags: { port?: number; endpoint?: string; open: boolean }): Promise<void> {
  const store = await openStore(out, { endpoint: flags.endpoint });
  const { job, options } = await readResult(store, out);
  const isTerrain = job === "terrain";
  const hasGlobe = isTerrain && !options.minZoom;
  const server = createSiteServer({
    result: store,
    globe: hasGlobe ? await openStore(fileURLToPath(new URL("./globe/", import.meta.url))) : undefined,
    gzippedTiles: isTerrain && options.gzip === true,
  });
  const origin = `http://${LOOPBACK}:${await listen(server, flags.port)}`;
  const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  if (hasGlobe) print(`Globe    ${origin}${GLOBE_PATH}`);
  print(`Report   ${origin}/${REPORT_KEY}`);
  if (isTerrain) print(`Terrain  ${origin}/  (for CesiumTerrainProvider.fromUrl)`);
  if (isTerrain && !hasGlobe) printError("There is no globe: Cesium needs the levels that --min-zoom left out.");
  printError("Press Ctrl+C to stop.");
  if (flags.open && process.stdout.isTTY) openBrowser(`${origin}/`);
  await stopped;
  server.close();
  server.closeAllConnections();
}

async function readResult(store: Store, out: string): Promise<ViewedResult> {
  if (!(await store.stat(RESULT_KEY))) {
    throw new InputError(
      out,
      "there is no finished result here. Give the --out of a run. If that run was cut short, repeat its command to finish it.",
    );
  }
  const result = parseJson(new TextDecoder().decode(await store.read(RESULT_KEY)));
  const version: unknown = result?.formatVersion;
  if (typeof version === "number" && version > 1) {
    throw new InputError(
      out,
      `the result has format version ${version}, and this Sheaf reads version 1. Upgrade Sheaf.`,
    );
  }
  if (version !== 1 || typeof result?.job !== "string" || !result.options) {
    throw new InputError(out, "result.json is damaged or was not written by Sheaf. Give the --out of a run.");
  }
  return result;
}

function parseJson(text: string): ViewedResult | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Without `--port`, a busy default gives way to any free port. */
async function listen(server: Server, port: number | undefined): Promise<number> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, LOOPBACK), "listening");
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EADDRINUSE" && code !== "EACCES") throw error;
    if (port === undefined) return listen(server, 0);
    const cause = code === "EACCES" ? "needs more privileges" : "is in use";
    throw new InputError("--port", `port ${port} ${cause}. Choose another, or leave the flag out.`);
  }
}

/** A failure is ignored, since the address has been printed. */
function openBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer" };
  spawn(openers[process.platform] ?? "xdg-open", [url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}
