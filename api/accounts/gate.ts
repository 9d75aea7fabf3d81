import type { Context } from "hono";
import { sentTargetIn } from "../../sdk/src/http/target.ts";
import {
  type Access,
  type Caller,
  clientAddress,
  type Db,
  type Endpoint,
  type Gate,
  keyOf,
  Problem,
  type RateLimiter,
  type RequestInput,
  type ResponseHeaders,
  sha256,
  type Signer,
} from "../core/index.ts";
import { audit } from "./audit.ts";
import type { Keyring } from "./keyring.ts";
import { OTHER_REQUESTS_A_MINUTE } from "./plans.ts";
import { countCheck } from "./quota.ts";
import { sessionKeyHashOf } from "./sessions/sessions.ts";

export interface SignedRequest {
  request: Request;
  sentTarget: string | undefined;
  body: Uint8Array;
  /** The agent that the path or the body names as the sender. */
  named: string | undefined;
  now: Date;
}

export type IdentifySigner = (signed: SignedRequest) => Promise<Signer>;

export interface GateOptions {
  db: Db;
  identifySigner: IdentifySigner;
  keyring: Keyring;
  limiter: RateLimiter;
  /** Requests a minute from one address to the public routes. Zero for no limit. */
  publicRateLimit: number;
  trustedProxies: number;
}

export function createGate(options: GateOptions): Gate {
  return {
    async admit(c, endpoint, input, headers, now) {
      const { access } = endpoint;
      if (access === "public") return void Object.assign(headers, await limitPublic(c, options, now));
      if (access === "signature" || (access === "speaker" && !keyIn(c.req.raw) && c.req.header("signature-input"))) {
        const signer = await identify(c, endpoint, input, options, now);
        Object.assign(
          headers,
          await options.limiter.take(
            `signer:${keyOf(signer.agentId)}`,
            signer.requestsAMinute,
            "signed requests a minute at this verification level",
            now,
          ),
        );
        return signer;
      }
      const caller = authorize(await authenticate(c, options.keyring, access, now), endpoint);
      if (!caller.staff) Object.assign(headers, await limitAccount(options.limiter, caller, endpoint, now));
      return caller;
    },
    addressOf: (c) => clientAddress(c, options.trustedProxies),
    countCheck: (caller, now) => countCheck(options.db, caller, now),
    audit,
    adminActed: () => options.keyring.forget(),
  };
}

async function identify(
  c: Context,
  endpoint: Endpoint,
  input: RequestInput,
  options: GateOptions,
  now: Date,
): Promise<Signer> {
  const body = await input.bytes();
  // Bad input is reported after the signature is checked, which may well say why it is bad.
  const named =
    endpoint.namesSigner &&
    (await input.parsed().then(
      (parsed) => endpoint.namesSigner?.(parsed),
      () => undefined,
    ));
  return options.identifySigner({ request: c.req.raw, sentTarget: sentTargetIn(c.env), body, named, now });
}

/** A read with a good key is limited by account, since a service's look-ups all come from one address. */
async function limitPublic(
  c: Context,
  { keyring, limiter, publicRateLimit, trustedProxies }: GateOptions,
  now: Date,
): Promise<ResponseHeaders> {
  if (publicRateLimit === 0) return {};
  try {
    const hash = c.req.method === "GET" && keyHashOf(c.req.raw);
    const caller = hash ? await keyring.callerOfHash(hash, now) : undefined;
    if (caller?.staff) return {};
    if (caller)
      return await limiter.take(
        `public:${caller.accountId}`,
        Math.max(publicRateLimit, caller.limits.scoreReads),
        "public reads a minute for this account",
        now,
      );
    return await limiter.take(
      `address:${clientAddress(c, trustedProxies)}`,
      publicRateLimit,
      "requests a minute from one address",
      now,
    );
  } catch (error) {
    if (error instanceof Problem) throw error;
    // The health routes must still answer when the database, where the count is kept, does not.
    return {};
  }
}

function limitAccount(
  limiter: RateLimiter,
  { accountId, limits }: Caller,
  { meter, isRelay, followsCheck }: Endpoint,
  now: Date,
): Promise<ResponseHeaders> {
  if (isRelay) {
    const limit = OTHER_REQUESTS_A_MINUTE + limits.eventWrites + limits.scoreReads;
    return limiter.take(`relayed:${accountId}`, limit, "requests a minute", now);
  }
  if (followsCheck)
    return limiter.take(
      `following:${accountId}`,
      OTHER_REQUESTS_A_MINUTE + 2 * limits.scoreReads,
      "requests a minute",
      now,
    );
  if (!meter) return limiter.take(`other:${accountId}`, OTHER_REQUESTS_A_MINUTE, "requests a minute", now);
  const name = meter === "event" ? "eventWrites" : "scoreReads";
  return limiter.take(`${name}:${accountId}`, limits[name], `${name} a minute for this account`, now);
}

export function keyIn({ headers }: Request): string | undefined {
  return headers.get("x-api-key") || /^Bearer +(\S+)$/i.exec(headers.get("authorization") ?? "")?.[1];
}

/** A cookie is never read here, so a session reaches the API only through a page. */
function keyHashOf(request: Request): string | undefined {
  const key = keyIn(request);
  return key ? sha256(key) : sessionKeyHashOf(request);
}

async function authenticate(c: Context, keyring: Keyring, access: Access, now: Date): Promise<Caller> {
  const hash = keyHashOf(c.req.raw);
  const otherwise = access === "speaker" ? ", or sign the request as an agent" : "";
  if (!hash) throw unauthenticated("key_required", `Send an API key in x-api-key or Authorization: Bearer${otherwise}`);
  const caller = await keyring.callerOfHash(hash, now);
  if (!caller) throw unauthenticated("key_invalid", "This API key is unknown or was revoked");
  return caller;
}

function unauthenticated(code: string, detail: string): Problem {
  return new Problem(401, code, detail, { headers: { "www-authenticate": "Bearer" } });
}

function authorize(caller: Caller, { access, method, meter, isForPayKeys, isForModerators }: Endpoint): Caller {
  if (caller.staff?.role === "moderator") {
    // Its key is of the admin's account, whose word counts in full, so it must not write as that account either.
    if (isForModerators || (meter === "check" && access === "key" && method === "get")) return caller;
    throw new Problem(
      403,
      "admin_required",
      "A moderator decides cases and reads verdicts. This needs an admin's key.",
    );
  }
  if (caller.payKey && !isForPayKeys)
    throw new Problem(
      403,
      "pay_key_only",
      "This key can only make and end its own payments, and read verdicts. Use the account's own key.",
    );
  if (access === "admin" && !caller.isAdmin)
    throw new Problem(
      403,
      "admin_required",
      `This route needs the admin key${isForModerators ? " or a moderator's" : ""}`,
    );
  if (access === "reporter" && !caller.isReporter) {
    throw new Problem(403, "reporter_required", "This route is for reporters. The admin can make this account one.");
  }
  return caller;
}
