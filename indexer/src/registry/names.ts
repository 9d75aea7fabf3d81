import { agent, attestation, consent, operator, penalty, scoreDay } from "ponder:schema";
import { and, eq } from "ponder";
import { type Hex, zeroAddress, zeroHash } from "viem";
import { enumName, PROOFS } from "../../../sdk/src/enums.ts";
import type { Standing } from "../../../sdk/src/rules/score.ts";
import { type AgentRow, type Db, hashOf, listingAt, onAgentEvent, onEvent, rulesSince } from "./mirror.ts";
import { markOwnAttestations } from "./own-attestations.ts";
import { IS_REVIEW, reassess, reassessAround, reviewedBy } from "./reviews.ts";
import { noteScore } from "./score-days.ts";

export const NO_OPERATOR = { operatorId: zeroHash, operatorDid: "" };

const orNull = (address: Hex): Hex | null => (address === zeroAddress ? null : address);

async function underOperator(
  db: Db,
  operatorDid: string,
): Promise<Pick<AgentRow, "operatorId" | "operatorDid" | "operatorGeneration">> {
  const operatorId = hashOf(operatorDid);
  const row = await db.find(operator, { id: operatorId });
  if (!row) throw new Error(`The operator ${operatorDid} was claimed before START_BLOCK. Lower START_BLOCK.`);
  return { operatorId, operatorDid, operatorGeneration: row.generation };
}

onEvent("AgentRegistered", async ({ db, args, time, sequence, agentId }) => {
  const standing: Omit<Standing, "rulesSince"> = {
    registeredAt: time,
    updatedAt: time,
    state: "registered",
    storedLevel: "Intern",
    totalActions: 0,
    successfulActions: 0,
    verifications: 0,
    passedVerifications: 0,
    revokedByController: false,
    revokedByReporter: false,
    undelegatedSeconds: 0,
    probationEndsAt: 0,
    adjustment: 0,
    surplus: 0,
    forfeited: 0,
    peerPoints: 0,
    ratingPoints: 0,
    seats: [],
  };
  const id = agentId as Hex;
  const listing = listingAt({ ...standing, rulesSince: await rulesSince(db) }, time);
  await db.insert(agent).values({
    id,
    did: args.agentDid,
    seniority: -sequence,
    voteCount: 0,
    hasReviews: false,
    hasUnsharedBar: false,
    ...(await underOperator(db, args.operatorDid)),
    ...standing,
    ...listing,
    // AgentClaimed, the next log, sets these.
    generation: 0,
    controller: zeroAddress,
    proof: "claimed",
    capabilities: [],
    stamp: "",
    stampBlock: 0,
  });
  await noteScore(db, id, time, listing.trustScore);
});

onAgentEvent("AgentClaimed", (_row, { args }) => ({
  controller: args.controller,
  proof: enumName(PROOFS, args.proof),
  generation: args.generation,
  capabilities: [...args.capabilities],
}));

onAgentEvent("CapabilitiesChanged", (_row, { args }) => ({ capabilities: [...args.capabilities] }));

onAgentEvent("ControllerProposed", (_row, { args }) => ({ proposedController: orNull(args.proposed) }));

onAgentEvent(
  "ControllerChanged",
  async (_row, { db, args }) => ({
    controller: args.newController,
    proposedController: null,
    ...(await underOperator(db, args.operatorDid)),
  }),
  async (db, row) => {
    await reassessAround(db, row);
    if (row.seats.length + row.voteCount > 0) await markOwnAttestations(db, row.id);
  },
);

onAgentEvent("AgentProofChanged", (_row, { args }) => ({ proof: enumName(PROOFS, args.proof) }));

onEvent("AgentDidReclaimed", async ({ db, args: { agentId } }) => {
  await db.delete(agent, { id: agentId });
  for (const table of [attestation, consent, penalty, scoreDay])
    await db.sql.delete(table).where(eq(table.agentId, agentId));
  await db.sql
    .update(attestation)
    .set({ prunable: true })
    .where(and(eq(attestation.validatorId, agentId), IS_REVIEW));
  if ((await rulesSince(db)) !== Infinity)
    for (const subject of await reviewedBy(db, agentId)) await reassess(db, subject);
});

onEvent("OperatorClaimed", ({ db, args }) => {
  const holding = { owner: args.owner, proof: enumName(PROOFS, args.proof) };
  return db
    .insert(operator)
    .values({ id: args.operatorId, did: args.operatorDid, generation: 0, ...holding })
    .onConflictDoUpdate(holding);
});

onEvent("OperatorProofChanged", ({ db, args }) =>
  db.update(operator, { id: args.operatorId }).set({ proof: enumName(PROOFS, args.proof) }),
);

onEvent("OperatorDidReclaimed", async ({ db, args }) => {
  await db
    .update(operator, { id: args.operatorId })
    .set((row) => ({ owner: orNull(args.claimant), generation: row.generation + 1 }));
  if ((await rulesSince(db)) !== Infinity)
    await db.sql.update(agent).set(NO_OPERATOR).where(eq(agent.operatorId, args.operatorId));
});
