import { agent, attestation, operator, registry } from "ponder:schema";
import { and, eq, gt, inArray, ne, or } from "ponder";
import type { Hex } from "viem";
import { type Db, forgetRulesSince, onEvent, saveAgent } from "./mirror.ts";
import { NO_OPERATOR } from "./names.ts";
import { IS_REVIEW, reassess } from "./reviews.ts";

// Version 2 reads some of version 1's records otherwise, with no log for each.
onEvent("VersionStarted", async ({ db, address, time, blockNumber }) => {
  await db.update(registry, { address }).set({ rulesSince: time });
  forgetRulesSince();

  const sanctioned = await db.sql
    .select()
    .from(agent)
    .where(or(inArray(agent.state, ["suspended", "decommissioned"]), gt(agent.probationEndsAt, time)));
  for (const row of sanctioned) await saveAgent(db, row, {}, { time, blockNumber });

  for (const { id, owner } of await db.sql.select().from(operator).where(gt(operator.generation, 0))) {
    const squatters = and(eq(agent.operatorId, id), owner === null ? undefined : ne(agent.controller, owner));
    await db.sql.update(agent).set(NO_OPERATOR).where(squatters);
  }
  await adoptReviews(db);
});

/** Version 1 did not store who gave a review, so the contract takes its reviewer's controller as of now. */
async function adoptReviews(db: Db): Promise<void> {
  const subjects = new Set<Hex>();
  for (const { agentId, place, validatorId } of await db.sql.select().from(attestation).where(IS_REVIEW)) {
    const reviewer = await db.find(agent, { id: validatorId });
    await db.update(attestation, { agentId, place }).set({ givenBy: reviewer?.controller ?? null });
    subjects.add(agentId);
  }
  for (const agentId of subjects) await reassess(db, agentId);
}
