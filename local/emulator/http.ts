/** Small servers on loopback. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError, messageOf } from "../../lib/errors.ts";

const LOOPBACK = "127.0.0.1";

export interface Server {
  readonly endpoint: string;
  stop(): Promise<void>;
}

export type Listener = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Port 0 takes a free one. */
export async function serve(listener: Listener, port = 0): Promise<Server> {
  // A large upload may take any time, and a client may pause for long between two requests on one connection.
  const server = createServer({ requestTimeout: 0, keepAliveTimeout: 0 }, (request, response) => {
    // Nothing here checks credentials, so a page in the user's browser may read but not start anything.
    if (request.headers.origin && request.method !== "GET")
      sendJson(response, 403, { message: "Web pages may only read." });
    else
      listener(request, response).catch((error: unknown) => {
        if (response.headersSent) response.destroy();
        else sendJson(response, 500, { message: messageOf(error) });
      });
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error: NodeJS.ErrnoException) => {
    throw error.code === "EADDRINUSE" ? new InputError(`Port ${port}`, "is in use. Choose another.") : error;
  });
  return {
    endpoint: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

export function sendJson(
  response: ServerResponse,
  status: number,
  body: unknown,
  headers: OutgoingHttpHeaders = {},
): void {
  response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body ?? null));
}
