import { eq, sql } from "drizzle-orm";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { arrayOf, brief, type Db, keyOf, upsertion } from "../../core/index.ts";
import {
  type Evidence,
  evidence,
  feedback,
  followVotes,
  kindOf,
  noShift,
  type Shift,
  shiftBy,
  type ShiftedPiece,
  type TallyEdit,
} from "../../trust/index.ts";
import { feedbackPoints, SELF_RATING_WEIGHT } from "../feedback/rules.ts";
import { fraudEntry } from "../feedback/tables.ts";
import { type FeedbackLog, inVotes, type Move, type Pair, pairIdOf, type Rules, sourceKeyOf } from "./feedback-log.ts";
import { review } from "./reviews/tables.ts";
import { isSuccess } from "./tags.ts";
import { sharesOf } from "./vote.ts";

const WRITE_BATCH = 5000;

/** A log with its part in its reviewer's vote. It is to be a piece of evidence if it has a rating. */
type Wanted = FeedbackLog & { share: number };
type Piece = Evidence & typeof feedback.$inferSelect;
type Stored = ShiftedPiece & Pick<Piece, "id" | "weight" | "share" | "rating">;

const idOf = (log: FeedbackLog): string =>
  keyOf(`${log.agentKey} ${sourceKeyOf(log)} ${log.sequence} ${log.time.getTime()}`);

/** Makes the ledger say what the logs say, by writing only the difference. It lasts for one edit. */
export class EvidenceSync {
  readonly #edit: TallyEdit;
  readonly #rules: Rules;
  readonly #waiting = new Map<number, Wanted>();
  readonly #touched = new Map<string, Pair & { shift: Shift }>();
  readonly #selfRaters = new Map<string, FeedbackLog>();

  constructor(edit: TallyEdit, rules: Rules) {
    this.#edit = edit;
    this.#rules = rules;
  }

  /** Needs every feedback that has changed, and the rest of its reviewer's vote as that was before. */
  async take(moves: Move[]): Promise<void> {
    for (const { before, after } of moves) {
      const log = after ?? (before && { ...before, rating: null });
      // What an older release stored does not say whether it was scored.
      const mayHavePiece = before !== undefined && (before.rating !== null || before.isRevoked === null);
      if (log && (log.rating !== null || mayHavePiece)) this.#waiting.set(log.sequence, { ...log, share: 0 });
    }
    if (this.#waiting.size >= WRITE_BATCH) await this.#write();
  }

  /** Gives, by agent key, by how many the scored feedbacks have grown. */
  async finish(): Promise<Map<string, number>> {
    const { tx, now } = this.#edit;
    for (const log of this.#waiting.values()) this.#shiftOf(log);
    const voting = await inVotes(tx, [...this.#touched.values()], this.#rules.scales);
    for (const vote of Map.groupBy(voting, pairIdOf).values()) {
      const shares = sharesOf(vote.map(({ facts, time }) => ({ tag: facts.tag1, time })));
      for (const [index, log] of vote.entries()) {
        this.#waiting.set(log.sequence, { ...log, share: shares[index] ?? 0 });
        this.#shiftOf(log).vote.push(idOf(log));
      }
    }
    await this.#write();
    for (const { chainId, address, agentKey } of this.#selfRaters.values()) {
      const parties = { sourceId: erc8004ReviewerId(chainId, address), agentId: this.#edit.tally(agentKey).id };
      await tx.insert(fraudEntry).values({ type: "self_rating", ...parties, byOwnSide: true, createdAt: now });
    }

    const shifts = [...this.#touched.values()].map(({ shift }) => shift);
    await followVotes(this.#edit, await withPieces(tx, shifts));
    const added = new Map<string, number>();
    for (const { agentKey, count } of shifts) if (count !== 0) added.set(agentKey, (added.get(agentKey) ?? 0) + count);
    return added;
  }

  #shiftOf(log: FeedbackLog): Shift {
    const { agentKey, address } = log;
    const known = this.#touched.get(pairIdOf(log)) ?? { agentKey, address, shift: noShift(agentKey, sourceKeyOf(log)) };
    this.#touched.set(pairIdOf(log), known);
    return known.shift;
  }

  async #write(): Promise<void> {
    const { tx } = this.#edit;
    const logs = new Map([...this.#waiting.values()].map((log) => [idOf(log), log]));
    this.#waiting.clear();
    const stored = new Map((await storedPieces(tx, [...logs.keys()])).map((piece) => [piece.id, piece]));
    const [gone, changed]: [string[], Piece[]] = [[], []];
    for (const [id, log] of logs) {
      const [before, after] = [stored.get(id), this.#pieceOf(id, log)];
      const isSame = (field: keyof Stored): boolean => before?.[field] === after?.[field];
      const shift = this.#shiftOf(log);
      if (!isSame("rating") || !isSame("isSelfRating")) {
        if (before) shiftBy(this.#edit, shift, before, -1);
        if (after) shiftBy(this.#edit, shift, after, 1);
      } else if (isSame("weight") && isSame("share")) continue;
      if (after) changed.push(after);
      else gone.push(id);
      if (after?.isSelfRating && !before?.isSelfRating) this.#selfRaters.set(pairIdOf(log), log);
    }
    if (gone.length > 0) await tx.delete(evidence).where(sql`${evidence.id} = any(${arrayOf(gone, "uuid")})`);
    if (changed.length === 0) return;
    await tx.execute(upsertion(evidence, ["id"], changed));
    await tx.execute(upsertion(feedback, ["id"], changed));
  }

  #pieceOf(id: string, log: Wanted): Piece | undefined {
    const { agentKey, address, rating, share, facts } = log;
    if (rating === null) return undefined;
    // Past and later owners are discounted too, though the agent is not to blame for them.
    const discount = this.#rules.identityOf(agentKey).insiders.has(address) ? SELF_RATING_WEIGHT : 1;
    const success = isSuccess(rating);
    const points = feedbackPoints(rating, success);
    const details = `ERC-8004 feedback${facts.tag1 && ` under ${brief(facts.tag1)}`}, rated ${Math.round(rating * 1000) / 1000}`;
    return {
      ...{ id, agentKey, sourceKey: sourceKeyOf(log), channel: "erc8004", eventType: "feedback", details },
      ...{ kind: kindOf(points), points, weight: share * discount, share },
      ...{ occurredAt: log.time, storedAt: this.#edit.now, keyId: null, fingerprint: null },
      ...{ success, rating, latencyMs: null, isSelfRating: log.isSelfRating === true },
    };
  }
}

function storedPieces(tx: Db, ids: string[]): Promise<Stored[]> {
  const { id, kind, points, occurredAt, weight, share } = evidence;
  return tx
    .select({
      id,
      kind,
      points,
      occurredAt,
      weight,
      share,
      rating: feedback.rating,
      isSelfRating: feedback.isSelfRating,
    })
    .from(evidence)
    .innerJoin(feedback, eq(feedback.id, id))
    .where(sql`${id} = any(${arrayOf(ids, "uuid")})`);
}

async function withPieces(tx: Db, shifts: Shift[]): Promise<Shift[]> {
  const pairs = JSON.stringify(shifts.map(({ agentKey, sourceKey }) => ({ agent: agentKey, source: sourceKey })));
  const { rows } = await tx.execute<{ scored: number | null }>(sql`
    select (select scored from ${review} where agent_key = p.agent and source_key = p.source)
    from rows from (json_to_recordset(${pairs}) as (agent uuid, source uuid)) with ordinality p order by ordinality`);
  return shifts.map((shift, index) => ({ ...shift, pieces: rows[index]?.scored ?? 0 }));
}
