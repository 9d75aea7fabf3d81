import { and, asc, eq, type SQL, sql } from "drizzle-orm";
import type { Address } from "viem";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { arrayOf, brief, type Db, keyOf, upsertion } from "../../core/index.ts";
import {
  type Evidence,
  evidence,
  feedback,
  kindOf,
  recount,
  recountFeedback,
  source,
  type TallyEdit,
} from "../../trust/index.ts";
import { feedbackPoints, SELF_RATING_WEIGHT } from "../feedback/rules.ts";
import { fraudEntry } from "../feedback/tables.ts";
import type { Identity } from "./identity.ts";
import { appliedLog } from "./tables.ts";
import type { TagScale } from "./tags.ts";
import { voteOf } from "./vote.ts";

const WRITE_BATCH = 5000;

/** One reviewer of one agent. */
export interface Pair {
  agentKey: string;
  reviewer: Address;
  identity: Identity;
}

interface Piece {
  evidence: Evidence;
  said: typeof feedback.$inferSelect;
  sourceId: string;
}

type Stored = Pick<Evidence, "id" | "agentKey" | "weight"> & { rating: number; isSelfRating: boolean };

/**
 * Makes the ledger say what these reviewers' logs say, by writing only the difference. So it does not matter how often
 * it runs, or whether logs came or went. Gives, by agent key, by how many the scored feedbacks have grown.
 */
export async function syncEvidence(
  edit: TallyEdit,
  chainId: number,
  pairs: Pair[],
  scales: TagScale[],
): Promise<Map<string, number>> {
  const { tx, now } = edit;
  const agents = arrayOf(
    pairs.map(({ agentKey }) => agentKey),
    "uuid",
  );
  const sourceIds = pairs.map(({ reviewer }) => erc8004ReviewerId(chainId, reviewer));
  const keyPairs = sql`select * from unnest(${agents}, ${arrayOf(sourceIds.map(keyOf), "uuid")})`;

  const stored = new Map((await storedPieces(tx, keyPairs)).map((piece) => [piece.id, piece]));
  const added = new Map<string, number>();
  const count = (agentKey: string, change: number): unknown => added.set(agentKey, (added.get(agentKey) ?? 0) + change);
  const changed: Piece[] = [];
  const selfRaters = new Map<string, typeof fraudEntry.$inferInsert>();
  for (const piece of await wantedPieces(edit, chainId, pairs, scales)) {
    const { id, agentKey, weight } = piece.evidence;
    const before = stored.get(id);
    stored.delete(id);
    if (!before) count(agentKey, 1);
    if (
      before?.weight !== weight ||
      before.rating !== piece.said.rating ||
      before.isSelfRating !== piece.said.isSelfRating
    )
      changed.push(piece);
    if (piece.said.isSelfRating && !before?.isSelfRating) {
      const entry = { sourceId: piece.sourceId, agentId: edit.tally(agentKey).id, byOwnSide: true, createdAt: now };
      selfRaters.set(agentKey + piece.sourceId, { type: "self_rating", ...entry });
    }
  }
  for (const { agentKey } of stored.values()) count(agentKey, -1);

  await tx.delete(evidence).where(sql`${evidence.id} = any(${arrayOf([...stored.keys()], "uuid")})`);
  for (let start = 0; start < changed.length; start += WRITE_BATCH) {
    const batch = changed.slice(start, start + WRITE_BATCH);
    await tx.execute(
      upsertion(
        evidence,
        ["id"],
        batch.map((piece) => piece.evidence),
      ),
    );
    await tx.execute(
      upsertion(
        feedback,
        ["id"],
        batch.map(({ said }) => said),
      ),
    );
  }
  for (const entry of selfRaters.values()) await tx.insert(fraudEntry).values(entry);
  await tx.execute(sql`
    insert into ${source} (key, id, created_at)
    select *, ${now} from unnest(${arrayOf(sourceIds.map(keyOf), "uuid")}, ${arrayOf(sourceIds, "text")}) order by 1
    on conflict do nothing`);
  await recount(edit, keyPairs, "chain");
  await recountFeedback(tx, keyPairs);
  return added;
}

function storedPieces(tx: Db, keyPairs: SQL): Promise<Stored[]> {
  const { id, agentKey, weight } = evidence;
  return tx
    .select({ id, agentKey, weight, rating: feedback.rating, isSelfRating: feedback.isSelfRating })
    .from(evidence)
    .innerJoin(feedback, eq(feedback.id, id))
    .where(and(eq(evidence.channel, "erc8004"), sql`(${agentKey}, ${evidence.sourceKey}) in (${keyPairs})`));
}

async function wantedPieces(
  { tx, now }: TallyEdit,
  chainId: number,
  pairs: Pair[],
  scales: TagScale[],
): Promise<Piece[]> {
  const { agentKey, address, sequence, time, facts } = appliedLog;
  const wanted = sql`select * from unnest(${arrayOf(
    pairs.map((pair) => pair.agentKey),
    "uuid",
  )}, ${arrayOf(
    pairs.map((pair) => pair.reviewer),
    "text",
  )})`;
  const logs = await tx
    .select({ agentKey, address, sequence, time, facts })
    .from(appliedLog)
    .where(and(appliedLog.isFeedback, sql`(${agentKey}, ${address}) in (${wanted})`))
    .orderBy(asc(sequence));
  const byPair = Map.groupBy(logs, (log) => log.agentKey + log.address);

  return pairs.flatMap(({ agentKey, reviewer, identity }) => {
    const sourceId = erc8004ReviewerId(chainId, reviewer);
    const sourceKey = keyOf(sourceId);
    // A past owner is discounted too, but the present one is not to blame for it.
    const discount = identity.insiders.has(reviewer) ? SELF_RATING_WEIGHT : 1;
    const isSelfRating = reviewer === identity.owner || reviewer === identity.wallet;
    return voteOf(byPair.get(agentKey + reviewer) ?? [], scales).map(({ sequence, time, tag, rating, share }) => {
      const id = keyOf(`${agentKey} ${sourceKey} ${sequence} ${time.getTime()}`);
      // The standard has no word for success, so the upper half of a scale stands for it.
      const success = rating >= 0.5;
      const points = feedbackPoints(rating, success);
      const details = `ERC-8004 feedback${tag && ` under ${brief(tag)}`}, rated ${Math.round(rating * 1000) / 1000}`;
      const about = { channel: "erc8004", kind: kindOf(points), eventType: "feedback", details, points } as const;
      const times = { occurredAt: time, storedAt: now };
      return {
        evidence: {
          id,
          agentKey,
          sourceKey,
          ...about,
          weight: share * discount,
          share,
          ...times,
          keyId: null,
          fingerprint: null,
        },
        said: { id, success, rating, latencyMs: null, isSelfRating },
        sourceId,
      };
    });
  });
}
