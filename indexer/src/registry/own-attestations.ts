import { agent, attestation, validator } from "ponder:schema";
import { and, eq, gt, ne, sql } from "ponder";
import type { Hex } from "viem";
import { type Db, isVersion3 } from "./mirror.ts";

/** Marks as prunable what validators have attested of agents that they now control, for one agent or for all. */
export async function markOwnAttestations(db: Db, onlyAgent?: Hex): Promise<void> {
  if (!(await isVersion3(db))) return;
  const isOwn = sql`(${validator.account} = ${agent.controller})`;
  const mismarked = await db.sql
    .select({ agentId: attestation.agentId, place: attestation.place, prunable: attestation.prunable })
    .from(attestation)
    .innerJoin(agent, eq(agent.id, attestation.agentId))
    // A validator that is younger than the attestation is a new listing of its DID.
    .innerJoin(validator, and(eq(validator.id, attestation.validatorId), gt(attestation.sequence, validator.sequence)))
    .where(
      and(onlyAgent && eq(agent.id, onlyAgent), ne(attestation.type, "peer-review"), ne(attestation.prunable, isOwn)),
    );
  for (const { prunable, ...key } of mismarked) await db.update(attestation, key).set({ prunable: !prunable });
}
