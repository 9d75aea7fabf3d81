import { and, eq, lt, ne, sql } from "drizzle-orm";
import { trackedAgent } from "../accounts/index.ts";
import { recordCounts, type Reputation } from "../agents/index.ts";
import type { ChainRecord } from "../chain/index.ts";
import { type Announce, type Db, keyOf, only } from "../core/index.ts";
import { agentTally, evidence, source } from "./evidence/tables.ts";
import { TallyEdit } from "./evidence/tally-edit.ts";
import { judge } from "./verdict/judge.ts";

/** Answers what ownership asks of an id's record. */
export function reputationOf(announce: Announce): Reputation {
  return {
    existed: hadReputation,
    registeredBy: seenBy,
    barOf: async (db, agentId, now) => (await judge(db, agentId, now)).barred,
    async claimed(tx, claim, record, now) {
      const edit = await TallyEdit.open(tx, [claim.agentId], now);
      const tally = only(edit.tallies);
      if (record) tally.chainCounts = await recordCounts(tx, record, claim);
      // A copy of a record that this claim was not held against is made anew.
      if (record?.stamp !== tally.chainStamp) tally.chainStamp = null;
      edit.observe(tally, "chain");
      await edit.save(announce);
    },
  };
}

async function hadReputation(db: Db, agentId: string, accountId: string, before: Date | undefined): Promise<boolean> {
  const key = keyOf(agentId);
  const found = sql`1`;
  const signs = [
    db
      .select({ found })
      .from(source)
      .where(and(eq(source.key, key), before && lt(source.createdAt, before))),
    db
      .select({ found })
      .from(trackedAgent)
      .where(
        and(
          eq(trackedAgent.agentKey, key),
          ne(trackedAgent.accountId, accountId),
          before && lt(trackedAgent.firstAt, before),
        ),
      ),
    db
      .select({ found })
      .from(evidence)
      .where(
        and(
          eq(evidence.agentKey, key),
          ne(evidence.sourceKey, keyOf(accountId)),
          before && lt(evidence.storedAt, before),
        ),
      ),
  ];
  for (const sign of signs) if ((await sign.limit(1)).length > 0) return true;
  return false;
}

/** A block's time is in whole seconds, and on a development chain may be far ahead. */
async function seenBy(db: Db, agentId: string, record: ChainRecord, now: Date): Promise<Date> {
  const [tally] = await db
    .select()
    .from(agentTally)
    .where(eq(agentTally.key, keyOf(agentId)));
  const seenAt = tally?.chainRecord === record.seniority ? tally.chainSeenAt : null;
  return new Date(Math.min((record.registeredAt + 1) * 1000, (seenAt ?? now).getTime()));
}
