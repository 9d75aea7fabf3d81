import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { brief } from "../../core/index.ts";
import { type Entry, Revision, type TallyEdit, type Wanted } from "../../trust/index.ts";
import { feedbackEntry } from "../feedback/rules.ts";
import { fraudEntry } from "../feedback/tables.ts";
import { evidenceIdOf, type FeedbackLog, inVotes, type Move, type Pair, pairIdOf, type Rules } from "./feedback-log.ts";
import { isSuccess } from "./tags.ts";
import { sharesOf } from "./vote.ts";

const WRITE_BATCH = 5000;

/** A log with its part in its reviewer's vote, and in the means. It is to be a piece of evidence if it has a rating. */
type Shared = FeedbackLog & { share: number; meanShare: number };

/** Makes the ledger say what the logs say, by writing only what has changed. It lasts for one edit. */
export class EvidenceSync {
  readonly #edit: TallyEdit;
  readonly #rules: Rules;
  readonly #revision: Revision;
  readonly #waiting = new Map<number, Shared>();
  readonly #touched = new Map<string, Pair>();
  readonly #selfRaters = new Map<string, Wanted>();

  constructor(edit: TallyEdit, rules: Rules) {
    [this.#edit, this.#rules, this.#revision] = [edit, rules, new Revision(edit)];
  }

  /** Needs every feedback that has changed, and the rest of its reviewer's vote as that was before. */
  async take(moves: Move[]): Promise<void> {
    for (const { before, after } of moves) {
      const log = after ?? (before && { ...before, rating: null });
      // What an older release stored does not say whether it was scored.
      const mayHavePiece = before !== undefined && (before.rating !== null || before.isRevoked === null);
      if (!log || (log.rating === null && !mayHavePiece)) continue;
      this.#waiting.set(log.sequence, { ...log, share: 0, meanShare: 0 });
      this.#touched.set(pairIdOf(log), { agentKey: log.agentKey, address: log.address });
    }
    if (this.#waiting.size >= WRITE_BATCH) await this.#write();
  }

  /** Gives, by agent key, by how many the scored feedbacks have grown. */
  async finish(): Promise<Map<string, number>> {
    const { tx, now } = this.#edit;
    const voting = await inVotes(tx, [...this.#touched.values()], this.#rules.scales);
    for (const vote of Map.groupBy(voting, pairIdOf).values()) {
      const shares = sharesOf(vote.map(({ facts, time }) => ({ tag: facts.tag1, time })));
      // The shares allow for decay, which the means do not have.
      const whole = shares.reduce((sum, share) => sum + share, 0);
      for (const [index, log] of vote.entries())
        this.#waiting.set(log.sequence, { ...log, share: shares[index] ?? 0, meanShare: (shares[index] ?? 0) / whole });
    }
    await this.#write();
    for (const { sourceId, agentId } of this.#selfRaters.values())
      await tx.insert(fraudEntry).values({ type: "self_rating", sourceId, agentId, byOwnSide: true, createdAt: now });
    await this.#revision.finish("chain");
    return this.#revision.feedbackAdded;
  }

  async #write(): Promise<void> {
    const wanted = [...this.#waiting.values()].map((log) => ({
      id: evidenceIdOf(log),
      agentId: this.#edit.tally(log.agentKey).id,
      sourceId: erc8004ReviewerId(log.chainId, log.address),
      entry: this.#entryOf(log),
    }));
    this.#waiting.clear();
    const before = await this.#revision.write(wanted);
    for (const one of wanted)
      if (one.entry?.feedback?.isSelfRating && !before.get(one.id)?.feedback?.isSelfRating)
        this.#selfRaters.set(`${one.agentId} ${one.sourceId}`, one);
  }

  #entryOf({ agentKey, address, rating, share, meanShare, facts, time, isSelfRating }: Shared): Entry | undefined {
    if (rating === null) return undefined;
    // Past and later owners are discounted too, though the agent is not to blame for them.
    const isDiscounted = this.#rules.identityOf(agentKey).insiders.has(address);
    const feedback = {
      success: isSuccess(rating),
      rating,
      latencyMs: null,
      isSelfRating: isSelfRating === true,
      meanShare,
    };
    const details = `ERC-8004 feedback${facts.tag1 && ` under ${brief(facts.tag1)}`}, rated ${Math.round(rating * 1000) / 1000}`;
    // A reviewer's feedbacks share one dealing.
    return {
      ...feedbackEntry(feedback, { share, dealings: share, isDiscounted }),
      channel: "erc8004",
      details,
      occurredAt: time,
    };
  }
}
