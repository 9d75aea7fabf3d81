import { createLocalJWKSet, createRemoteJWKSet, type JSONWebKeySet, jwtVerify } from "jose";
import { canonicalAgentId } from "./agent-id.ts";

export const EXECUTION_KEY_TYPE = "execution+jwt";
const CLOCK_SKEW_SECONDS = 5;

export interface ExecutionKey {
  /** The account that found this agent by search. */
  consumer: string;
  agentId: string;
  expiresAt: Date;
  /** Different in every key. Remember it, to take each key once. */
  id: string;
}

/** The registry's keys: fetched from it and then cached, or given, for an agent that never calls out. */
export type ExecutionKeyOptions = { agentId: string } & ({ registryUrl: string } | { jwks: JSONWebKeySet });

/** Gives the check of the execution keys that consumers show to one agent. It throws jose's error for a bad one. */
export function executionKeyVerifier(
  options: ExecutionKeyOptions,
): (token: string, now?: Date) => Promise<ExecutionKey> {
  const agentId = canonicalAgentId(options.agentId);
  const keys =
    "jwks" in options
      ? createLocalJWKSet(options.jwks)
      : createRemoteJWKSet(new URL(`${options.registryUrl.replace(/\/+$/, "")}/.well-known/jwks.json`));
  const checks = {
    algorithms: ["EdDSA"],
    typ: EXECUTION_KEY_TYPE,
    audience: agentId,
    requiredClaims: ["sub", "exp", "jti"],
    clockTolerance: CLOCK_SKEW_SECONDS,
  };

  return async (token, now) => {
    const { sub = "", exp = 0, jti = "" } = (await jwtVerify(token, keys, { ...checks, currentDate: now })).payload;
    return { consumer: sub, agentId, expiresAt: new Date(exp * 1000), id: jti };
  };
}
