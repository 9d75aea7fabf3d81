import { bodyTooLarge, Guard, problemOf, type RequireAgentOptions } from "./guard.ts";
import type { VerifiedAgent } from "./requirements.ts";
import { AgentRefusal } from "./signature.ts";
import { sentTargetIn } from "./target.ts";

export type { RequireAgentOptions } from "./guard.ts";
export type { NonceStore } from "./nonces.ts";
export type { VerifiedAgent } from "./requirements.ts";

/** For `new Hono<AgentEnv>()`, which types `c.get("agent")`. */
export interface AgentEnv {
  Variables: { agent: VerifiedAgent };
}

/** The part of Hono's context that is used, so that this package need not depend on Hono. */
interface Context {
  req: { raw: Request; arrayBuffer(): Promise<ArrayBuffer> };
  env?: unknown;
  set(key: "agent", agent: VerifiedAgent): void;
}

export interface HonoMiddleware {
  (c: Context, next: () => Promise<void>): Promise<Response | undefined>;
  /** Reports the traffic so far. Call it before the process ends. */
  flush(): Promise<void>;
}

/** Lets only a signed agent that meets the requirements through. The handler finds it in `c.get("agent")`. */
export function requireAgent(options: RequireAgentOptions): HonoMiddleware {
  const guard = new Guard(options);
  async function middleware(c: Context, next: () => Promise<void>): Promise<Response | undefined> {
    const { method, url, headers } = c.req.raw;
    const agent = await guard.admit(
      c,
      { method, url, sentTarget: sentTargetIn(c.env), headers: Object.fromEntries(headers) },
      () => readBody(c, guard.maxBodyBytes),
    );
    if (agent instanceof AgentRefusal) {
      const { body, ...init } = problemOf(agent);
      return new Response(body, init);
    }
    c.set("agent", agent);
    await next();
    return undefined;
  }
  return Object.assign(middleware, { flush: () => guard.flush() });
}

/** Leaves the body there for the handler to read. */
async function readBody({ req }: Context, maxBytes: number): Promise<Uint8Array> {
  if (req.raw.bodyUsed) return new Uint8Array(await req.arrayBuffer());
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of req.raw.clone().body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw bodyTooLarge(maxBytes);
    chunks.push(chunk);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
