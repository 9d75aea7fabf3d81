import { and, eq, gt, isNotNull, isNull, lte, notExists, or, sql } from "drizzle-orm";
import type { Hex } from "viem";
import {
  type AgentClaim,
  attributionOf,
  disown,
  findClaims,
  joinSides,
  linkOwnRecords,
  sideOfRecord,
} from "../../agents/index.ts";
import { agent } from "../../chain/index.ts";
import { type Announce, anyOf, type Db, keyOf, pipelined } from "../../core/index.ts";
import { past } from "../evidence/past.ts";
import { followSides } from "../evidence/recount.ts";
import { agentTally } from "../evidence/tables.ts";
import { addToBacklog, TallyEdit } from "../evidence/tally-edit.ts";
import { dependsOnSides } from "../evidence/upkeep.ts";
import { forgiveFormerOwners } from "../standing/forgive.ts";
import type { Standings } from "../standing/standings.ts";
import { BARS, barsOf } from "../verdict/barred.ts";
import { type AgentFacts, readFacts, summaryOf } from "./facts.ts";

const BATCH_SIZE = 500;
const NO_COPY = {
  ...{ chainHash: null, chainStamp: null, chainRecord: null, chainAttribution: null },
  ...{ chain: null, chainBar: null, isActiveOnChain: null, actionOutcomes: null },
};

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
        or(
          sql`${agentTally.chainStamp} is distinct from ${agent.stamp}`,
          isNull(agentTally.chainAttribution),
          // An older release copied this bar.
          sql`chain_bar is not null and chain_bar -> 'code' is null`,
        ),
      ),
    );

  for (let start = 0; start < changed.length; start += BATCH_SIZE) {
    const hashes: Hex[] = changed.slice(start, start + BATCH_SIZE).map(({ hash }) => hash);
    const records = (await readFacts(db, hashes)).filter(({ stampBlock }) => stampBlock <= confirmedBlock);
    if (records.length === 0) continue;
    await linkOwnRecords(db, records);
    await db.transaction(async (tx) => {
      const dids = records.map(({ did }) => did);
      const edit = await TallyEdit.open(tx, dids, now);
      await copyRecords(edit, records, await findClaims(tx, dids));
      await edit.save(announce);
    });
  }
}

export async function copyRecords(
  edit: TallyEdit,
  records: AgentFacts[],
  claims: Map<string, AgentClaim>,
): Promise<void> {
  const { tx, now } = edit;
  const members = await pipelined(
    records.map(async (record) => {
      const tally = edit.tally(keyOf(record.did));
      const attribution = await attributionOf(
        tx,
        past,
        { agentId: record.did, record, claim: claims.get(record.did) },
        now,
      );
      const chain = summaryOf(record, attribution, now);
      const { code, trustedCode } = barsOf(record, attribution, chain);
      if (tally.chainRecord !== record.seniority)
        Object.assign(tally, { chainRecord: record.seniority, chainSeenAt: now });
      Object.assign(tally, {
        chainHash: record.id,
        chainStamp: record.stamp,
        chainAttribution: attribution,
        chainCounts: attribution !== "none",
        chain,
        isActiveOnChain: record.state === "active",
        chainBar: code && { code, trustedCode, reason: BARS[code], block: record.stampBlock },
      });
      return sideOfRecord(tx, record, attribution);
    }),
  );
  await followSidesOf(edit, await joinSides(tx, members.flat()));
  edit.observeAll("chain");
}

/** The edit's tallies follow at once. Locking those of the agents that these have spoken of could deadlock. */
async function followSidesOf(edit: TallyEdit, agentKeys: string[]): Promise<void> {
  if (agentKeys.length === 0) return;
  await followSides(edit);
  await addToBacklog(edit.tx, sql`${dependsOnSides(agentKeys)} and not key = ${anyOf(agentKeys)}`);
}

/** Forgets the copies of records that are gone: reclaimed, undone by a reorg, or on a chain that was replaced. */
export async function dropLostCopies(db: Db, standings: Standings, announce: Announce, now: Date): Promise<void> {
  const isLost = and(
    isNotNull(agentTally.chainHash),
    notExists(db.select({ id: agent.id }).from(agent).where(eq(agent.id, agentTally.chainHash))),
  );
  for (let dropped = BATCH_SIZE; dropped === BATCH_SIZE;) {
    dropped = await db.transaction(async (tx) => {
      const found = tx.select().from(agentTally).where(isLost).orderBy(agentTally.key);
      const lost = await found.limit(BATCH_SIZE).for("update");
      if (lost.length === 0) return 0;
      const edit = await TallyEdit.of(tx, lost, now);
      for (const tally of lost) Object.assign(tally, NO_COPY);
      const keys = lost.map(({ key }) => key);
      await disown(tx, keys);
      await followSidesOf(edit, keys);
      edit.observeAll("chain");
      await forgiveFormerOwners(edit, standings, { hasSameKeys: true });
      await edit.save(announce);
      return lost.length;
    });
  }
}
