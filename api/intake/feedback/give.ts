import { and, eq, gt, sql } from "drizzle-orm";
import { executeTogether, upsertion } from "../../core/database/bulk.ts";
import type { Speaker } from "../../core/http/caller.ts";
import { type Db, only } from "../../core/database/database.ts";
import { keyOf } from "../../core/database/ids.ts";
import { Problem } from "../../core/http/problem.ts";
import type { Ledger, Recorded } from "../../trust/evidence/ledger.ts";
import { kindOf } from "../../trust/evidence/points.ts";
import { evidence } from "../../trust/evidence/tables.ts";
import { TallyEdit } from "../../trust/evidence/tally-edit.ts";
import { beginSpeaking, giverOf, takeTurn } from "../opinions/speaking.ts";
import { isOwnSide } from "../../agents/ownership/sides.ts";
import type { Standings } from "../../trust/standing/standings.ts";
import { type FeedbackTally, feedbackTally, type Standing } from "../../trust/standing/tables.ts";
import {
  feedbackPoints,
  hasSuspectPattern,
  HOUR_MS,
  isExtreme,
  MAX_AN_HOUR,
  MAX_LATENCY_MS,
  repetitionWeight,
  SELF_RATING_WEIGHT,
} from "./rules.ts";
import { feedback, fraudEntry, raterPattern } from "./tables.ts";

export interface Feedback {
  agentId: string;
  success: boolean;
  rating: number;
  latencyMs: number | null;
}

export interface Given extends Recorded {
  isSelfRating: boolean;
  standing: Standing;
}

interface Pair {
  sourceId: string;
  agentId: string;
  byOwnSide: boolean;
}

/** Takes feedback through its checks, into the ledger and on to the agent's standing. */
export class FeedbackDesk {
  readonly #ledger: Ledger;
  readonly #standings: Standings;

  constructor(ledger: Ledger, standings: Standings) {
    this.#ledger = ledger;
    this.#standings = standings;
  }

  async give(db: Db, speaker: Speaker, said: Feedback, now: Date): Promise<Given> {
    const { agentId, success, rating, latencyMs } = said;
    const sourceId = giverOf(speaker).id;
    const pair = { sourceId, agentId, byOwnSide: await isOwnSide(db, sourceId, agentId) };

    return db.transaction(async (tx) => {
      const giver = await beginSpeaking(tx, speaker, agentId, now);
      await this.#refuseSpam(tx, pair, now);
      await notePattern(tx, pair, rating, now);

      const tally = await tallyOf(tx, pair);
      const share = repetitionWeight(tally.count);
      const weight = share * (pair.byOwnSide ? SELF_RATING_WEIGHT : 1);
      const points = feedbackPoints(rating, success);
      const details = `${success ? "Success" : "Failure"}, rated ${rating}`;
      const entry = {
        agentId,
        channel: "feedback",
        kind: kindOf(points),
        eventType: "feedback",
        details,
        points,
        weight,
        share,
        occurredAt: now,
        keyId: speaker.keyId,
      } as const;
      const recorded = only(await this.#ledger.append(tx, giver, [entry], now));

      await tx
        .insert(feedback)
        .values({ id: recorded.evidence.id, success, rating, latencyMs, isSelfRating: pair.byOwnSide });
      await executeTogether(tx, [
        upsertion(feedbackTally, ["agentKey", "sourceKey"], [withFeedback(tally, said, share, weight, pair.byOwnSide)]),
      ]);
      if (pair.byOwnSide) await tx.insert(fraudEntry).values({ type: "self_rating", ...pair, createdAt: now });
      return { ...recorded, isSelfRating: pair.byOwnSide, standing: await this.#reassess(tx, agentId, 1, now) };
    });
  }

  async #refuseSpam(tx: Db, pair: Pair, now: Date): Promise<void> {
    const ofPair = and(
      eq(evidence.sourceKey, keyOf(pair.sourceId)),
      eq(evidence.agentKey, keyOf(pair.agentId)),
      eq(evidence.channel, "feedback"),
    );
    const recent = await tx
      .select({ at: evidence.occurredAt })
      .from(evidence)
      .where(and(ofPair, gt(evidence.occurredAt, new Date(now.getTime() - HOUR_MS))))
      .orderBy(evidence.occurredAt)
      .limit(MAX_AN_HOUR);
    if (recent.length < MAX_AN_HOUR) return;

    const seconds = String(Math.max(1, Math.ceil((only(recent).at.getTime() + HOUR_MS - now.getTime()) / 1000)));
    throw new Problem(
      429,
      "feedback_spam",
      `One source gives one agent at most ${MAX_AN_HOUR} feedbacks an hour. Try again in ${seconds} s.`,
      {
        headers: { "retry-after": seconds },
        afterRollback: (db) => db.transaction((own) => this.#logSpam(own, pair, now)),
      },
    );
  }

  async #logSpam(tx: Db, pair: Pair, now: Date): Promise<void> {
    await tx.insert(fraudEntry).values({ type: "spam", ...pair, createdAt: now });
    if (!pair.byOwnSide) return;
    await takeTurn(tx, pair.sourceId, pair.agentId);
    await tx
      .update(feedbackTally)
      .set({ ownSpam: sql`${feedbackTally.ownSpam} + 1` })
      .where(isTallyOf(pair));
    await this.#reassess(tx, pair.agentId, 0, now);
  }

  async #reassess(tx: Db, agentId: string, added: number, now: Date): Promise<Standing> {
    const edit = await TallyEdit.open(tx, [agentId], now);
    const standing = only(await this.#standings.reassess(edit, { added: new Map([[keyOf(agentId), added]]) }));
    await edit.save(this.#ledger.announce);
    return standing;
  }
}

function isTallyOf({ sourceId, agentId }: Pair): ReturnType<typeof and> {
  return and(eq(feedbackTally.agentKey, keyOf(agentId)), eq(feedbackTally.sourceKey, keyOf(sourceId)));
}

async function tallyOf(tx: Db, pair: Pair): Promise<FeedbackTally> {
  const [stored] = await tx.select().from(feedbackTally).where(isTallyOf(pair));
  return stored ?? emptyTally(keyOf(pair.agentId), keyOf(pair.sourceId));
}

function emptyTally(agentKey: string, sourceKey: string): FeedbackTally {
  return {
    agentKey,
    sourceKey,
    count: 0,
    shares: 0,
    weight: 0,
    successSum: 0,
    ratingSum: 0,
    latencyCount: 0,
    latencyWeight: 0,
    latencySum: 0,
    selfRatings: 0,
    ownSpam: 0,
  };
}

function withFeedback(
  tally: FeedbackTally,
  { success, rating, latencyMs }: Omit<Feedback, "agentId">,
  share: number,
  weight: number,
  isSelfRating: boolean,
): FeedbackTally {
  const latencyWeight = latencyMs === null ? 0 : weight;
  return {
    ...tally,
    count: tally.count + 1,
    shares: tally.shares + share,
    weight: tally.weight + weight,
    successSum: tally.successSum + weight * Number(success),
    ratingSum: tally.ratingSum + weight * rating,
    latencyCount: tally.latencyCount + Number(latencyMs !== null),
    latencyWeight: tally.latencyWeight + latencyWeight,
    latencySum: tally.latencySum + latencyWeight * Math.min(latencyMs ?? 0, MAX_LATENCY_MS),
    selfRatings: tally.selfRatings + Number(isSelfRating),
  };
}

/** Logs a source when its ratings start to look suspect. It is not blocked, and no agent is blamed. */
async function notePattern(tx: Db, pair: Pair, rating: number, now: Date): Promise<void> {
  const extreme = Number(isExtreme(rating));
  const rows = await tx
    .insert(raterPattern)
    .values({ sourceKey: keyOf(pair.sourceId), feedbacks: 1, extremes: extreme })
    .onConflictDoUpdate({
      target: raterPattern.sourceKey,
      set: { feedbacks: sql`${raterPattern.feedbacks} + 1`, extremes: sql`${raterPattern.extremes} + ${extreme}` },
    })
    .returning();
  const { feedbacks, extremes } = only(rows);
  if (
    !hasSuspectPattern({ feedbacks, extremes }) ||
    hasSuspectPattern({ feedbacks: feedbacks - 1, extremes: extremes - extreme })
  )
    return;
  await tx.insert(fraudEntry).values({ type: "extreme_pattern", ...pair, byOwnSide: false, createdAt: now });
}
