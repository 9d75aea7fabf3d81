import type { Context } from "hono";
import type { Caller } from "../core/caller.ts";
import { clientAddress } from "../core/client-address.ts";
import type { Db } from "../core/database.ts";
import type { Gate, ResponseHeaders } from "../core/dispatch.ts";
import type { Access, Endpoint } from "../core/endpoint.ts";
import { Problem } from "../core/problem.ts";
import type { RateLimiter } from "../core/rate-limit.ts";
import { audit } from "./audit.ts";
import type { Keyring } from "./keyring.ts";
import { OTHER_REQUESTS_A_MINUTE } from "./plans.ts";
import { countCheck } from "./quota.ts";

export interface GateOptions {
  db: Db;
  keyring: Keyring;
  limiter: RateLimiter;
  /** Requests a minute from one address to the public routes. Zero for no limit. */
  publicRateLimit: number;
  trustedProxies: number;
}

export function createGate(options: GateOptions): Gate {
  return {
    async admit(c, { access, meter }, headers, now) {
      if (access === "public") return void Object.assign(headers, await limitAddress(c, options, now));
      const caller = authorize(await authenticate(c, options.keyring, now), access);
      if (!caller.isAdmin) Object.assign(headers, await limitAccount(options.limiter, caller, meter, now));
      return caller;
    },
    countCheck: (caller, now) => countCheck(options.db, caller, now),
    audit,
    adminActed: () => options.keyring.forget(),
  };
}

async function limitAddress(c: Context, options: GateOptions, now: Date): Promise<ResponseHeaders> {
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

function limitAccount(
  limiter: RateLimiter,
  { accountId, limits }: Caller,
  meter: Endpoint["meter"],
  now: Date,
): Promise<ResponseHeaders> {
  if (!meter) return limiter.take(`other:${accountId}`, OTHER_REQUESTS_A_MINUTE, "requests a minute", now);
  const name = meter === "event" ? "eventWrites" : "scoreReads";
  return limiter.take(`${name}:${accountId}`, limits[name], `${name} a minute for this account`, now);
}

async function authenticate(c: Context, keyring: Keyring, now: Date): Promise<Caller> {
  const key = c.req.header("x-api-key") || /^Bearer +(\S+)$/i.exec(c.req.header("authorization") ?? "")?.[1];
  if (!key) throw unauthenticated("key_required", "Send an API key in x-api-key or Authorization: Bearer");
  const caller = await keyring.callerOf(key, now);
  if (!caller) throw unauthenticated("key_invalid", "This API key is unknown or was revoked");
  return caller;
}

function unauthenticated(code: string, detail: string): Problem {
  return new Problem(401, code, detail, { headers: { "www-authenticate": "Bearer" } });
}

function authorize(caller: Caller, access: Access): Caller {
  if (access === "admin" && !caller.isAdmin) throw new Problem(403, "admin_required", "This route needs the admin key");
  if (access === "reporter" && !caller.isReporter) {
    throw new Problem(403, "reporter_required", "This route is for reporters. The admin can make this account one.");
  }
  return caller;
}
