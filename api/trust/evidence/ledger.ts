import { and, eq, type SQL, sql } from "drizzle-orm";
import { v7 as uuidv7 } from "uuid";
import { type Announce, anyOf, type Db, keyOf, only, pipelined, readRows } from "../../core/index.ts";
import { type Effect, type ScoresAfterWrite, showCounts } from "../scores/after-write.ts";
import { countPiece, type Pair, type Piece } from "./count.ts";
import { keysOf, loadPairs, pairIdOf, storeNew } from "./pairs.ts";
import { INCIDENT_MS, INCIDENT_POINTS } from "./points.ts";
import { type Entry, pieceOf, Revision, type Wanted } from "./revision.ts";
import { addVotes, type Spoken } from "./sums.ts";
import { type AgentTally, evidence, type Source, source, sourceTally } from "./tables.ts";
import { type DropCause, TallyEdit } from "./tally-edit.ts";
import { HAS_WEIGHT, weightOf } from "./votes.ts";

/** Who gives a piece of evidence. `startsAsAnchor` matters only the first time. */
export interface SourceName {
  id: string;
  startsAsAnchor: boolean;
}

export type NewEntry = Entry & { agentId: string };

export interface Recorded {
  evidence: Piece;
  /** The score in it is as of right after this piece. */
  effect: Effect;
}

/** Adds evidence and takes it back, and keeps the tallies equal to what the evidence says. */
export class Ledger {
  readonly announce: Announce;
  readonly #scoreOf: ScoresAfterWrite;

  constructor(announce: Announce, scoreOf: ScoresAfterWrite) {
    [this.announce, this.#scoreOf] = [announce, scoreOf];
  }

  /** @param alongside Runs once the pieces are stored. It may add to the edit, and gives statements to save with that. */
  async append(
    tx: Db,
    named: SourceName,
    entries: NewEntry[],
    now: Date,
    alongside?: (edit: TallyEdit) => SQL[] | Promise<SQL[]>,
  ): Promise<Recorded[]> {
    if (entries.length === 0) return [];
    const agentIds = entries.map(({ agentId }) => agentId);
    const edit = await TallyEdit.open(tx, agentIds, now);
    const names = edit.tallies.map(({ id }) => ({ agentId: id, sourceId: named.id }));
    const [from, [pairs, sides]] = await pipelined([lockSource(tx, named, now), loadPairs(tx, names)]);
    for (const tally of edit.tallies) if (tally.count === 0) tally.sideKeys = sides.membersOf(tally.id);
    const companions = Map.groupBy(await companionsOf(tx, from, [...pairs.values()]), ({ said }) => said.agentKey);

    const recorded = entries.map(({ agentId, ...entry }) => {
      const pair = pairs.get(pairIdOf(keysOf({ agentId, sourceId: named.id }))) as Pair;
      const [piece, tally] = [pieceOf(entry, uuidv7(), pair, now), edit.tally(pair.said.agentKey)];
      const voters = [{ said: pair.said, source: from }, ...(companions.get(tally.key) ?? [])];
      addVotes(tally, pair.said.count > 0 ? voters : voters.slice(1), now, -1);
      countPiece(pair, piece, tally.windowStart);
      const { weight } = only(addVotes(tally, voters, now));
      countInTally(tally, piece);
      edit.observe(tally, "evidence");
      noteIncident(edit, piece, agentId, weightOf(from));
      return { piece, tally: { ...tally }, counts: showCounts(piece.isOwnSide === true, weight) };
    });
    const pieces = recorded.map(({ piece }) => piece);
    const saving = async (): Promise<void> => edit.save(this.announce, await alongside?.(edit));
    await pipelined([storeNew(tx, pieces, [...pairs.values()]), saving()]);
    const tallies = recorded.map(({ tally }) => tally);
    const scores = await this.#scoreOf(tx, tallies, now);
    return recorded.map(({ piece, counts }, index) => ({
      evidence: piece,
      effect: { counts, score: scores[index] as Effect["score"] },
    }));
  }

  /** Makes the piece with this id say something else, or with no entry deletes it. */
  async restate(tx: Db, named: SourceName, wanted: Omit<Wanted, "sourceId">, now: Date): Promise<void> {
    const edit = await TallyEdit.open(tx, [wanted.agentId], now);
    await lockSource(tx, named, now);
    await this.#revise(edit, [{ ...wanted, sourceId: named.id }], wanted.entry ? "evidence" : "retraction");
  }

  /** Deletes what `which` matches of one agent's evidence. Returns the score afterwards, or nothing if none matched. */
  async remove(tx: Db, agentId: string, which: SQL | undefined, now: Date): Promise<Effect["score"] | undefined> {
    const edit = await TallyEdit.open(tx, [agentId], now);
    const removed = await tx
      .select({ id: evidence.id, sourceId: source.id })
      .from(evidence)
      .innerJoin(source, eq(source.key, evidence.sourceKey))
      .where(and(eq(evidence.agentKey, keyOf(agentId)), which));
    const gone = removed.map((piece) => ({ ...piece, agentId }));
    await this.#revise(edit, gone, "retraction");
    return removed.length > 0 ? only(await this.#scoreOf(tx, edit.tallies, now)) : undefined;
  }

  async #revise(edit: TallyEdit, wanted: Wanted[], cause: DropCause): Promise<void> {
    const revision = new Revision(edit);
    await revision.write(wanted);
    await revision.finish(cause);
    await edit.save(this.announce);
  }
}

/** A change of the source's weight waits for this transaction, and so finds the agents that it writes about. */
async function lockSource(tx: Db, named: SourceName, now: Date): Promise<Source> {
  const key = keyOf(named.id);
  const [found] = await readRows(
    tx,
    source,
    sql`select to_json(s) as row from ${source} s where key = ${key} for share`,
  );
  if (found) return found;
  await tx
    .insert(source)
    .values({ key, id: named.id, anchorWeight: named.startsAsAnchor ? 1 : null, createdAt: now })
    .onConflictDoNothing();
  return lockSource(tx, named, now);
}

/** The others whose votes on these agents depend on this source's: the rest of the own side, or else of its branch. */
async function companionsOf(tx: Db, from: Source, pairs: Pair[]): Promise<Spoken[]> {
  const { own = [], others = [] } = Object.groupBy(pairs, ({ said }) => (said.isOwnSide ? "own" : "others"));
  const branch = from.anchorWeight === null ? from.branch : null;
  if (own.length === 0 && branch === null) return [];
  const among = (some: Pair[]): SQL => sql`agent_key = ${anyOf(some.map(({ said }) => said.agentKey))}`;
  return tx
    .select({ said: sourceTally, source })
    .from(sourceTally)
    .innerJoin(source, and(eq(source.key, sourceTally.sourceKey), HAS_WEIGHT))
    .where(
      sql`source_key <> ${from.key} and (${among(own)} and is_own_side or ${among(others)} and not is_own_side and branch = ${branch})`,
    );
}

function countInTally(tally: AgentTally, { kind, occurredAt }: Piece): void {
  tally.count += 1;
  if (occurredAt <= tally.windowStart) return;
  tally[kind] += 1;
  if (tally.oldestInWindow === null || occurredAt < tally.oldestInWindow) tally.oldestInWindow = occurredAt;
}

function noteIncident(edit: TallyEdit, piece: Piece, agentId: string, sourceWeight: number): void {
  const [{ eventType, occurredAt }, points] = [piece, piece.points * piece.weight * sourceWeight];
  if (points > INCIDENT_POINTS || edit.now.getTime() - occurredAt.getTime() > INCIDENT_MS) return;
  edit.notices.push({ type: "agent.incident", agentId, details: { eventType, points, occurredAt } });
}
