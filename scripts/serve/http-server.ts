import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import { unavailable } from "../../api/core/http/problem.ts";
import { SetupError } from "../settings/setup-error.ts";

const DRAIN_MS = 10_000;
/** Above the idle timeout of common load balancers, so that it is never this side that closes a connection in use. */
const KEEP_ALIVE_MS = 75_000;

/** Node's own five minutes are too short for an import of 1 GB. */
const UPLOAD_MS = 3_600_000;

/** The API's socket. It opens before anything else starts, so that a busy port is found at once. */
export class HttpServer {
  readonly #server: Server;
  #router: Hono | undefined;

  private constructor() {
    const listener = getRequestListener((request, env) => this.#router?.fetch(request, env) ?? stillStarting());
    this.#server = createServer(
      { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: UPLOAD_MS },
      (request, response) => void listener(request, response),
    );
  }

  /** @param setting The one that gave the port. */
  static async listen(host: string, port: number, setting = "PORT"): Promise<HttpServer> {
    const http = new HttpServer();
    try {
      await once(http.#server.listen(port, host), "listening");
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EADDRINUSE")
        throw new SetupError(`${setting}: ${port} is already in use on ${host}. Set ${setting} to another one.`);
      if (code === "EACCES")
        throw new SetupError(`${setting}: This user may not listen on ${port}. Set ${setting} to 1024 or above.`);
      throw new SetupError(`HOST: Cannot listen on ${host} (${code}). Use an address of this machine.`);
    }
    return http;
  }

  get url(): string {
    const { address, port } = this.#server.address() as AddressInfo;
    const host = address === "0.0.0.0" || address === "::" ? "127.0.0.1" : address;
    return `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
  }

  get isLoopback(): boolean {
    return /^(127\.|::1$)/.test((this.#server.address() as AddressInfo).address);
  }

  serve(router: Hono): void {
    this.#router = router;
  }

  /** Takes no more requests, and lets those under way finish. */
  async close(): Promise<void> {
    if (!this.#server.listening) return;
    const closed = once(this.#server.close(), "close");
    const idle = setInterval(() => this.#server.closeIdleConnections(), 50);
    const cutOff = setTimeout(() => this.#server.closeAllConnections(), DRAIN_MS);
    await closed;
    clearInterval(idle);
    clearTimeout(cutOff);
  }
}

function stillStarting(): Response {
  const problem = unavailable("starting", "The server is starting. Try again shortly.");
  return new Response(JSON.stringify(problem), {
    status: 503,
    headers: { ...problem.headers, "content-type": "application/problem+json" },
  });
}
