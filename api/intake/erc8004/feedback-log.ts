// Which feedback logs stand, and as what. Each row says how it is counted, so a change needs no look at the others.
import { type SQL, sql } from "drizzle-orm";
import type { Address } from "viem";
import type { Erc8004Facts } from "../../../indexer/columns.ts";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { arrayOf, columnOf, type Db, fromJson, keyOf, pagesOf, readRows, upsertion } from "../../core/index.ts";
import { voidedEvidence } from "../../trust/index.ts";
import { type Identity, ratedItself } from "./identity.ts";
import { type AppliedLog, appliedLog, type NewLog } from "./tables.ts";
import { ratingOf, type TagScale } from "./tags.ts";
import { IN_VOTE } from "./vote.ts";

export type FeedbackLog = AppliedLog & { address: Address; facts: Extract<Erc8004Facts, { name: "NewFeedback" }> };

/** A feedback that has come, gone, or been looked at again. */
export interface Move {
  before?: FeedbackLog;
  after?: FeedbackLog;
}

/** One reviewer of one agent. */
export interface Pair {
  agentKey: string;
  address: Address;
}

export interface Rules {
  scales: TagScale[];
  identityOf: (agentKey: string) => Identity;
}

/** Feedback to look at again. */
export interface Doubted {
  single: (Pair & { index: string })[];
  pairs: Pair[];
  agentKeys: string[];
}

export function isFeedbackLog(log: AppliedLog): log is FeedbackLog {
  return log.facts.name === "NewFeedback" && log.address !== null;
}

export function sourceKeyOf({ chainId, address }: Pick<FeedbackLog, "chainId" | "address">): string {
  return keyOf(erc8004ReviewerId(chainId, address));
}

export function uncounted(log: NewLog): AppliedLog {
  return { ...log, isRevoked: null, rating: null, isSelfRating: null };
}

export function counted(log: FeedbackLog, isRevoked: boolean, { scales, identityOf }: Rules): FeedbackLog {
  const rating = isRevoked ? null : ratingOf(scales, log.facts);
  const isSelfRating = ratedItself(identityOf(log.agentKey), log.address, log.sequence);
  return { ...log, isRevoked, rating: typeof rating === "number" ? rating : null, isSelfRating };
}

const pairColumns = (pairs: Pair[]): SQL => sql`${columnOf(pairs, "agentKey")}, ${columnOf(pairs, "address", "text")}`;

/** Counts these feedbacks as they are now, a page at a time, since an agent may have hundreds of thousands. */
export async function* recounted(tx: Db, { single, pairs, agentKeys }: Doubted, rules: Rules): AsyncGenerator<Move[]> {
  if (single.length + pairs.length + agentKeys.length === 0) return;
  // "offset 0" keeps each look-up on its index, whatever the planner makes of a table that is growing fast.
  const given = (where: SQL): SQL => sql`lateral (
    select * from ${appliedLog} where agent_key = n.agent and ${where} and facts ->> 'name' = 'NewFeedback' offset 0) f`;
  const logs = sql`
    select to_json(f) as log, exists (
      select from ${appliedLog} r where r.agent_key = f.agent_key and r.address = f.address
        and r.facts ->> 'index' = f.facts ->> 'index' and r.facts ->> 'name' = 'FeedbackRevoked' offset 0) as "isRevoked"
    from (
      select distinct on (sequence) * from (
        select f.* from unnest(${pairColumns(single)}, ${columnOf(single, "index", "text")}) n(agent, reviewer, index),
          ${given(sql`address = n.reviewer and facts ->> 'index' = n.index`)}
        union all select f.* from unnest(${pairColumns(pairs)}) n(agent, reviewer), ${given(sql`address = n.reviewer`)}
        union all select f.* from unnest(${arrayOf(agentKeys, "uuid")}) n(agent), ${given(sql`address is not null`)}
      ) named order by sequence) f`;
  for await (const rows of pagesOf<{ log: Record<string, unknown>; isRevoked: boolean }>(tx, logs)) {
    const moves = rows.map(({ log, isRevoked }) => {
      const before = fromJson(appliedLog, log) as FeedbackLog;
      return { before, after: counted(before, isRevoked, rules) };
    });
    const changed = moves.flatMap(({ before, after }) =>
      (["isRevoked", "rating", "isSelfRating"] as const).every((field) => before[field] === after[field]) ? [] : after,
    );
    if (changed.length > 0) await tx.execute(upsertion(appliedLog, ["chainId", "sequence"], changed));
    yield moves;
  }
}

export function evidenceIdOf(log: FeedbackLog): string {
  return keyOf(`${log.agentKey} ${sourceKeyOf(log)} ${log.sequence} ${log.time.getTime()}`);
}

/** Whether the piece of the row `log` is void, by {@link evidenceIdOf}. */
const IS_VOID = sql`exists (
  select from ${voidedEvidence} v where v.agent_key = log.agent_key and v.occurred_at = log.time and v.id = left(encode(sha256(convert_to(
    concat_ws(' ', v.agent_key, v.source_key, log.sequence::bigint, round(date_part('epoch', log.time) * 1000)::bigint), 'utf8')), 'hex'), 32)::uuid
  offset 0)`;

/** The feedbacks that these reviewers' votes are made of, oldest first. A voided one takes no place there. */
export async function inVotes(tx: Db, pairs: Pair[], scales: TagScale[]): Promise<FeedbackLog[]> {
  if (pairs.length === 0) return [];
  const votes = sql`
    select to_json(f) as row from unnest(${pairColumns(pairs)}) n(agent, reviewer), unnest(${columnOf(scales, "tag", "text")}) tag, lateral (
      select * from ${appliedLog} log where agent_key = n.agent and address = n.reviewer and facts ->> 'tag1' = tag and rating is not null
        and not ${IS_VOID}
      order by sequence desc limit ${IN_VOTE}) f
    order by f.sequence`;
  return (await readRows(tx, appliedLog, votes)) as FeedbackLog[];
}

export const pairIdOf = ({ agentKey, address }: Pair): string => agentKey + address;

export function distinctPairs<Named extends Pair>(pairs: Named[]): Named[] {
  return [...new Map(pairs.map((pair) => [pairIdOf(pair), pair])).values()];
}
