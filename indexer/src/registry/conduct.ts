import { agent, penalty } from "ponder:schema";
import { ADJUSTMENT_CAUSES, AGENT_STATES, AUTONOMY_LEVELS, enumName, PARTIES } from "../../../sdk/src/enums.ts";
import { PROBATION_SECONDS } from "../../../sdk/src/rules/autonomy.ts";
import { storableText } from "../chain-text.ts";
import { type AgentRow, onAgentEvent, onEvent } from "./mirror.ts";
import { reassessAround } from "./reviews.ts";
import { noteScore } from "./score-days.ts";

function revocation(party: number, revoked: boolean): Partial<AgentRow> {
  return enumName(PARTIES, party) === "controller" ? { revokedByController: revoked } : { revokedByReporter: revoked };
}

onAgentEvent("ActionsRecorded", (row, { args }) => ({
  totalActions: row.totalActions + args.successes + args.failures,
  successfulActions: row.successfulActions + args.successes,
}));

onAgentEvent("VerificationRecorded", (row, { args }) => ({
  verifications: row.verifications + 1,
  passedVerifications: row.passedVerifications + Number(args.passed),
}));

onAgentEvent("DelegationRevoked", (_row, { args }) => revocation(args.party, true), reassessAround);
onAgentEvent("DelegationRestored", (_row, { args }) => revocation(args.party, false), reassessAround);

onAgentEvent("ScoreAdjusted", async (row, { db, args: { delta, adjustment, ...args }, sequence, time, blockHash }) => {
  const cause = enumName(ADJUSTMENT_CAUSES, args.cause);
  // On a decommissioned record it is a guardian's mark.
  if (cause === "reporter")
    return row.state === "decommissioned" ? { adjustment, evidenceBlockHash: blockHash } : { adjustment };
  await db
    .insert(penalty)
    .values({ agentId: row.id, sequence, cause, points: delta, reason: storableText(args.reason), time });
  return { adjustment, evidenceBlockHash: blockHash };
});

onAgentEvent("SurplusDropped", (_row, { args }) => ({ adjustment: args.adjustment }));
onAgentEvent("SurplusHeld", (_row, { args }) => ({ surplus: args.surplus }));
onAgentEvent("PointsForfeited", (_row, { args }) => ({ forfeited: args.forfeited }));

// Sharing a bar is no write to the agent, so its `updatedAt` stays.
onEvent("WalletBarChanged", ({ db, args }) => db.update(agent, { id: args.agentId }).set({ hasUnsharedBar: false }));

onAgentEvent("TrustScoreUpdated", async (row, { db, args, time }) => {
  await noteScore(db, row.id, time, args.newScore);
  return {};
});

onAgentEvent(
  "AgentStateChanged",
  (row, { args, time }) => ({
    state: enumName(AGENT_STATES, args.newState),
    probationEndsAt: row.state === "suspended" ? time + PROBATION_SECONDS : row.probationEndsAt,
  }),
  reassessAround,
);

onAgentEvent("AgentPromoted", (_row, { args }) => ({ storedLevel: enumName(AUTONOMY_LEVELS, args.newLevel) }));
onAgentEvent("AgentDemoted", (_row, { args }) => ({ storedLevel: enumName(AUTONOMY_LEVELS, args.newLevel) }));
