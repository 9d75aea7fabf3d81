import { sql } from "drizzle-orm";
import { EventQuota } from "../../accounts/index.ts";
import {
  type Announce,
  arrayOf,
  type Caller,
  type Db,
  executeOften,
  executeTogether,
  fromJson,
  insertion,
  keyOf,
  lockUntilCommit,
  newId,
  type Notice,
  only,
  Problem,
  upsertion,
} from "../../core/index.ts";
import { compositeOf, NO_CONDUCT, type Result, withResult } from "./composite.ts";
import { type Facts, factsOfAll } from "./facts.ts";
import type { Notary } from "./notary.ts";
import { type Receipt, receipt, type ReceiptChain, receiptChain } from "./tables.ts";
import { reassess } from "./tiers.ts";

export interface Deed {
  caller: Caller;
  agentId: string;
  action: string;
  result: Result;
  now: Date;
}

/** Takes one account's deeds. */
export async function writeReceipts(
  tx: Db,
  notary: Notary,
  announce: Announce,
  deeds: Deed[],
): Promise<(Receipt | Problem)[]> {
  const { caller, now } = only(deeds.slice(-1));
  const { accountId } = caller;
  const quota = await EventQuota.lock(
    tx,
    caller,
    deeds.map(({ agentId }) => agentId),
    now,
  );
  // The quota's lock is one month's, and a chain that does not exist yet has no row to lock.
  await lockUntilCommit(tx, `receipts of ${accountId}`);
  const keys = [...new Set(deeds.map(({ agentId }) => keyOf(agentId)))];
  const rows = await executeOften<{ row: Record<string, unknown> }>(
    tx,
    sql`
    select to_json(t) as row from ${receiptChain} t where account_id = ${accountId} and agent_key = any(${arrayOf(keys, "uuid")})
    order by agent_key for update`,
  );
  const stored = rows.map(({ row }) => fromJson(receiptChain, row));
  const facts = await factsOfAll(
    tx,
    keys.map((agentKey) => ({ accountId, agentKey })),
  );
  const newest = await newestReceipts(tx, accountId, keys);

  const changed = new Map<string, ReceiptChain>();
  const notices: Notice[] = [];
  const outcomes = deeds.map(({ agentId, action, result }) => {
    const refusal = quota.take([agentId]);
    if (refusal) return refusal;
    const agentKey = keyOf(agentId);
    const known = facts[keys.indexOf(agentKey)] as Facts;
    const end =
      changed.get(agentKey) ??
      stored.find((row) => row.agentKey === agentKey) ??
      newChain(notary, { accountId, agentKey, agentId }, known, now);
    changed.set(agentKey, end);
    // An end that was removed or set back would give a place twice. The chain goes on, with its seal left broken.
    const last = newest.find((row) => row.agentKey === agentKey);
    if (last && last.sequence > end.receipts)
      Object.assign(end, { receipts: last.sequence, lastHash: last.receiptHash, seal: "" });

    const signed = notary.sign(agentId, {
      accountId,
      agentKey,
      sequence: end.receipts + 1,
      id: newId("rcp"),
      action,
      result,
      timestamp: now,
      previousHash: end.lastHash,
    });
    // Sealing an end that was tampered with would make the tampering good.
    const isIntact = notary.isIntact(end);
    Object.assign(end, withResult(end, result), { lastHash: signed.receiptHash });
    if (isIntact) end.seal = notary.sealOf(end);
    notices.push(...reassess(end, known, now));
    return signed;
  });
  if (changed.size === 0) return outcomes;

  const receipts = outcomes.filter((outcome): outcome is Receipt => !(outcome instanceof Problem));
  await executeTogether(tx, [
    ...quota.statements(),
    insertion(receipt, receipts),
    upsertion(receiptChain, ["accountId", "agentKey"], [...changed.values()]),
  ]);
  await announce(tx, notices, now);
  return outcomes;
}

async function newestReceipts(
  tx: Db,
  accountId: string,
  keys: string[],
): Promise<Pick<Receipt, "agentKey" | "sequence" | "receiptHash">[]> {
  return executeOften(
    tx,
    sql`
    select agent as "agentKey", sequence, receipt_hash as "receiptHash" from unnest(${arrayOf(keys, "uuid")}) agent, lateral (
      select * from ${receipt} where account_id = ${accountId} and agent_key = agent order by sequence desc limit 1) newest`,
  );
}

function newChain(
  notary: Notary,
  of: Pick<ReceiptChain, "accountId" | "agentKey" | "agentId">,
  facts: Facts,
  now: Date,
): ReceiptChain {
  const { compositeScore: composite, tier } = compositeOf(NO_CONDUCT, facts, facts.settings, now);
  const end = { ...of, ...NO_CONDUCT, lastHash: null, composite, tier, dueAt: null };
  return { ...end, seal: notary.sealOf(end) };
}
