import { z } from "@hono/zod-openapi";
import { and, arrayContains, asc, desc, eq, gt, gte, isNull, lt, lte, ne, or, type SQL, sql } from "drizzle-orm";
import { didHash } from "../../../sdk/src/agent-id.ts";
import type { AgentState, AutonomyLevel } from "../../../sdk/src/enums.ts";
import { agent, attestation, chainEvent, head, indexNotReady, notOnChain, validator } from "../../chain/index.ts";
import {
  arrayOf,
  type Db,
  isoFromSeconds,
  MAX_PAGE_SIZE,
  only,
  type Page,
  type PageQuery,
  readCursor,
  toPage,
} from "../../core/index.ts";
import { showAttestation, showSummary, showValidator } from "./present.ts";
import type { Attestation, ChainAgentSummary, HistoryEntry, Validator } from "./schemas.ts";

export interface AgentFilter {
  minScore?: number;
  maxScore?: number;
  capability?: string;
  state?: AgentState;
  autonomyLevel?: AutonomyLevel;
  operatorDid?: string;
}

export const HEAD_TIME: SQL<number> = sql`(select ${head.time} from ${head})`;

/** So few agents are quicker to sort than to find in the ranking. */
const FEW = 200;
/** Only a hint for the plan: one that has become rare is found all the same. */
const commonCapabilities = new Set<string>();

/** How many rows came before a cursor. The positions of the page after it must still be exact. */
export const RowsPassed = z
  .int()
  .min(0)
  .max(Number.MAX_SAFE_INTEGER - MAX_PAGE_SIZE);

export const RankCursor = z.tuple([z.int().min(0).max(100), z.int(), RowsPassed]);

/** Agents by falling trust score, the older first among equals. */
export async function listAgents(
  db: Db,
  query: AgentFilter & PageQuery,
): Promise<Page<ChainAgentSummary & { position: number }>> {
  const [score, seniority, passed = 0] = readCursor(query.cursor, RankCursor) ?? [];
  const rows = await db
    .select({ agent, time: HEAD_TIME })
    .from(agent)
    .where(
      and(
        await matching(db, query),
        score === undefined ? undefined : sql`(${agent.trustScore}, ${agent.seniority}) < (${score}, ${seniority})`,
      ),
    )
    .orderBy(desc(agent.trustScore), desc(agent.seniority))
    .limit(query.limit + 1);
  if (rows.length === 0) await requireIndex(db);

  const page = toPage(rows, query.limit, (row) => [row.agent.trustScore, row.agent.seniority, passed + query.limit]);
  return {
    ...page,
    items: page.items.map((row, index) => ({ position: passed + index + 1, ...showSummary(row.agent, row.time) })),
  };
}

export async function matching(db: Db, filter: AgentFilter): Promise<SQL | undefined> {
  const { minScore, maxScore, capability, state, autonomyLevel, operatorDid } = filter;
  return and(
    minScore === undefined ? undefined : gte(agent.trustScore, minScore),
    maxScore === undefined ? undefined : lte(agent.trustScore, maxScore),
    capability === undefined ? undefined : await withCapability(db, capability),
    state && eq(agent.state, state),
    autonomyLevel && eq(agent.autonomyLevel, autonomyLevel),
    operatorDid === undefined ? undefined : eq(agent.operatorId, didHash(operatorDid)),
  );
}

/** PostgreSQL cannot tell a rare capability from a fairly common one, and would look for it down the whole ranking. */
async function withCapability(db: Db, capability: string): Promise<SQL> {
  const hasIt = arrayContains(agent.capabilities, [capability]);
  if (commonCapabilities.has(capability)) return hasIt;
  // As a subquery, the limit does not tempt it to scan the table here either.
  const { rows } = await db.execute<{ ids: string[] | null }>(sql`
    select case when count(*) < ${FEW} then coalesce(array_agg(id), '{}') end as ids
    from (select id from ${agent} where ${hasIt} limit (select ${FEW}::int)) first`);
  const { ids } = only(rows);
  if (!ids) commonCapabilities.add(capability);
  return ids ? sql`${agent.id} = any(${arrayOf(ids, "text")})` : hasIt;
}

/** An agent's events, newest first. They outlive its record if the DID is reclaimed. */
export async function listHistory(db: Db, did: string, query: PageQuery): Promise<Page<HistoryEntry>> {
  const before = readCursor(query.cursor, z.int());
  const rows = await db
    .select()
    .from(chainEvent)
    .where(
      and(eq(chainEvent.agentId, didHash(did)), before === undefined ? undefined : lt(chainEvent.sequence, before)),
    )
    .orderBy(desc(chainEvent.sequence))
    .limit(query.limit + 1);
  if (rows.length === 0) await requireAgent(db, did);

  const page = toPage(rows, query.limit, (row) => row.sequence);
  const items = page.items.map(({ name, args, blockNumber, logIndex, transactionHash, time }) => {
    return { event: name, args, blockNumber, logIndex, transactionHash, timestamp: isoFromSeconds(time) };
  });
  return { ...page, items };
}

/** An agent's standing attestations, newest first. */
export async function listAttestations(db: Db, did: string, query: PageQuery): Promise<Page<Attestation>> {
  const before = readCursor(query.cursor, z.int());
  const rows = await db
    .select({ attestation, validatorName: validator.name })
    .from(attestation)
    .leftJoin(validator, and(eq(validator.id, attestation.validatorId), ne(attestation.type, "peer-review")))
    .where(
      and(
        eq(attestation.agentId, didHash(did)),
        or(isNull(attestation.endsAt), gt(attestation.endsAt, HEAD_TIME)),
        before === undefined ? undefined : lt(attestation.sequence, before),
      ),
    )
    .orderBy(desc(attestation.sequence))
    .limit(query.limit + 1);
  if (rows.length === 0) await requireAgent(db, did);

  const page = toPage(rows, query.limit, (row) => row.attestation.sequence);
  return {
    ...page,
    items: page.items.map((row) => showAttestation({ ...row.attestation, validatorName: row.validatorName })),
  };
}

/** Listed validators, oldest first. */
export async function listValidators(db: Db, query: PageQuery): Promise<Page<Validator>> {
  const after = readCursor(query.cursor, z.int()) ?? -1;
  const rows = await db
    .select()
    .from(validator)
    .where(gt(validator.sequence, after))
    .orderBy(asc(validator.sequence))
    .limit(query.limit + 1);
  const page = toPage(rows, query.limit, (row) => row.sequence);
  return { ...page, items: page.items.map(showValidator) };
}

export async function findValidator(db: Db, did: string): Promise<Validator | null> {
  const [row] = await db
    .select()
    .from(validator)
    .where(eq(validator.id, didHash(did)));
  return row ? showValidator(row) : null;
}

async function requireAgent(db: Db, did: string): Promise<void> {
  await requireIndex(db);
  if ((await db.$count(agent, eq(agent.id, didHash(did)))) === 0) throw notOnChain(did);
}

/** On a young chain the views appear before any block is in them, and "nothing found" would be a wrong answer. */
async function requireIndex(db: Db): Promise<void> {
  if ((await db.$count(head)) === 0) throw indexNotReady();
}
