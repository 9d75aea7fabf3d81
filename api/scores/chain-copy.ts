import { and, eq, gt, isNotNull, lte, notExists, sql } from "drizzle-orm";
import type { Hex } from "viem";
import { agent } from "../chain/views.ts";
import type { Db } from "../core/database.ts";
import { keyOf } from "../core/ids.ts";
import type { Announce } from "../core/notices.ts";
import { agentTally } from "../evidence/tables.ts";
import { TallyEdit } from "../evidence/tally-edit.ts";
import { summarizeAgents } from "./chain-facts.ts";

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
        sql`${agentTally.chainStamp} is distinct from ${agent.stamp}`,
      ),
    );

  for (let start = 0; start < changed.length; start += BATCH_SIZE) {
    const hashes: Hex[] = changed.slice(start, start + BATCH_SIZE).map(({ hash }) => hash);
    const records = (await summarizeAgents(db, hashes, now)).filter(({ stampBlock }) => stampBlock <= confirmedBlock);
    if (records.length === 0) continue;
    await db.transaction(async (tx) => {
      const edit = await TallyEdit.open(
        tx,
        records.map(({ did }) => did),
        now,
      );
      for (const { did, hash, stamp, summary, isActive } of records) {
        const tally = Object.assign(edit.tally(keyOf(did)), {
          chainHash: hash,
          chainStamp: stamp,
          chain: summary,
          isActiveOnChain: isActive,
        });
        edit.observe(tally, "chain");
      }
      await edit.save(announce);
    });
  }
}

/** Forgets the copies of records that are gone: reclaimed, undone by a reorg, or on a chain that was replaced. */
export async function dropLostCopies(db: Db, announce: Announce, now: Date): Promise<void> {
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
          Object.assign(tally, { chainHash: null, chainStamp: null, chain: null, isActiveOnChain: null }),
          "chain",
        );
      await edit.save(announce);
      return lost.length;
    });
  }
}
