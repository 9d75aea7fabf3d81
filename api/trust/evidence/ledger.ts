import { and, asc, eq, lte, ne, type SQL, sql } from "drizzle-orm";
import { v7 as uuidv7 } from "uuid";
import {
  type Announce,
  arrayOf,
  type Db,
  executeOften,
  fromJson,
  insertion,
  keyOf,
  only,
  upsertion,
} from "../../core/index.ts";
import { faded, plus, TRUSTED } from "../reliability/outcomes.ts";
import { anchorOutcomes, countOutcome, NOTHING_SAID } from "../reliability/said.ts";
import { withoutSpeaker, withSpeaker } from "./counted.ts";
import { scaleAt } from "./decay.ts";
import { INCIDENT_MS, INCIDENT_POINTS } from "./points.ts";
import { recount } from "./recount.ts";
import {
  type AgentTally,
  agentTally,
  type Evidence,
  evidence,
  type Source,
  source,
  type SourceTally,
  sourceTally,
} from "./tables.ts";
import { TallyEdit } from "./tally-edit.ts";
import { countsWith, totalOf, votesOn } from "./votes.ts";

const SWEEP_BATCH = 500;
const RENEWAL_BATCH = 200;

/** Who gives a piece of evidence. `startsAsAnchor` matters only the first time. */
export interface SourceName {
  id: string;
  startsAsAnchor: boolean;
}

export type Entry = Pick<Evidence, "channel" | "kind" | "eventType" | "details" | "points" | "occurredAt"> &
  Partial<Pick<Evidence, "weight" | "share" | "keyId" | "fingerprint">> & {
    agentId: string;
    /** Of a feedback. */
    success?: boolean;
  };

export interface Recorded {
  evidence: Evidence;
  /** The agent's tally right after it. */
  tally: AgentTally;
  /** What its source counts for with this agent. */
  sourceWeight: number;
}

interface Spoken {
  said: SourceTally;
  source: Source;
}

/** Adds evidence and takes it back, and keeps the tallies equal to what the evidence says. */
export class Ledger {
  readonly announce: Announce;

  constructor(announce: Announce) {
    this.announce = announce;
  }

  /** @param alongside May add to the edit before it is saved, and gives other statements to run with those that save it. */
  async append(
    tx: Db,
    named: SourceName,
    entries: Entry[],
    now: Date,
    alongside?: (edit: TallyEdit, recorded: Recorded[]) => SQL[] | Promise<SQL[]>,
  ): Promise<Recorded[]> {
    if (entries.length === 0) return [];
    const edit = await TallyEdit.open(
      tx,
      entries.map(({ agentId }) => agentId),
      now,
    );
    const ofAgents = sql`${sourceTally.agentKey} = any(${arrayOf(
      edit.tallies.map(({ key }) => key),
      "uuid",
    )})`;
    const { from, pairs } = await lockSource(tx, named, ofAgents, now);
    const siblings = Map.groupBy(await siblingsOf(tx, from, ofAgents), ({ said }) => said.agentKey);

    const recorded = entries.map(({ agentId, success, ...entry }) => {
      const piece: Evidence = {
        weight: 1,
        share: 1,
        keyId: null,
        fingerprint: null,
        ...entry,
        id: uuidv7(),
        agentKey: keyOf(agentId),
        sourceKey: from.key,
        storedAt: now,
      };
      const tally = edit.tally(piece.agentKey);
      const others = siblings.get(tally.key) ?? [];
      const pair = pairs.get(tally.key) ?? emptyPair(piece);
      const branch = [{ said: pair, source: from }, ...others];
      const before = totalOf(votesOn(tally, pair.count > 0 ? branch : others));
      if (tally.counted && countsWith(tally, from, pair.sum)) tally.counted = withoutSpeaker(tally.counted, pair);

      pairs.set(tally.key, pair);
      const earlier = { ...pair };
      countOutcome(pair, piece, success);
      count(piece, pair, tally);
      if (from.anchorWeight) followAnchor(tally, from.anchorWeight, earlier, pair, now);
      const votes = votesOn(tally, branch);
      const after = totalOf(votes);
      tally.ledgerSum += after.contribution - before.contribution;
      tally.support += after.support - before.support;
      if (tally.counted && countsWith(tally, from, pair.sum)) tally.counted = withSpeaker(tally.counted, pair);
      edit.observe(tally, "evidence");
      noteIncident(edit, piece, only(votes).weight, tally);
      return { evidence: piece, tally: { ...tally }, sourceWeight: only(votes).weight };
    });
    await edit.save(this.announce, [
      ...((await alongside?.(edit, recorded)) ?? []),
      insertion(
        evidence,
        recorded.map((record) => record.evidence),
      ),
      upsertion(sourceTally, ["agentKey", "sourceKey"], [...pairs.values()]),
    ]);
    return recorded;
  }

  /** Deletes what `which` matches of one agent's evidence. Returns the tally afterwards, or nothing if none matched. */
  async remove(tx: Db, agentId: string, which: SQL | undefined, now: Date): Promise<AgentTally | undefined> {
    const edit = await TallyEdit.open(tx, [agentId], now);
    const tally = only(edit.tallies);
    const removed = await tx
      .delete(evidence)
      .where(and(eq(evidence.agentKey, tally.key), which))
      .returning({ sourceKey: evidence.sourceKey });
    const sourceKeys = arrayOf(
      removed.map(({ sourceKey }) => sourceKey),
      "uuid",
    );
    if (removed.length > 0)
      await recount(edit, sql`select distinct ${tally.key}::uuid, unnest(${sourceKeys})`, "retraction");
    await edit.save(this.announce);
    return removed.length > 0 ? tally : undefined;
  }

  /** Makes anew, from their evidence, the tallies that an older release wrote. */
  async renew(db: Db, clock: () => Date): Promise<void> {
    for (let renewed = RENEWAL_BATCH; renewed === RENEWAL_BATCH;) {
      renewed = await db.transaction(async (tx) => {
        const outdated = await tx
          .select()
          .from(agentTally)
          .where(sql`${agentTally.renewedCount} is distinct from ${agentTally.count}`)
          .orderBy(agentTally.key)
          .limit(RENEWAL_BATCH)
          .for("update", { skipLocked: true });
        if (outdated.length === 0) return 0;
        const edit = await TallyEdit.of(tx, outdated, clock());
        edit.markRenewed();
        const keys = arrayOf(
          outdated.map(({ key }) => key),
          "uuid",
        );
        await recount(
          edit,
          sql`select distinct agent_key, source_key from ${evidence} where agent_key = any(${keys})`,
          "weights",
        );
        await edit.save(this.announce);
        return outdated.length;
      });
    }
  }

  /** Brings up to date the tallies that time has changed, which is how a drop by decay gets noticed. */
  async sweep(db: Db, now: Date): Promise<void> {
    for (let swept = SWEEP_BATCH; swept === SWEEP_BATCH;) {
      swept = await db.transaction(async (tx) => {
        const due = await tx
          .select()
          .from(agentTally)
          .where(lte(agentTally.dueAt, now))
          .orderBy(asc(agentTally.dueAt))
          .limit(SWEEP_BATCH)
          .for("update", { skipLocked: true });
        if (due.length > 0) await (await TallyEdit.of(tx, due, now)).save(this.announce);
        return due.length;
      });
    }
  }
}

/** A change of the source's weight waits for this transaction, and so finds the agents that it writes about. */
async function lockSource(
  tx: Db,
  named: SourceName,
  ofAgents: SQL,
  now: Date,
): Promise<{ from: Source; pairs: Map<string, SourceTally> }> {
  const key = keyOf(named.id);
  const [found] = await executeOften<{ from: Record<string, unknown>; pairs: Record<string, unknown>[] | null }>(
    tx,
    sql`
    select to_json(source) as from, (select json_agg(source_tally) from ${sourceTally} where source_key = source.key and ${ofAgents}) as pairs
    from ${source} where key = ${key} for share`,
  );
  if (found) {
    const pairs = (found.pairs ?? []).map((pair) => fromJson(sourceTally, pair));
    return { from: fromJson(source, found.from), pairs: new Map(pairs.map((pair) => [pair.agentKey, pair])) };
  }

  await tx
    .insert(source)
    .values({ key, id: named.id, anchorWeight: named.startsAsAnchor ? 1 : null, createdAt: now })
    .onConflictDoNothing();
  return lockSource(tx, named, ofAgents, now);
}

/** What the others who share this source's vote have said of these agents. */
async function siblingsOf(tx: Db, from: Source, ofAgents: SQL): Promise<Spoken[]> {
  if (from.anchorWeight !== null || from.branch === null) return [];
  return tx
    .select({ said: sourceTally, source })
    .from(sourceTally)
    .innerJoin(source, eq(source.key, sourceTally.sourceKey))
    .where(and(ofAgents, eq(source.branch, from.branch), ne(source.key, from.key)));
}

function emptyPair({ agentKey, sourceKey, occurredAt }: Evidence): SourceTally {
  return {
    agentKey,
    sourceKey,
    count: 0,
    positive: 0,
    neutral: 0,
    negative: 0,
    sum: 0,
    mass: 0,
    lastAt: occurredAt,
    vouchedAt: null,
    ...NOTHING_SAID,
  };
}

function count(
  { kind, points, weight, share, occurredAt, storedAt }: Evidence,
  pair: SourceTally,
  tally: AgentTally,
): void {
  pair.count += 1;
  tally.count += 1;
  pair.sum += points * weight * scaleAt(occurredAt);
  pair.mass += share * scaleAt(occurredAt);
  if (occurredAt > pair.lastAt) pair.lastAt = occurredAt;
  if (points > 0) pair.vouchedAt ??= storedAt;
  if (occurredAt <= tally.windowStart) return;
  pair[kind] += 1;
  tally[kind] += 1;
  if (tally.oldestInWindow === null || occurredAt < tally.oldestInWindow) tally.oldestInWindow = occurredAt;
}

function followAnchor(tally: AgentTally, weight: number, before: SourceTally, after: SourceTally, now: Date): void {
  const sum = faded(tally.anchorOutcomes, TRUSTED, now.getTime());
  tally.anchorOutcomes = plus(
    sum,
    plus(anchorOutcomes(after, weight, sum.at), anchorOutcomes(before, -weight, sum.at)),
  );
}

function noteIncident(edit: TallyEdit, piece: Evidence, sourceWeight: number, tally: AgentTally): void {
  const points = piece.points * piece.weight * sourceWeight;
  if (points > INCIDENT_POINTS || edit.now.getTime() - piece.occurredAt.getTime() > INCIDENT_MS) return;
  if (tally.incidentAt === null || piece.occurredAt > tally.incidentAt) tally.incidentAt = piece.occurredAt;
  edit.notices.push({
    type: "agent.incident",
    agentId: tally.id,
    details: { eventType: piece.eventType, points, occurredAt: piece.occurredAt },
  });
}
