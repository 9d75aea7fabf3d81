import { and, eq, inArray, isNotNull, lte } from "drizzle-orm";
import { didHash } from "../../../../sdk/src/agent-id.ts";
import { DAY_MS, type Db, HOUR_MS, keyOf } from "../../../core/index.ts";
import { lockId } from "../claims.ts";
import { fingerprintOf, type Holder } from "../holders.ts";
import { type AgentClaim, agentClaim, domainProof } from "../tables.ts";
import type { DidWebResolver, Resolution } from "./document.ts";

/** How long a proof outlasts a domain that does not answer. */
const GRACE_MS = 7 * DAY_MS;
const RETRY_MS = HOUR_MS;
const CHECKED_AT_ONCE = 20;

/** Notes which of the document's keys or wallets proved a claim. */
export async function storeDomainProof(tx: Db, claim: AgentClaim, holder: Holder, now: Date): Promise<void> {
  const proof = { holder: fingerprintOf(holder), ...confirmed(now), nextAskAt: now };
  await tx
    .insert(domainProof)
    .values({ agentKey: claim.agentKey, didHash: didHash(claim.agentId), ...proof })
    .onConflictDoUpdate({ target: domainProof.agentKey, set: proof });
}

/** The row stays, so that a proof on chain is taken back too. */
export async function endDomainProof(tx: Db, agentKey: string, now: Date): Promise<void> {
  await tx
    .update(domainProof)
    .set({ holder: null, dueAt: null, nextAskAt: now })
    .where(eq(domainProof.agentKey, agentKey));
}

/** Fetches the documents that are due, and ends each proof whose key or wallet is no longer listed. */
export async function recheckDomainProofs(db: Db, resolver: DidWebResolver, now: Date): Promise<void> {
  const due = db
    .select({ agentKey: domainProof.agentKey })
    .from(domainProof)
    .where(lte(domainProof.dueAt, now))
    .limit(CHECKED_AT_ONCE)
    .for("update", { skipLocked: true });
  // Moving the time on first keeps other workers off them, and is the retry if no answer comes.
  const taken = await db
    .update(domainProof)
    .set({ dueAt: new Date(now.getTime() + RETRY_MS) })
    .from(agentClaim)
    .where(and(inArray(domainProof.agentKey, due), eq(agentClaim.agentKey, domainProof.agentKey)))
    .returning({ did: agentClaim.agentId, holder: domainProof.holder, confirmedAt: domainProof.confirmedAt });

  const resolutions = await Promise.all(taken.map(({ did }) => resolver.resolve(did)));
  for (const [index, { did, holder, confirmedAt }] of taken.entries()) {
    const found = resolutions[index] as Resolution;
    // A claim that was proven again meanwhile is left alone.
    const isIt = and(eq(domainProof.agentKey, keyOf(did)), eq(domainProof.confirmedAt, confirmedAt));
    if ("holders" in found && found.holders.some((listed) => fingerprintOf(listed) === holder)) {
      await db
        .update(domainProof)
        .set(confirmed(now))
        .where(and(isIt, isNotNull(domainProof.holder)));
    } else if ("holders" in found || found.isFinal || now.getTime() - confirmedAt.getTime() > GRACE_MS) {
      await db.transaction(async (tx) => {
        if ((await lockId(tx, did))?.proof !== "holder" || (await tx.$count(domainProof, isIt)) === 0) return;
        await tx
          .update(agentClaim)
          .set({ proof: "lapsed" })
          .where(eq(agentClaim.agentKey, keyOf(did)));
        await endDomainProof(tx, keyOf(did), now);
      });
    }
  }
}

function confirmed(now: Date): { confirmedAt: Date; dueAt: Date } {
  return { confirmedAt: now, dueAt: new Date(now.getTime() + DAY_MS) };
}
