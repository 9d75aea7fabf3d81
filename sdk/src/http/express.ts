import type { IncomingMessage, ServerResponse } from "node:http";
import { bodyTooLarge, Guard, problemOf, type RequireAgentOptions } from "./guard.ts";
import type { VerifiedAgent } from "./requirements.ts";
import { AgentRefusal, type HttpMessage } from "./signature.ts";
import type { Arrival } from "./target.ts";

export type { RequireAgentOptions } from "./guard.ts";
export type { NonceStore } from "./nonces.ts";
export type { VerifiedAgent } from "./requirements.ts";

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- This is how Express's types are extended.
  namespace Express {
    interface Request {
      agent?: VerifiedAgent;
    }
  }
}

/** Dot segments, and what a URL parser reads as a slash or leaves out. */
const CHANGES_THE_PATH = /\/(\.|%2e){1,2}(\/|$)|[\\#\t\n\r]/i;

/** The part of Express's request that is used, so that this package need not depend on Express. */
interface Request extends IncomingMessage {
  originalUrl?: string;
  protocol?: string;
  body?: unknown;
  rawBody?: Uint8Array;
  agent?: VerifiedAgent;
}

export interface ExpressMiddleware {
  (request: Request, response: ServerResponse, next: (error?: unknown) => void): void;
  /** Reports the traffic so far. Call it before the process ends. */
  flush(): Promise<void>;
}

/** Lets only a signed agent that meets the requirements through. The handler finds it in `request.agent`. */
export function requireAgent(options: RequireAgentOptions): ExpressMiddleware {
  const guard = new Guard(options);
  async function admit(request: Request): Promise<VerifiedAgent | AgentRefusal> {
    const message = messageOf(request);
    return message instanceof AgentRefusal
      ? message
      : guard.admit(request, message, () => readBody(request, guard.maxBodyBytes));
  }
  function middleware(request: Request, response: ServerResponse, next: (error?: unknown) => void): void {
    admit(request).then((agent) => {
      if (agent instanceof AgentRefusal) {
        const { status, headers, body } = problemOf(agent);
        response.writeHead(status, headers).end(body);
        request.resume();
      } else {
        request.agent = agent;
        next();
      }
    }, next);
  }
  return Object.assign(middleware, { flush: () => guard.flush() });
}

/** Express routes by the path as it was sent, so that must be the very path whose signature is checked. */
function messageOf(request: Request): (HttpMessage & Arrival) | AgentRefusal {
  const sentTarget = request.originalUrl ?? request.url ?? "/";
  const host = request.headers.host ?? request.headers[":authority"];
  const base = `${request.protocol === "https" ? "https" : "http"}://${String(host)}`;
  if (!URL.canParse(base) || !sentTarget.startsWith("/") || CHANGES_THE_PATH.test(sentTarget.split("?")[0] ?? ""))
    return new AgentRefusal(401, "signature_invalid", "The Host header or the path is not in its normal form");
  // Node drops the repeats of some headers, but only a request that it parsed itself has the distinct ones.
  const headers = Object.entries({ ...request.headers, ...request.headersDistinct }).map(
    ([name, values = []]) => [name, [values].flat().join(", ")] as const,
  );
  const url = new URL(base).origin + sentTarget;
  return { method: request.method ?? "GET", url, sentTarget, headers: Object.fromEntries(headers) };
}

async function readBody(request: Request, maxBytes: number): Promise<Uint8Array> {
  if (request.rawBody instanceof Uint8Array) return request.rawBody;
  // A serverless adapter has the whole body at hand, and only pretends to stream it.
  if (request.body instanceof Uint8Array) return request.body;
  if (!Number(request.headers["content-length"]) && !request.headers["transfer-encoding"]) return new Uint8Array();
  if (!request.readableEnded) return (request.rawBody = await peek(request, maxBytes));

  // A parser was first. If writing its result out again matches the digest, the handler gets just what was signed.
  const { body } = request;
  return Buffer.from(typeof body === "string" ? body : JSON.stringify(body ?? null));
}

/** Reads the body and puts it back, for the parser that comes later. */
function peek(request: Request, maxBytes: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    function take(): void {
      while (request.readableLength > 0) {
        const chunk = request.read() as Buffer;
        size += chunk.length;
        chunks.push(chunk);
      }
      if (size <= maxBytes && !request.complete) return;
      request.off("readable", take).off("error", reject);
      if (size > maxBytes) return reject(bodyTooLarge(maxBytes));
      const body = Buffer.concat(chunks);
      // In the same tick as the last read, which keeps the stream from ending.
      request.unshift(body);
      resolve(body);
    }
    request.on("readable", take).on("error", reject);
    if (request.complete) take();
  });
}
