// An account owns the agents that it has claimed, and those with no claim that the relayer holds for it.
import { z } from "@hono/zod-openapi";
import { and, asc, eq, gt, sql } from "drizzle-orm";
import { agent, findChainRecord } from "../../chain/index.ts";
import { type Db, type Page, type PageQuery, readCursor, toPage } from "../../core/index.ts";
import { attributionOf, countsInFull, isSuperseded } from "./chain-link.ts";
import { findClaim } from "./claims.ts";
import { registrationBy } from "./held-names.ts";
import type { Past } from "./reputation.ts";
import { agentClaim, heldName } from "./tables.ts";

/** The account that speaks for an agent, if any does. */
export async function ownerOf(db: Db, past: Past, agentId: string, now: Date): Promise<string | undefined> {
  const [claim, record] = await Promise.all([findClaim(db, agentId), findChainRecord(db, agentId)]);
  if (claim) return isSuperseded(claim, record) ? undefined : claim.accountId;
  const relayed = record && (await registrationBy(db, record));
  if (!record || relayed?.sender !== record.controller.toLowerCase()) return undefined;
  const isItsRecord = countsInFull(await attributionOf(db, past, { agentId, record, claim }, now));
  return isItsRecord ? relayed.accountId : undefined;
}

/** The claimed ones by age, and then the held ones. A page is short by those that the account has lost. */
export async function listOwnAgents(
  db: Db,
  past: Past,
  accountId: string,
  { cursor, limit }: PageQuery,
  now: Date,
): Promise<Page<string>> {
  const last = readCursor(cursor, z.union([z.int(), z.string()])) ?? 0;
  const claimed =
    typeof last === "string"
      ? []
      : await db
          .select({ place: agentClaim.position, agentId: agentClaim.agentId })
          .from(agentClaim)
          .where(and(eq(agentClaim.accountId, accountId), gt(agentClaim.position, last)))
          .orderBy(asc(agentClaim.position))
          .limit(limit + 1);
  const held =
    claimed.length > limit ? [] : await heldFor(db, accountId, typeof last === "string" ? last : "", limit + 1);
  const page = toPage([...claimed, ...held], limit, ({ place }) => place);
  const owners = await Promise.all(page.items.map(({ agentId }) => ownerOf(db, past, agentId, now)));
  const items = page.items.flatMap(({ agentId }, index) => (owners[index] === accountId ? agentId : []));
  return { ...page, items };
}

async function heldFor(
  db: Db,
  accountId: string,
  after: string,
  limit: number,
): Promise<{ place: string; agentId: string }[]> {
  const { rows } = await db.execute<{ place: string; agentId: string }>(sql`
    select distinct on (did_hash) did_hash as place, a.did as "agentId"
    from ${heldName}, lateral (select did from ${agent} where id = did_hash offset 0) a
    where account_id = ${accountId} and kind = 'agent' and did_hash > ${after} and not exists (
      select from ${agentClaim} where agent_key = left(encode(sha256(convert_to(a.did, 'utf8')), 'hex'), 32)::uuid)
    order by did_hash limit ${limit}`);
  return rows;
}
