import { eq, sql } from "drizzle-orm";
import { anyOf, keyOf, upsertion } from "../../core/index.ts";
import { feedback } from "../standing/tables.ts";
import { countPiece, knownSince, type Pair, type Piece, uncountPiece } from "./count.ts";
import { keysOf, loadPairs, pairIdOf, type PairName, ratingsIn, replacePairs } from "./pairs.ts";
import { recount } from "./recount.ts";
import { evidence } from "./tables.ts";
import type { DropCause, TallyEdit } from "./tally-edit.ts";
import { reviseVoided, voidedAmong } from "./voiding.ts";

/** What a channel says of a piece of evidence. */
export type Entry = Pick<Piece, "channel" | "kind" | "eventType" | "details" | "points" | "occurredAt" | "feedback"> &
  Partial<Pick<Piece, "weight" | "share" | "keyId" | "fingerprint">> &
  Record<"goodShare" | "badShare", number>;

/** What the row with this id is to be. With no entry, it is to go. */
export type Wanted = PairName & { id: string; entry?: Entry | undefined };

export function pieceOf(entry: Entry, id: string, { said }: Pair, storedAt: Date): Piece {
  const { agentKey, sourceKey, isOwnSide } = said;
  return {
    weight: 1,
    share: 1,
    keyId: null,
    fingerprint: null,
    ...entry,
    id,
    agentKey,
    sourceKey,
    isOwnSide,
    storedAt,
  };
}

/**
 * Replaces and deletes evidence of an edit's agents. A pair is recounted from its rows unless the revision restates all
 * that is in its sums. So an ERC-8004 reviewer's 40,000th feedback, which changes its few newest, costs what its 10th did.
 */
export class Revision {
  readonly #edit: TallyEdit;
  readonly #pairs = new Map<string, Pair & { name: PairName; hasWrongSums?: boolean; lostVouchAt?: Date }>();
  /** By agent key, by how many its feedbacks have grown. */
  readonly feedbackAdded = new Map<string, number>();

  constructor(edit: TallyEdit) {
    this.#edit = edit;
  }

  /** Gives the pieces that were there before, by id. */
  async write(all: Wanted[]): Promise<Map<string, Piece>> {
    const { tx, now } = this.#edit;
    const names = new Map(all.map((name) => [pairIdOf(keysOf(name)), name]));
    for (const known of this.#pairs.keys()) names.delete(known);
    for (const [id, pair] of (await loadPairs(tx, [...names.values()]))[0])
      this.#pairs.set(id, { ...pair, name: names.get(id) as PairName });
    const wanted = await this.#withoutVoided(all);
    const rows = await tx
      .select()
      .from(evidence)
      .leftJoin(feedback, eq(feedback.id, evidence.id))
      .where(sql`${evidence.id} = ${anyOf(wanted.map(({ id }) => id))}`);
    const stored = new Map(
      rows.map((row): [string, Piece] => [row.evidence.id, { ...row.evidence, feedback: row.feedback }]),
    );

    for (const piece of stored.values()) this.#uncount(piece);
    const pieces = wanted.flatMap(({ id, entry, ...name }) => {
      if (!entry) return [];
      const pair = this.#pairs.get(pairIdOf(keysOf(name))) as Pair;
      const piece = pieceOf(entry, id, pair, stored.get(id)?.storedAt ?? now);
      countPiece(pair, piece, this.#edit.tally(keyOf(name.agentId)).windowStart);
      this.#noteFeedback(piece, 1);
      return piece;
    });
    const gone = wanted.flatMap(({ id, entry }) => (entry || !stored.has(id) ? [] : id));
    if (gone.length > 0) await tx.delete(evidence).where(sql`${evidence.id} = ${anyOf(gone)}`);
    if (pieces.length > 0) await tx.execute(upsertion(evidence, ["id"], pieces));
    const ratings = ratingsIn(pieces);
    if (ratings.length > 0) await tx.execute(upsertion(feedback, ["id"], ratings));
    return stored;
  }

  async finish(cause: DropCause): Promise<void> {
    const { right = [], wrong = [] } = Object.groupBy(this.#pairs.values(), ({ said, hasWrongSums, lostVouchAt }) =>
      hasWrongSums || (lostVouchAt && !(said.vouchedAt && said.vouchedAt <= lostVouchAt)) ? "wrong" : "right",
    );
    await replacePairs(this.#edit.tx, right);
    const names = wrong.map(({ name }) => name);
    await recount(this.#edit, names);
    this.#edit.observeAll(cause);
  }

  /** A voided piece follows its channel too, and stays out of the counts. */
  async #withoutVoided(wanted: Wanted[]): Promise<Wanted[]> {
    const { tx, now } = this.#edit;
    const ids = await voidedAmong(
      tx,
      wanted.map(({ id }) => id),
    );
    if (ids.size === 0) return wanted;
    const { voided = [], counted = [] } = Object.groupBy(wanted, ({ id }) => (ids.has(id) ? "voided" : "counted"));
    const restated = voided.flatMap(({ id, entry, ...name }) =>
      entry ? pieceOf(entry, id, this.#pairs.get(pairIdOf(keysOf(name))) as Pair, now) : [],
    );
    await reviseVoided(
      tx,
      restated,
      voided.flatMap(({ id, entry }) => (entry ? [] : id)),
    );
    return counted;
  }

  #uncount(piece: Piece): void {
    const pair = this.#pairs.get(pairIdOf(piece));
    if (!pair) throw new Error(`The piece ${piece.id} is of another agent or source`);
    if (uncountPiece(pair, piece, this.#edit.tally(piece.agentKey).windowStart))
      pair.hasWrongSums = pair.said.summed !== 0;
    const { vouchedAt } = pair.said;
    if (piece.points > 0 && vouchedAt && knownSince(piece) <= vouchedAt)
      [pair.lostVouchAt, pair.said.vouchedAt] = [pair.lostVouchAt ?? vouchedAt, null];
    this.#noteFeedback(piece, -1);
  }

  #noteFeedback({ agentKey, feedback: rated }: Piece, by: 1 | -1): void {
    const added = (this.feedbackAdded.get(agentKey) ?? 0) + (rated ? by : 0);
    if (added === 0) this.feedbackAdded.delete(agentKey);
    else this.feedbackAdded.set(agentKey, added);
  }
}
