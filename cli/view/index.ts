/** `sheaf view`. */
import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { resolveOut } from "../../api/settings.ts";
import { REPORT_KEY } from "../../functions/runtime/layout.ts";
import { InputError } from "../../lib/errors.ts";
import { openStore } from "../../lib/store/open.ts";
import { print, printError } from "../terminal.ts";
import { createSiteServer } from "./server.ts";
import { openSite } from "./site.ts";

const LOOPBACK = "127.0.0.1";
const DEFAULT_PORT = 8642;

/** Serves the result in `out` until the process is interrupted. */
export async function view(out: string, flags: { port?: number; endpoint?: string; open: boolean }): Promise<void> {
  const site = await openSite(await openStore(resolveOut(out), { endpoint: flags.endpoint }), out);
  const server = createSiteServer(site);
  const address = `http://${LOOPBACK}:${await listen(server, flags.port)}${site.root}`;
  const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  const { page, links = [], notice } = site.viewer;
  const printLink = (title: string, rest = ""): void => print(`${title.padEnd(8)} ${address}${rest}`);
  if (page) printLink(page.title, site.page?.path);
  printLink("Report", REPORT_KEY);
  for (const { title, path, use } of links) printLink(title, `${path}  (${use})`);
  if (notice) printError(notice);
  printError("Press Ctrl+C to stop.");
  if (flags.open && process.stdout.isTTY) await openBrowser(address);
  await stopped;
  server.close();
  server.closeAllConnections();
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
async function openBrowser(url: string): Promise<void> {
  const { default: open } = await import("open");
  const opener = await open(url).catch(() => undefined);
  opener?.on("error", () => {});
}
