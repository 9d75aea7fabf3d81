import { and, asc, eq, type SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import type { Address } from "viem";
import { erc8004AgentId, erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { agentClaim, tokenHolding } from "../../agents/index.ts";
import { type Announce, arrayOf, type Db, keyOf, sha256, upsertion } from "../../core/index.ts";
import { agentTally, type Standings, TallyEdit } from "../../trust/index.ts";
import { type Pair, syncEvidence } from "./evidence.ts";
import type { Files } from "./files.ts";
import { type Identity, identityOf } from "./identity.ts";
import type { FileListings } from "./listing.ts";
import { type AppliedLog, appliedLog, type TokenAgent, tokenAgent } from "./tables.ts";
import type { TagScale } from "./tags.ts";

/** A log that came or went. With `isFeedback` false, all of the agent is looked at again. */
export type Change = Pick<AppliedLog, "agentKey" | "tokenId" | "isFeedback" | "address">;

export interface MirrorOptions {
  chainId: number;
  scales: TagScale[];
  files: Files;
  listings: FileListings;
  standings: Standings;
  announce: Announce;
}

interface LogCounts extends Pick<TokenAgent, "agentKey" | "tokenId" | "sequence" | "feedbackCount" | "revokedCount"> {
  firstAt: Date;
}

const among = (column: PgColumn, keys: string[]): SQL => sql`${column} = any(${arrayOf(keys, "uuid")})`;

/** Works out agents, their evidence and their listings from their applied logs. */
export class Mirror {
  readonly scalesHash: string;
  readonly #options: MirrorOptions;

  constructor(options: MirrorOptions) {
    this.#options = options;
    this.scalesHash = sha256(JSON.stringify(options.scales)).slice(0, 16);
  }

  /** The caller holds the weights' lock, and has already stored or deleted the logs. */
  async apply(tx: Db, changes: Change[], now: Date): Promise<void> {
    const { chainId, scales, standings, announce } = this.#options;
    const edit = await TallyEdit.open(
      tx,
      changes.map(({ tokenId }) => erc8004AgentId(chainId, tokenId)),
      now,
    );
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
    const renewed = new Set([
      ...changes.filter(({ isFeedback }) => !isFeedback).map(({ agentKey }) => agentKey),
      ...keys.filter((key) => stored.get(key)?.scales !== this.scalesHash),
    ]);

    for (const tally of edit.tallies) {
      const owner = identities.get(tally.key)?.owner;
      tally.ownerKey = owner ? keyOf(erc8004ReviewerId(chainId, owner)) : null;
    }
    const added = await syncEvidence(edit, chainId, await pairsOf(tx, changes, [...renewed], identities), scales);

    await standings.reassess(edit, { added });
    await edit.save(announce);

    const agents = new Map<string, TokenAgent>();
    for (const { firstAt, ...counts } of await countLogs(tx, keys)) {
      const { insiders, ...identity } = identities.get(counts.agentKey) as Identity;
      const before = stored.get(counts.agentKey);
      const file = before?.uri === identity.uri ? before : await this.#options.files.stateOf(identity.uri, now);
      const updatedAt = identityLogs.get(counts.agentKey)?.at(-1)?.time ?? firstAt;
      agents.set(counts.agentKey, { ...file, ...identity, ...counts, chainId, updatedAt, scales: this.scalesHash });
    }
    await this.#save(tx, [...agents.values()], stored);
    const gone = keys.filter((key) => !agents.has(key));
    for (const key of new Set([...renewed, ...gone])) await this.#options.listings.relist(tx, key, agents.get(key));
    if (gone.length > 0) await forget(tx, gone);
  }

  async #save(tx: Db, agents: TokenAgent[], stored: Map<string, TokenAgent>): Promise<void> {
    await tx.execute(upsertion(tokenAgent, ["agentKey"], agents));
    await tx.execute(upsertion(tokenHolding, ["agentKey"], agents));
    const unread = agents.filter(({ agentKey, uri, readAt }) => readAt === null && stored.get(agentKey)?.uri !== uri);
    await this.#options.files.fetchLater(
      tx,
      unread.map(({ agentKey }) => agentKey),
    );
  }
}

/** The reviewers whose logs changed, and all reviewers of the agents that are looked at again. */
async function pairsOf(
  tx: Db,
  changes: Change[],
  renewed: string[],
  identities: Map<string, Identity>,
): Promise<Pair[]> {
  const ofRenewed = await tx
    .selectDistinct({ agentKey: appliedLog.agentKey, address: appliedLog.address })
    .from(appliedLog)
    .where(and(among(appliedLog.agentKey, renewed), appliedLog.isFeedback));
  const pairs = [...changes.filter(({ isFeedback }) => isFeedback), ...ofRenewed]
    .filter(({ address }) => address !== null)
    .map(({ agentKey, address }) => ({
      agentKey,
      reviewer: address as Address,
      identity: identities.get(agentKey) as Identity,
    }));
  return [...new Map(pairs.map((pair) => [pair.agentKey + pair.reviewer, pair])).values()];
}

function countLogs(tx: Db, keys: string[]): Promise<LogCounts[]> {
  const named = (name: string): SQL<number> =>
    sql`count(*) filter (where ${appliedLog.facts} ->> 'name' = ${name})`.mapWith(Number);
  return tx
    .select({
      agentKey: appliedLog.agentKey,
      tokenId: appliedLog.tokenId,
      sequence: sql<number>`min(${appliedLog.sequence})`,
      firstAt: sql`min(${appliedLog.time})`.mapWith(appliedLog.time),
      feedbackCount: named("NewFeedback"),
      revokedCount: named("FeedbackRevoked"),
    })
    .from(appliedLog)
    .where(among(appliedLog.agentKey, keys))
    .groupBy(appliedLog.agentKey, appliedLog.tokenId);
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
