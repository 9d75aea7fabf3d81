import { and, eq, lt, sql } from "drizzle-orm";
import { checkPolicy, namedAgent, nonceReused, STRICT_POLICY } from "../../../sdk/src/http/policy.ts";
import { AgentRefusal, readSignature, verifySignature } from "../../../sdk/src/http/signature.ts";
import { signableUrls } from "../../../sdk/src/http/target.ts";
import type { IdentifySigner, SignedRequest } from "../../accounts/index.ts";
import { type Db, keyOf, Problem, type Signer, sqlState } from "../../core/index.ts";
import type { Reputation } from "../ownership/reputation.ts";
import { agentKey, type AgentKeyRow } from "../profiles/tables.ts";
import { SIGNED_REQUESTS_A_MINUTE } from "../verification/levels.ts";
import { verificationOf } from "../verification/status.ts";
import { requireKeyHolder } from "./key-holders.ts";
import { usedNonce } from "./tables.ts";

const UNIQUE_VIOLATION = "23505";

/** @param publicUrl The URL that signatures must be for. Without it, the Host header is believed. */
export function signerIdentifier(db: Db, reputation: Reputation, publicUrl: string | undefined): IdentifySigner {
  async function identify({ request, sentTarget, body, named, now }: SignedRequest): Promise<Signer> {
    const [url, ...otherUrls] = signableUrls({ url: request.url, sentTarget }, publicUrl);
    const message = {
      method: request.method,
      url,
      otherUrls,
      headers: Object.fromEntries(request.headers),
    };
    const signature = readSignature(message);
    const expiresAt = await checkPolicy(message, body, signature, STRICT_POLICY, now);
    const { claim, profile, key } = await requireKeyHolder(
      db,
      signature.keyId,
      named ?? namedAgent(message, signature),
      401,
    );
    await verifySignature(message, signature, key.publicKey);

    // Only now, so that nobody without the key can use up a nonce.
    const inserted = await db
      .insert(usedNonce)
      .values({ hash: keyOf(`${key.keyId} ${signature.nonce}`), expiresAt })
      .onConflictDoNothing();
    if (inserted.rowCount === 0) throw nonceReused();
    const barred = await reputation.barOf(db, claim.agentId, now);
    if (barred) throw new Problem(403, "agent_barred", `The agent ${barred}`);
    if (key.status === "pending") await bind(db, key);

    const { level } = await verificationOf(db, { profile, key }, now);
    const { agentId, accountId: ownerId } = claim;
    return { agentId, ownerId, keyId: key.keyId, requestsAMinute: SIGNED_REQUESTS_A_MINUTE[level] };
  }
  return (signed) =>
    identify(signed).catch((error: unknown) => {
      throw error instanceof AgentRefusal ? new Problem(error.status, error.code, error.message) : error;
    });
}

async function bind(db: Db, { keyId, agentKey: ofAgent }: AgentKeyRow): Promise<void> {
  try {
    await db
      .update(agentKey)
      .set({ status: "bound" })
      .where(and(eq(agentKey.keyId, keyId), eq(agentKey.agentKey, ofAgent), eq(agentKey.status, "pending")));
  } catch (error) {
    throw sqlState(error) === UNIQUE_VIOLATION
      ? new Problem(401, "key_mismatch", "This key has just been bound to another agent")
      : error;
  }
}

/** With a margin for replicas whose clocks differ. */
export async function forgetOldNonces(db: Db): Promise<void> {
  await db.delete(usedNonce).where(lt(usedNonce.expiresAt, sql`now() - interval '10 minutes'`));
}
