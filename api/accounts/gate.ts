import type { Context } from "hono";
import { clientAddress } from "../core/client-address.ts";
import type { Gate } from "../core/dispatch.ts";
import type { Access, Caller } from "../core/endpoint.ts";
import { Problem } from "../core/problem.ts";
import type { RateLimiter } from "../core/rate-limit.ts";
import type { Keyring } from "./keyring.ts";

export interface GateOptions {
  keyring: Keyring;
  limiter: RateLimiter;
  /** Requests a minute from one address to the public routes. Zero for no limit. */
  publicRateLimit: number;
  trustedProxies: number;
}

export function createGate(options: GateOptions): Gate {
  return {
    async admit(c, { access }, headers, now) {
      if (access !== "public") return authorize(await authenticate(c, options.keyring), access);
      Object.assign(headers, await limitAddress(c, options, now));
      return undefined;
    },
    adminActed: () => options.keyring.forget(),
  };
}

async function limitAddress(c: Context, options: GateOptions, now: Date): Promise<Record<string, string>> {
  if (options.publicRateLimit === 0) return {};
  const key = `address:${clientAddress(c, options.trustedProxies)}`;
  try {
    return await options.limiter.take(key, options.publicRateLimit, "requests a minute from one address", now);
  } catch (error) {
    if (error instanceof Problem) throw error;
    // The health routes must still answer when the database, where the count is kept, does not.
    return {};
  }
}

async function authenticate(c: Context, keyring: Keyring): Promise<Caller> {
  const key = c.req.header("x-api-key") || /^Bearer +(\S+)$/i.exec(c.req.header("authorization") ?? "")?.[1];
  const headers = { "www-authenticate": "Bearer" };
  if (!key)
    throw new Problem(401, "key_required", "Send an API key in x-api-key or Authorization: Bearer", { headers });
  const caller = await keyring.callerOf(key);
  if (!caller) throw new Problem(401, "key_invalid", "This API key is unknown or was revoked", { headers });
  return caller;
}

function authorize(caller: Caller, access: Access): Caller {
  if (access === "admin" && !caller.isAdmin) throw new Problem(403, "admin_required", "This route needs the admin key");
  if (access === "reporter" && !caller.isReporter) {
    throw new Problem(403, "reporter_required", "This route is for reporters. The admin can make this account one.");
  }
  return caller;
}
