import { eq, sql } from "drizzle-orm";
import { setTimeout as sleep } from "node:timers/promises";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { account } from "../../accounts/index.ts";
import type { Past } from "../../agents/index.ts";
import type { Chain } from "../../chain/index.ts";
import { anyOf, batched, type Db, keyOf, prepared } from "../../core/index.ts";
import { agentTally, type AgentTally, evidence, source, sourceTally } from "./tables.ts";
import { HAS_WEIGHT } from "./votes.ts";

const NODE_PATIENCE_MS = 500;

/** Also true of a barred source, which gets its weight back once the bar is lifted. */
const IS_WEIGHTY = sql`(${HAS_WEIGHT} or ${source.beforeBar} is not null)`;

/** The block of a record's registration. Its `seniority` is that log's sequence number, negated. */
const blockOf = ({ seniority }: { seniority: number }): number => Math.floor(-seniority / LOGS_PER_BLOCK);

const weightsQuery = prepared((db) =>
  db
    .select({
      hasWeight: sql<boolean>`coalesce(
        (select coalesce(anchor_weight, earned_weight) > 0 from ${source} where source.key = wanted.key),
        (select not signed_up from ${account} where account.id = wanted.id), false)`,
    })
    .from(
      sql`unnest(${sql.placeholder("keys")}::uuid[], ${sql.placeholder("ids")}::text[]) with ordinality wanted(key, id, place)`,
    )
    .orderBy(sql`place`)
    .prepare("sources_have_weight"),
);

/** An account that the admin made becomes an anchor when it first speaks. */
const hasWeight = batched(async (db, ids: string[]) =>
  (await weightsQuery(db).execute({ ids, keys: ids.map(keyOf) })).map((row) => row.hasWeight),
);

/** Answers what ownership asks of the ledger. */
export const past: Past = {
  async existed(db, agentId, accountId, registration) {
    const key = keyOf(agentId);
    const before = registration?.time ?? new Date("9999-01-01");
    const block = registration ? blockOf(registration) : null;
    const { rows } = await db.execute(sql`
      select where exists (select from ${source} where key = ${key} and ${IS_WEIGHTY} and created_at < ${before})
      or not exists (select from ${agentTally} where key = ${key} and first_evidence_block >= ${block}) and exists (
        select from ${sourceTally} t join ${source} on source.key = t.source_key and ${HAS_WEIGHT}
        where t.agent_key = ${key} and t.source_key <> ${keyOf(accountId ?? "")} and exists (
          select from ${evidence} where source_key = t.source_key and agent_key = ${key} and stored_at < ${before}))`);
    return rows.length > 0;
  },

  // A block's time is in whole seconds, and on a development chain may be far ahead or behind.
  async registeredBy(db, agentId, record, now) {
    const [tally] = await db
      .select()
      .from(agentTally)
      .where(eq(agentTally.key, keyOf(agentId)));
    const seenAt = (tally?.chainRecord === record.seniority && tally.chainSeenAt) || now;
    const cameLater = (tally?.firstEvidenceBlock ?? Infinity) < blockOf(record);
    return cameLater ? seenAt : new Date(Math.min((record.registeredAt + 1) * 1000, seenAt.getTime()));
  },

  hasWeight,
};

/**
 * Times cannot tell whether a registration or evidence in the same second came first, and the index may not have the
 * record yet. So the chain's height is noted with a DID's first evidence that counts.
 */
export async function noteFirstEvidence(tx: Db, firsts: AgentTally[], chain: Chain | undefined): Promise<void> {
  const keys = firsts.flatMap(({ key, id, chainRecord }) => (isDid(id) && chainRecord === null ? key : []));
  if (!chain || keys.length === 0) return;
  const asked = chain.client.getBlockNumber().catch(() => undefined);
  const block = await Promise.race([asked, sleep(NODE_PATIENCE_MS, undefined, { ref: false })]);
  const isUnnoted = sql`key = ${anyOf(keys)} and first_evidence_block is null`;
  if (block !== undefined)
    await tx
      .update(agentTally)
      .set({ firstEvidenceBlock: Number(block) })
      .where(isUnnoted);
}
