import { and, eq, gt, lt, sql } from "drizzle-orm";
import { kinshipOf } from "../../agents/index.ts";
import { DAY_MS, type Db, HOUR_MS, keyOf, only, Problem, type Speaker, takeAllowance } from "../../core/index.ts";
import {
  countFeedback,
  evidence,
  type Feedback,
  kindOf,
  type Ledger,
  past,
  type Recorded,
  type Standings,
  type Status,
} from "../../trust/index.ts";
import { beginSpeaking, sourceOf, takeTurn } from "../opinions/speaking.ts";
import {
  feedbackPoints,
  hasSuspectPattern,
  isExtreme,
  MAX_AN_HOUR,
  repetitionWeight,
  SELF_RATING_WEIGHT,
} from "./rules.ts";
import { fraudEntry, raterPattern } from "./tables.ts";

/** Of one source on one agent. A refusal uses no quota, so nothing else would bound the log. */
const SPAM_LOGGED_A_DAY = 10;
const LOG_KEPT_DAYS = 90;

export interface Given extends Recorded {
  isSelfRating: boolean;
  status: Status;
}

interface Pair {
  sourceId: string;
  agentId: string;
  /** Whether the agent is to blame for what the source does. */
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
    const { agentId, success, rating } = said;
    const sourceId = sourceOf(speaker).id;
    const kinship = await kinshipOf(db, past, sourceId, agentId, now);
    const isSelfRating = kinship !== "stranger";
    const pair = { sourceId, agentId, byOwnSide: kinship === "answerable" };

    return db.transaction(async (tx) => {
      const named = await beginSpeaking(tx, speaker, agentId, now);
      await this.#refuseSpam(tx, pair, now);
      await notePattern(tx, pair, rating, now);

      const share = repetitionWeight(await countFeedback(tx, sourceId, agentId));
      const weight = share * (isSelfRating ? SELF_RATING_WEIGHT : 1);
      const points = feedbackPoints(rating, success);
      const details = `${success ? "Success" : "Failure"}, rated ${rating}`;
      const entry = {
        agentId,
        channel: "feedback",
        kind: kindOf(points),
        eventType: "feedback",
        details,
        success,
        points,
        weight,
        share,
        occurredAt: now,
        keyId: speaker.keyId,
      } as const;
      const recorded = only(await this.#ledger.append(tx, named, [entry], now));

      const standing = await this.#standings.addFeedback(tx, recorded.evidence, said, pair.byOwnSide, now);
      if (isSelfRating) await tx.insert(fraudEntry).values({ type: "self_rating", ...pair, createdAt: now });
      return { ...recorded, isSelfRating, status: standing.status };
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
    await takeTurn(tx, pair.sourceId, pair.agentId);
    const key = `spam:${keyOf(pair.sourceId)}:${keyOf(pair.agentId)}`;
    if ((await takeAllowance(tx, { key, limit: SPAM_LOGGED_A_DAY }, now)).granted > 0)
      await tx.insert(fraudEntry).values({ type: "spam", ...pair, createdAt: now });
    if (!pair.byOwnSide) return;
    await this.#standings.addOwnSpam(tx, pair.sourceId, pair.agentId, now);
  }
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

export async function forgetOldFraud(db: Db): Promise<void> {
  await db.delete(fraudEntry).where(lt(fraudEntry.createdAt, new Date(Date.now() - LOG_KEPT_DAYS * DAY_MS)));
}
