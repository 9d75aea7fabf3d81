import { and, asc, eq, inArray, sql, type SQL } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { erc8004AgentId, erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { agentClaim, joinSides, leaveSides, sideRows, tokenHolding } from "../../agents/index.ts";
import {
  type Announce,
  anyOf,
  arrayOf,
  type Db,
  insertion,
  keyOf,
  planForFewRows,
  sha256,
  upsertion,
} from "../../core/index.ts";
import { agentTally, followSides, type Standings, TallyEdit } from "../../trust/index.ts";
import { counted, isFeedbackLog, type Move, type Rules, uncounted } from "./feedback-log.ts";
import type { Files } from "./files.ts";
import { doubtedBy, followFeedback } from "./follow-feedback.ts";
import { type Identity, identityOf } from "./identity.ts";
import type { FileListings } from "./listing.ts";
import { admitReviewers } from "./reviewers.ts";
import { review } from "./reviews/tables.ts";
import { appliedLog, type AppliedLog, type NewLog, tokenAgent, type TokenAgent } from "./tables.ts";
import type { TagScale } from "./tags.ts";

type Token = Pick<AppliedLog, "agentKey" | "tokenId">;

/** To be raised when the same logs and scales come to other evidence or counts, so that every agent is rescaled. */
const RULES_VERSION = 2;

export interface MirrorOptions {
  chainId: number;
  scales: TagScale[];
  files: Files;
  listings: FileListings;
  standings: Standings;
  announce: Announce;
}

interface LogCounts extends Token, Pick<TokenAgent, "sequence" | "feedbackCount" | "revokedCount"> {
  firstAtMs: number;
}

const partOf = ({ isFeedback }: NewLog): "said" | "owned" => (isFeedback ? "said" : "owned");
const among = (column: PgColumn, keys: string[]): SQL => sql`${column} = ${anyOf(keys)}`;

/** Keeps the logs, and the agents, evidence and listings that follow from them. Its callers hold the weights' lock. */
export class Mirror {
  readonly scalesHash: string;
  readonly #options: MirrorOptions;

  constructor(options: MirrorOptions) {
    this.#options = options;
    this.scalesHash = sha256(JSON.stringify([RULES_VERSION, options.scales])).slice(0, 16);
  }

  /** @param logs In the chain's order, and later than all that are stored. */
  async append(tx: Db, logs: NewLog[], now: Date): Promise<void> {
    const { said = [], owned = [] } = Object.groupBy(logs.map(uncounted), partOf);
    await tx.execute(insertion(appliedLog, owned));
    await this.#apply(tx, logs, logs, now, async (rules) => {
      const rows = said.map((log) => (isFeedbackLog(log) ? counted(log, false, rules) : log));
      await tx.execute(insertion(appliedLog, rows));
      return rows.filter(isFeedbackLog).map((after) => ({ after }));
    });
  }

  /** @param logs The newest that are stored. */
  async takeBack(tx: Db, logs: NewLog[], now: Date): Promise<void> {
    const { said = [], owned = [] } = Object.groupBy(logs, partOf);
    const remove = (some: NewLog[]): Promise<AppliedLog[]> => {
      const sequences = some.map(({ sequence }) => sequence);
      return tx
        .delete(appliedLog)
        .where(and(eq(appliedLog.chainId, this.#options.chainId), inArray(appliedLog.sequence, sequences)))
        .returning();
    };
    await remove(owned);
    await this.#apply(tx, logs, logs, now, async () =>
      (await remove(said)).filter(isFeedbackLog).map((before) => ({ before })),
    );
  }

  /** For agents whose `scales` are not {@link scalesHash}. */
  rescale(tx: Db, tokens: Token[], now: Date): Promise<void> {
    return this.#apply(tx, tokens, [], now, () => Promise.resolve([]));
  }

  /** @param moveFeedback Stores or deletes those of the logs that are the Reputation registry's. */
  async #apply(
    tx: Db,
    tokens: Token[],
    logs: NewLog[],
    now: Date,
    moveFeedback: (rules: Rules) => Promise<Move[]>,
  ): Promise<void> {
    const { chainId, scales, standings, announce } = this.#options;
    await planForFewRows(tx);
    const agentIds = tokens.map(({ tokenId }) => erc8004AgentId(chainId, tokenId));
    const edit = await TallyEdit.open(tx, agentIds, now);
    const keys = edit.tallies.map(({ key }) => key);
    const identityLogs = Map.groupBy(
      await tx
        .select()
        .from(appliedLog)
        .where(and(among(appliedLog.agentKey, keys), eq(appliedLog.isFeedback, false)))
        .orderBy(asc(appliedLog.sequence)),
      ({ agentKey }) => agentKey,
    );
    const identities = new Map(keys.map((key) => [key, identityOf(identityLogs.get(key) ?? [])]));
    const stored = new Map(
      (await tx.select().from(tokenAgent).where(among(tokenAgent.agentKey, keys))).map((row) => [row.agentKey, row]),
    );
    const outdated = [...stored.values()]
      .filter((agent) => agent.scales !== this.scalesHash)
      .map((agent) => agent.agentKey);
    const rules = { scales, identityOf: (key: string) => identities.get(key) as Identity };
    for (const tally of edit.tallies) {
      const { owner } = rules.identityOf(tally.key);
      tally.ownerKey = owner ? keyOf(erc8004ReviewerId(chainId, owner)) : null;
    }
    const reviewers = logs.flatMap(({ isFeedback, address }) => (isFeedback && address ? address : []));
    await admitReviewers(tx, chainId, reviewers, now);
    await followOwners(edit, logs, rules);
    const doubted = { ...doubtedBy(logs, stored, rules), agentKeys: outdated };
    const added = await followFeedback(edit, rules, { logs, doubted, move: () => moveFeedback(rules) });
    await standings.reassess(edit, { added });
    await edit.save(announce);

    const agents = new Map<string, TokenAgent>();
    for (const { firstAtMs, ...counts } of await countLogs(tx, keys)) {
      const { insiders, sides, ...identity } = rules.identityOf(counts.agentKey);
      const before = stored.get(counts.agentKey);
      const file =
        before?.uri === identity.uri
          ? before
          : await this.#options.files.stateOf(identity.uri, { ...counts, chainId }, now);
      const updatedAt = identityLogs.get(counts.agentKey)?.at(-1)?.time ?? new Date(firstAtMs);
      agents.set(counts.agentKey, { ...file, ...identity, ...counts, chainId, updatedAt, scales: this.scalesHash });
    }
    for (const table of [tokenAgent, tokenHolding])
      await tx.execute(upsertion(table, ["agentKey"], [...agents.values()]));
    const gone = keys.filter((key) => !agents.has(key));
    const renewed = logs.flatMap(({ isFeedback, agentKey }) => (isFeedback ? [] : agentKey));
    const relisted = [...renewed, ...outdated, ...gone].map((key) => [key, agents.get(key)] as const);
    await this.#options.listings.relist(tx, new Map(relisted));
    if (gone.length > 0) await forget(tx, gone);
  }
}

/** All who have ever held a token are on its side. Those that a log names and who are not, a reorg has undone. */
async function followOwners(edit: TallyEdit, logs: NewLog[], { identityOf }: Rules): Promise<void> {
  const undone = logs.flatMap(({ agentKey, isFeedback, address }) =>
    isFeedback || identityOf(agentKey).insiders.has(address) ? [] : sideRows(edit.tally(agentKey).id, [address], true),
  );
  await leaveSides(edit.tx, undone);
  const holders = edit.tallies.flatMap(({ key, id }) => sideRows(id, [...identityOf(key).insiders], true));
  if ((await joinSides(edit.tx, holders)).length + undone.length > 0) await followSides(edit);
}

/** Leaves out the agents that have no log. */
async function countLogs(tx: Db, keys: string[]): Promise<LogCounts[]> {
  const first = (isFeedback: boolean): SQL => sql`(
    select token_id, sequence, time from ${appliedLog} where agent_key = a.key and is_feedback = ${isFeedback} order by sequence limit 1)`;
  const { rows } = await tx.execute<LogCounts & Record<string, unknown>>(sql`
    select key as "agentKey", token_id as "tokenId", sequence, round(date_part('epoch', time) * 1000) as "firstAtMs", counts.*
    from unnest(${arrayOf(keys, "uuid")}) a(key),
      lateral (${first(false)} union all ${first(true)} order by sequence limit 1) first,
      lateral (
        select coalesce(sum(count), 0)::int as "feedbackCount", coalesce(sum(count - standing), 0)::int as "revokedCount"
        from ${review} where agent_key = a.key) counts`);
  return rows;
}

/** For agents whose every log a reorg has undone. One that is known in some other way keeps its tally. */
async function forget(tx: Db, keys: string[]): Promise<void> {
  await tx.delete(tokenAgent).where(among(tokenAgent.agentKey, keys));
  await tx.delete(tokenHolding).where(among(tokenHolding.agentKey, keys));
  const isClaimed = sql`exists (select from ${agentClaim} where agent_key = ${agentTally.key})`;
  await tx
    .delete(agentTally)
    .where(and(among(agentTally.key, keys), sql`count = 0 and not is_banned and not ${isClaimed}`));
}
