import { sql } from "drizzle-orm";
import { countSignedEvidence, EventQuota } from "../../accounts/index.ts";
import { type Kinship } from "../../agents/index.ts";
import {
  arrayOf,
  type Db,
  executeOften,
  HOUR_MS,
  isAccount,
  keyOf,
  only,
  pipelined,
  Problem,
  type Speaker,
} from "../../core/index.ts";
import {
  evidence,
  feedbackTally,
  type Ledger,
  type NewEntry,
  type Recorded,
  type Standing,
  type Standings,
  type Status,
} from "../../trust/index.ts";
import { sourceOf, takeTurns } from "../opinions/speaking.ts";
import { logFraud, logSpam, type Pair } from "./fraud-log.ts";
import { feedbackEntry, MAX_AN_HOUR, repetitionWeight } from "./rules.ts";

export interface Offered {
  speaker: Speaker;
  said: { agentId: string; success: boolean; rating: number; latencyMs: number | null };
  /** What the speaker is to the agent. */
  kinship: Kinship;
  now: Date;
}

export interface Given extends Recorded {
  status: Status;
}

/** What a source has said of an agent before. */
interface Earlier {
  count: number;
  /** The times of those in the last hour, in milliseconds and oldest first. */
  recent: number[];
}

/** Takes feedback through its checks, into the ledger and on to the agent's standing. */
export class FeedbackDesk {
  readonly #ledger: Ledger;
  readonly #standings: Standings;

  constructor(ledger: Ledger, standings: Standings) {
    this.#ledger = ledger;
    this.#standings = standings;
  }

  /** Takes any number of one account's, or one of an agent's. */
  async give(tx: Db, all: Offered[]): Promise<(Given | Problem)[]> {
    const outcomes = new Map<Offered, Given | Problem>();
    // A second feedback on one agent depends on the first, so it waits for the next round.
    for (let waiting = all; waiting.length > 0; waiting = waiting.filter((one) => !outcomes.has(one))) {
      const round = [...Map.groupBy(waiting, ({ said }) => said.agentId).values()].map(only);
      for (const [offered, outcome] of await this.#giveRound(tx, round)) outcomes.set(offered, outcome);
    }
    return all.map((offered) => outcomes.get(offered) as Given | Problem);
  }

  async #giveRound(tx: Db, round: Offered[]): Promise<Map<Offered, Given | Problem>> {
    const { speaker, now } = only(round.slice(-1));
    const [named, agentIds] = [sourceOf(speaker), round.map(({ said }) => said.agentId)];
    if (!isAccount(speaker)) await countSignedEvidence(tx, speaker, now);
    const [quota, , earlier] = await pipelined([
      isAccount(speaker) ? EventQuota.lock(tx, speaker, agentIds, now) : undefined,
      takeTurns(tx, named.id, agentIds),
      earlierFeedback(tx, named.id, agentIds, now),
    ]);

    const outcomes = new Map<Offered, Given | Problem>();
    const accepted = round.flatMap((offered, index) => {
      const { count, recent } = earlier[index] as Earlier;
      const refusal = this.#spamRefusal(offered, recent) ?? quota?.take([offered.said.agentId]);
      // An agent's allowance has been taken, and comes back only with a rollback.
      if (refusal && !quota) throw refusal;
      if (refusal) outcomes.set(offered, refusal);
      return refusal ? [] : { offered, entry: entryOf(offered, count) };
    });

    let standings: Standing[] = [];
    const entries = accepted.map(({ entry }) => entry);
    const recorded = await this.#ledger.append(tx, named, entries, now, async (edit) => {
      const given = accepted.map(({ offered }) => ({
        ...pairOf(offered),
        rating: offered.said.rating,
        isOwn: offered.kinship !== "stranger",
      }));
      const added = new Map(entries.map(({ agentId }) => [keyOf(agentId), 1]));
      [standings] = await pipelined([this.#standings.reassess(edit, { added }), logFraud(tx, given, now)]);
      return quota?.statements() ?? [];
    });
    for (const [index, { offered }] of accepted.entries()) {
      const { status } = only(standings.filter(({ agentId }) => agentId === offered.said.agentId));
      outcomes.set(offered, { ...(recorded[index] as Recorded), status });
    }
    return outcomes;
  }

  #spamRefusal(offered: Offered, recent: number[]): Problem | undefined {
    if (recent.length < MAX_AN_HOUR) return undefined;
    const { now } = offered;
    const seconds = String(Math.max(1, Math.ceil((only(recent) + HOUR_MS - now.getTime()) / 1000)));
    return new Problem(
      429,
      "feedback_spam",
      `One source gives one agent at most ${MAX_AN_HOUR} feedbacks an hour. Try again in ${seconds} s.`,
      {
        headers: { "retry-after": seconds },
        afterRollback: (db) => db.transaction((tx) => logSpam(tx, this.#standings, pairOf(offered), now)),
      },
    );
  }
}

function pairOf({ speaker, said, kinship }: Offered): Pair {
  return { sourceId: sourceOf(speaker).id, agentId: said.agentId, byOwnSide: kinship === "answerable" };
}

function entryOf({ speaker, said: { agentId, ...said }, kinship, now }: Offered, earlier: number): NewEntry {
  const feedback = { ...said, isSelfRating: kinship === "answerable", meanShare: null };
  // A feedback is a whole dealing, however many came before it.
  const entry = feedbackEntry(feedback, {
    share: repetitionWeight(earlier),
    dealings: 1,
    isDiscounted: kinship !== "stranger",
  });
  const details = `${said.success ? "Success" : "Failure"}, rated ${said.rating}`;
  return { ...entry, agentId, channel: "feedback", details, occurredAt: now, keyId: speaker.keyId };
}

function earlierFeedback(tx: Db, sourceId: string, agentIds: string[], now: Date): Promise<Earlier[]> {
  const ofPair = sql`source_key = ${keyOf(sourceId)} and agent_key = agent`;
  return executeOften(
    tx,
    sql`
    select coalesce(said.count, 0) as count, case when said.count >= ${MAX_AN_HOUR} then array(
        select date_part('epoch', occurred_at) * 1000 from ${evidence}
        where ${ofPair} and channel = 'feedback' and occurred_at > ${new Date(now.getTime() - HOUR_MS)}
        order by occurred_at limit ${MAX_AN_HOUR}) else '{}' end as recent
    from unnest(${arrayOf(agentIds.map(keyOf), "uuid")}) with ordinality wanted(agent, place)
    left join lateral (select count from ${feedbackTally} where ${ofPair} offset 0) said on true order by place`,
  );
}
