import { agent, attestation, consent } from "ponder:schema";
import { type Hex, zeroHash } from "viem";
import { ATTESTATION_TYPES, type AttestationType, enumName } from "../../../sdk/src/enums.ts";
import { NEUTRAL_RATING } from "../../../sdk/src/rules/score.ts";
import { type AgentRow, type Db, onAgentEvent, rulesSince } from "./mirror.ts";
import { reassess } from "./reviews.ts";

const isVote = (type: AttestationType): boolean => type === "peer-review" || type === "user-rating";
const placeOf = (type: AttestationType, validatorId: Hex): string => (isVote(type) ? `${type}:${validatorId}` : type);

type Points = Pick<AgentRow, "seats" | "voteCount" | "peerPoints" | "ratingPoints">;

/** The points with one vote added to the running totals, or with `sign` -1 taken out. */
function withVote(row: Points, type: AttestationType, score: number, sign: 1 | -1): Points {
  const voteCount = row.voteCount + sign;
  return type === "peer-review"
    ? { ...row, voteCount, peerPoints: row.peerPoints + sign * score }
    : { ...row, voteCount, ratingPoints: row.ratingPoints + sign * (score - NEUTRAL_RATING) };
}

/** The agent's points without whatever holds `place`. */
async function vacated(db: Db, row: AgentRow, type: AttestationType, place: string): Promise<Points> {
  const { seats, voteCount, peerPoints, ratingPoints } = row;
  const points = { seats: seats.filter((seat) => seat.type !== type), voteCount, peerPoints, ratingPoints };
  if (!isVote(type)) return points;
  const old = await db.find(attestation, { agentId: row.id, place });
  return old ? withVote(points, type, old.score, -1) : points;
}

/** Only a review from version 1 can be a controller's second. */
async function reassessDuplicates(db: Db, row: AgentRow): Promise<void> {
  const since = await rulesSince(db);
  if (since !== Infinity && row.registeredAt <= since) await reassess(db, row.id);
}

async function remove(db: Db, row: AgentRow, type: AttestationType, place: string): Promise<Points> {
  const rest = await vacated(db, row, type, place);
  await db.delete(attestation, { agentId: row.id, place });
  if (type === "peer-review") await reassessDuplicates(db, row);
  return rest;
}

onAgentEvent("AttestationAdded", async (row, { db, args, time, sequence, blockHash }) => {
  const { agentId, validatorId, validatorDid, score } = args;
  const type = enumName(ATTESTATION_TYPES, args.attestationType);
  const place = placeOf(type, validatorId);
  const rest = { ...(await vacated(db, row, type, place)), evidenceBlockHash: blockHash };

  const expiresAt = isVote(type) ? null : Number(args.expiresAt);
  const evidenceHash = args.evidenceHash === zeroHash ? null : args.evidenceHash;
  const reviewer =
    type === "peer-review" ? await db.update(agent, { id: validatorId }).set({ hasReviews: true }) : null;
  const fields = {
    sequence,
    validatorId,
    validatorDid,
    type,
    score,
    evidenceHash,
    issuedAt: time,
    expiresAt,
    endsAt: expiresAt,
    prunable: false,
    givenBy: reviewer?.controller ?? null,
    duplicateOf: null,
    needsCurator: false,
  };
  await db
    .insert(attestation)
    .values({ agentId, place, ...fields })
    .onConflictDoUpdate(fields);
  if (reviewer) await reassessDuplicates(db, row);
  if (expiresAt === null) return { ...withVote(rest, type, score, 1), ...(reviewer && { hasReviews: true }) };

  // A look-up is answered from memory during a backfill, and a delete is not.
  if (await db.find(consent, { agentId, validatorId })) await db.delete(consent, { agentId, validatorId });
  return { ...rest, seats: [...rest.seats, { type, points: score, endsAt: expiresAt }] };
});

onAgentEvent("AttestationRevoked", async (row, { db, args, blockHash }) => {
  const type = enumName(ATTESTATION_TYPES, args.attestationType);
  return { ...(await remove(db, row, type, placeOf(type, args.validatorId))), evidenceBlockHash: blockHash };
});

onAgentEvent("AttestationLapsed", (row, { db, args }) => {
  const type = enumName(ATTESTATION_TYPES, args.attestationType);
  return remove(db, row, type, type);
});

onAgentEvent("ValidatorConsentChanged", async (row, { db, args: { agentId, validatorId, given } }) => {
  const givenBy = row.controller;
  if (given) await db.insert(consent).values({ agentId, validatorId, givenBy }).onConflictDoUpdate({ givenBy });
  else await db.delete(consent, { agentId, validatorId });
  return {};
});
