import { and, eq, lte, ne, or, sql } from "drizzle-orm";
import { didHash } from "../../../../sdk/src/agent-id.ts";
import { agent, chainWrite, hasViews, registryCall, type Relayer } from "../../../chain/index.ts";
import { type Db, HOUR_MS, keyOf, Problem } from "../../../core/index.ts";
import { agentClaim, domainProof } from "../tables.ts";

const ASKED_AT_ONCE = 20;

/**
 * Has the relayer, as a curator, mark a record proven while its controller is the one who proved the domain, and take
 * that back afterwards. Each change is asked for once, so it never fights a curator, nor undoes a curator's own mark.
 */
export async function carryProofsToChain(db: Db, relayer: Relayer, now: Date): Promise<void> {
  if (!(await hasViews(db))) return;
  const isProven = sql<boolean>`(${domainProof.holder} is not null and ${agentClaim.linkedRecord} = ${agent.seniority}
    and ${agentClaim.linkedController} = lower(${agent.controller})) is true`;
  const isOurs = sql`(${domainProof.askedRecord} = ${agent.seniority})`;
  const wasAsked = sql`(${isOurs} and ${domainProof.askedProven} = (${isProven}) and ${chainWrite.status} <> 'failed')`;
  const due = await db
    .select({ did: agent.did, record: agent.seniority, controller: agent.controller, isProven })
    .from(domainProof)
    .innerJoin(agentClaim, eq(agentClaim.agentKey, domainProof.agentKey))
    .innerJoin(agent, eq(agent.id, domainProof.didHash))
    .leftJoin(chainWrite, eq(chainWrite.id, domainProof.writeId))
    .where(
      and(
        sql`case when ${isProven} then ${agent.proof} = 'claimed' else ${agent.proof} = 'curator' and ${isOurs} end`,
        sql`${wasAsked} is not true`,
        or(lte(domainProof.nextAskAt, now), sql`${isOurs} and ${domainProof.askedProven} <> (${isProven})`),
        ne(agent.state, "decommissioned"),
      ),
    )
    .limit(ASKED_AT_ONCE);

  for (const { did, record, controller, isProven: askedProven } of due) {
    const note = (tx: Db, writeId: string | null): Promise<unknown> =>
      tx
        .update(domainProof)
        .set({ askedRecord: record, askedProven, writeId, nextAskAt: new Date(now.getTime() + HOUR_MS) })
        .where(eq(domainProof.agentKey, keyOf(did)));
    try {
      await relayer.accept(db, {
        call: registryCall("setAgentProven", did, controller, askedProven),
        exclusiveKey: `prove ${didHash(did)}`,
        note: askedProven ? "Its DID document lists the owner" : "Its DID document no longer speaks for the controller",
        alongside: async (tx, write) => void (await note(tx, write.id)),
      });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      // The registry is paused, say, or the relayer is no curator.
      if (error.code !== "write_in_progress") await note(db, null);
    }
  }
}
