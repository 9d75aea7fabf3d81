import { eq } from "drizzle-orm";
import { decodeJwt, errors, type JWTPayload, jwtVerify } from "jose";
import { canonicalAgentId } from "../../../sdk/src/agent-id.ts";
import { KEY_TYPES } from "../../../sdk/src/http/keys.ts";
import { brief, checkStorable, DAY_MS, type Db, invalidField, Problem, sha256 } from "../../core/index.ts";
import type { ProfileFacts } from "../profiles/present.ts";
import { keyObjectOf } from "../profiles/public-key.ts";
import { type Provider, provider, type statement } from "./tables.ts";

const MAX_LIFE_DAYS = 3650;
const CLOCK_SKEW_SECONDS = 30;

/** Of the header and the payload. A signature can be re-encoded, or with ECDSA altered, and stay valid. */
function statementIdOf(jws: string): string {
  return `ver_${sha256(jws.slice(0, jws.lastIndexOf("."))).slice(0, 32)}`;
}

/** Checks that a JWS is a registered provider's word on this agent and its present key. */
export async function readStatement(
  db: Db,
  jws: string,
  agent: ProfileFacts,
  now: Date,
): Promise<{ row: typeof statement.$inferSelect; by: Provider }> {
  const { iss, sub, cnf, exp, nbf, iat, jti, ...claims } = decode(jws);
  if (typeof iss !== "string") throw invalidField("jws", "Its iss must be the provider's domain");
  const [by] = await db
    .select()
    .from(provider)
    .where(eq(provider.domain, iss.toLowerCase().replace(/^https:\/\/|\/$/g, "")));
  if (!by)
    throw new Problem(403, "provider_unknown", `jws: Its iss, ${brief(iss)}, is not a registered provider's domain`);
  const signingKeyId = await signerOf(jws, by, now);

  if (typeof sub !== "string" || !namesAgent(sub, agent.agentId))
    throw invalidField("jws", "Its sub must be this agent's id");
  if (!agent.key || (cnf as { jkt?: unknown } | undefined)?.jkt !== agent.key.keyId)
    throw invalidField("jws", "Its cnf.jkt must be the thumbprint of the key in this agent's profile");
  const life = (exp ?? 0) * 1000 - now.getTime();
  if (life <= 0 || life > MAX_LIFE_DAYS * DAY_MS)
    throw invalidField("jws", `Its exp must be within the next ${MAX_LIFE_DAYS} days, in Unix seconds`);

  const row = {
    id: statementIdOf(jws),
    agentKey: agent.profile.agentKey,
    providerId: by.id,
    signingKeyId,
    agentKeyId: agent.key.keyId,
    claims,
    expiresAt: new Date(now.getTime() + life),
  };
  return { row, by };
}

function decode(jws: string): JWTPayload {
  let payload: JWTPayload;
  try {
    payload = decodeJwt(jws);
  } catch {
    throw invalidField("jws", "Expected a JWS in compact form, with a JSON object as its payload");
  }
  checkStorable(payload, ["jws"], "body");
  return payload;
}

async function signerOf(jws: string, by: Provider, now: Date): Promise<string> {
  for (const [keyId, key] of Object.entries(by.keys)) {
    try {
      await jwtVerify(jws, keyObjectOf(key), {
        algorithms: ["EdDSA", KEY_TYPES[key.crv].jose],
        currentDate: now,
        clockTolerance: CLOCK_SKEW_SECONDS,
      });
      return keyId;
    } catch (error) {
      if (error instanceof errors.JWTExpired) throw invalidField("jws", "It has expired");
      if (error instanceof errors.JWTClaimValidationFailed) throw invalidField("jws", error.message);
    }
  }
  throw new Problem(403, "signature_invalid", `jws: None of the keys of ${by.domain} signed it`);
}

function namesAgent(subject: string, agentId: string): boolean {
  try {
    return canonicalAgentId(subject) === agentId;
  } catch {
    return false;
  }
}
