import { agent, attestation, operator, registry } from "ponder:schema";
import { and, eq, gt, inArray, ne, or } from "ponder";
import type { Hex } from "viem";
import { type Db, forgetRulesSince, type Log, onEvent, saveAgent } from "./mirror.ts";
import { NO_OPERATOR } from "./names.ts";
import { markOwnAttestations } from "./own-attestations.ts";
import { IS_REVIEW, reassess } from "./reviews.ts";

onEvent("VersionStarted", async (log) => {
  const { db, address, args } = log;
  await db.update(registry, { address }).set({ version: args.version });
  if (args.version === 2) await startVersion2(log);
  if (args.version === 3) await startVersion3(db);
});

/** It reads some of version 1's records otherwise, with no log for each. */
async function startVersion2({ db, address, time, blockNumber }: Log<"VersionStarted">): Promise<void> {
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
}

/** It changes no record, but lets the worker mend some. */
async function startVersion3(db: Db): Promise<void> {
  const isBarred = or(
    inArray(agent.state, ["suspended", "decommissioned"]),
    eq(agent.revokedByController, true),
    eq(agent.revokedByReporter, true),
  );
  const barred = await db.sql
    .select({ id: agent.id })
    .from(agent)
    .where(and(eq(agent.proof, "wallet"), isBarred));
  // Row by row: after any write in SQL, Ponder asks the database for each row that it has not cached.
  for (const key of barred) await db.update(agent, key).set({ hasUnsharedBar: true });
  await markOwnAttestations(db);
  const unsound = await db.sql.select().from(attestation).where(eq(attestation.needsCurator, true));
  for (const agentId of new Set(unsound.map((review) => review.agentId))) await reassess(db, agentId);
}

/** Version 1 did not store who gave a review, so the contract takes its reviewer's controller as of now. */
async function adoptReviews(db: Db): Promise<void> {
  const subjects = new Set<Hex>();
  for (const { agentId, place, validatorId, givenBy: giver } of await db.sql
    .select()
    .from(attestation)
    .where(IS_REVIEW)) {
    const givenBy = (await db.find(agent, { id: validatorId }))?.controller ?? null;
    await db
      .update(attestation, { agentId, place })
      .set({ givenBy, needsCurator: givenBy !== null && givenBy !== giver });
    subjects.add(agentId);
  }
  for (const agentId of subjects) await reassess(db, agentId);
}
