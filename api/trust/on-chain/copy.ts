import { and, eq, gt, isNotNull, isNull, lte, notExists, or, sql } from "drizzle-orm";
import type { Hex } from "viem";
import { type AgentClaim, attributionOf, findClaims, linkOwnRecords } from "../../agents/index.ts";
import { agent } from "../../chain/index.ts";
import { type Announce, type Db, keyOf } from "../../core/index.ts";
import { past } from "../evidence/past.ts";
import { agentTally } from "../evidence/tables.ts";
import { TallyEdit } from "../evidence/tally-edit.ts";
import { forgiveFormerOwners } from "../standing/forgive.ts";
import type { Standings } from "../standing/standings.ts";
import { barOf, BARS } from "../verdict/barred.ts";
import { type AgentFacts, readFacts, summaryOf } from "./facts.ts";

const BATCH_SIZE = 500;

export interface CopyRange {
  /** Null compares every agent, as is needed after a reorg. */
  afterBlock: number | null;
  confirmedBlock: number;
}

/** Copies confirmed changes of chain records into the tallies, for the leaderboard and for webhooks. */
export async function copyChainRecords(
  db: Db,
  { afterBlock, confirmedBlock }: CopyRange,
  announce: Announce,
  now: Date,
): Promise<void> {
  const changed = await db
    .select({ hash: agent.id })
    .from(agent)
    .leftJoin(agentTally, eq(agentTally.chainHash, agent.id))
    .where(
      and(
        afterBlock === null ? undefined : gt(agent.stampBlock, afterBlock),
        lte(agent.stampBlock, confirmedBlock),
        or(sql`${agentTally.chainStamp} is distinct from ${agent.stamp}`, isNull(agentTally.chainAttribution)),
      ),
    );

  for (let start = 0; start < changed.length; start += BATCH_SIZE) {
    const hashes: Hex[] = changed.slice(start, start + BATCH_SIZE).map(({ hash }) => hash);
    const records = (await readFacts(db, hashes)).filter(({ stampBlock }) => stampBlock <= confirmedBlock);
    if (records.length === 0) continue;
    await linkOwnRecords(db, records);
    await db.transaction(async (tx) => {
      const edit = await TallyEdit.open(
        tx,
        records.map(({ did }) => did),
        now,
      );
      const claims = await findClaims(
        tx,
        records.map(({ did }) => did),
      );
      for (const record of records) await copyRecord(edit, record, claims.get(record.did));
      await edit.save(announce);
    });
  }
}

export async function copyRecord(edit: TallyEdit, record: AgentFacts, claim: AgentClaim | undefined): Promise<void> {
  const { tx, now } = edit;
  const tally = edit.tally(keyOf(record.did));
  const attribution = await attributionOf(tx, past, { agentId: record.did, record, claim }, now);
  const chain = summaryOf(record, attribution, now);
  const bar = barOf(record, attribution, chain);
  if (tally.chainRecord !== record.seniority) Object.assign(tally, { chainRecord: record.seniority, chainSeenAt: now });
  Object.assign(tally, {
    chainHash: record.id,
    chainStamp: record.stamp,
    chainAttribution: attribution,
    chainCounts: attribution !== "none",
    chain,
    isActiveOnChain: record.state === "active",
    chainBar: bar && { reason: BARS[bar], block: record.stampBlock },
  });
  edit.observe(tally, "chain");
}

/** Forgets the copies of records that are gone: reclaimed, undone by a reorg, or on a chain that was replaced. */
export async function dropLostCopies(db: Db, standings: Standings, announce: Announce, now: Date): Promise<void> {
  const isLost = and(
    isNotNull(agentTally.chainHash),
    notExists(db.select({ id: agent.id }).from(agent).where(eq(agent.id, agentTally.chainHash))),
  );
  for (let dropped = BATCH_SIZE; dropped === BATCH_SIZE;) {
    dropped = await db.transaction(async (tx) => {
      const lost = await tx
        .select()
        .from(agentTally)
        .where(isLost)
        .orderBy(agentTally.key)
        .limit(BATCH_SIZE)
        .for("update");
      if (lost.length === 0) return 0;
      const edit = await TallyEdit.of(tx, lost, now);
      for (const tally of lost)
        edit.observe(
          Object.assign(tally, {
            chainHash: null,
            chainStamp: null,
            chain: null,
            isActiveOnChain: null,
            chainBar: null,
            chainAttribution: null,
            actionOutcomes: null,
            chainRecord: null,
          }),
          "chain",
        );
      await forgiveFormerOwners(edit, standings, { hasSameKeys: true });
      await edit.save(announce);
      return lost.length;
    });
  }
}
