import { agent, attestation, consent, validator } from "ponder:schema";
import { and, eq, gt } from "ponder";
import { enumName, VALIDATOR_TYPES } from "../../../sdk/src/enums.ts";
import { storableText } from "../chain-text.ts";
import { onEvent, saveAgent } from "./mirror.ts";

onEvent("ValidatorAdded", ({ db, args, time, sequence }) =>
  db.insert(validator).values({
    id: args.validatorId,
    did: args.validatorDid,
    sequence,
    name: storableText(args.name),
    type: enumName(VALIDATOR_TYPES, args.validatorType),
    account: args.account,
    isHook: args.isHook,
    addedAt: time,
  }),
);

onEvent("ValidatorRemoved", async ({ db, args: { validatorId }, time, blockNumber }) => {
  await db.delete(validator, { id: validatorId });
  await db.sql.delete(consent).where(eq(consent.validatorId, validatorId));

  const byValidator = eq(attestation.validatorId, validatorId);
  await db.sql
    .update(attestation)
    .set({ prunable: true })
    .where(and(byValidator, eq(attestation.type, "user-rating")));
  const ended = await db.sql
    .update(attestation)
    .set({ endsAt: time })
    .where(and(byValidator, gt(attestation.endsAt, time)))
    .returning();

  // The contract leaves these agents alone until their next write, so `updatedAt` stays.
  for (const { agentId, type } of ended) {
    const row = await db.find(agent, { id: agentId });
    if (!row) continue;
    const seats = row.seats.map((seat) => (seat.type === type ? { ...seat, endsAt: time } : seat));
    await saveAgent(db, row, { seats }, { time, blockNumber });
  }
});
