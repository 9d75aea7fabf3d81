// Who is on an agent's own side: all who are or were its owner or controller, and their other agents.
import { sql, type SQL } from "drizzle-orm";
import type { Address } from "viem";
import { impartialAccounts } from "../../accounts/index.ts";
import {
  anyOf,
  arrayOf,
  brief,
  type Caller,
  type Db,
  executeOften,
  insertion,
  keyOf,
  pipelined,
  Problem,
  relationOf,
} from "../../core/index.ts";
import { type Attribution, countsInFull, type LinkableRecord } from "./chain-link.ts";
import { registrationBy } from "./held-names.ts";
import { holderKeyOf } from "./spellings.ts";
import { type AgentClaim, agentClaim, type SideMember, sideMember } from "./tables.ts";

export interface Sides {
  /** The keys of the accounts and wallets on an agent's side. */
  membersOf(agentId: string): string[];
  isOwnSide(sourceId: string, agentId: string): boolean;
}

/** Looks up the sides of these agents and sources. All spellings of one key or wallet are on one side. */
export async function sidesOf(db: Db, ids: Iterable<string>): Promise<Sides> {
  const selves = new Map([...new Set(ids)].map((id) => [id, holderKeyOf(id) ?? keyOf(id)]));
  const keys = arrayOf([...selves.keys()].map(keyOf), "uuid");
  const membersAt = (subject: SQL): SQL =>
    sql`lateral (select member_key, is_owner from ${sideMember} where subject_key = ${subject} offset 0)`;
  // An account that has proven a wallet is on that wallet's sides too. A claim is read as well, since a replica of an
  // older release notes no members.
  const reading = executeOften<{ key: string; member: string | null; accountId: string; isOwner: boolean }>(
    db,
    sql`
    with direct as (select key, m.* from unnest(${keys}) key, ${membersAt(sql`key`)} m),
    near as (select * from direct union all select *, true from unnest(${keys}, ${arrayOf([...selves.values()], "uuid")}) s(key, self) where key <> self)
    select key, member_key as member, null as "accountId", is_owner as "isOwner" from direct
    union all select key, m.member_key, null, m.is_owner and near.is_owner from near, ${membersAt(sql`near.member_key`)} m
    union all select key, null, claim.account_id, true from unnest(${keys}) key,
      lateral (select account_id from ${agentClaim} where agent_key = key offset 0) claim`,
  );
  const [rows, impartial] = await pipelined([reading, impartialAccounts(db, null)]);
  const exempt = new Set([...impartial].map(keyOf));
  const members = rows
    .map(({ key, member, accountId, isOwner }) => ({ key, member: member ?? keyOf(accountId), isOwner }))
    .filter(({ member }) => !exempt.has(member));
  const byKey = Map.groupBy(members, ({ key }) => key);
  const keyById = new Map([...selves.keys()].map((id) => [id, byKey.size > 0 ? keyOf(id) : ""]));
  const rowsOf = (id: string): typeof members => byKey.get(keyById.get(id) ?? "") ?? [];
  const membersOf = (id: string): string[] => [...new Set(rowsOf(id).map(({ member }) => member))].sort();
  return {
    membersOf,
    isOwnSide(sourceId, agentId) {
      const isOnSide = (key: string | undefined): boolean =>
        key === selves.get(agentId) || rowsOf(agentId).some(({ member }) => member === key);
      if (impartial.has(sourceId)) return false;
      return (
        isOnSide(selves.get(sourceId)) || rowsOf(sourceId).some(({ member, isOwner }) => isOwner && isOnSide(member))
      );
    },
  };
}

/** The chain's logs do not say which account asked for an action to be recorded, so the own side's are refused. */
export async function requireOthersAgents(db: Db, { accountId }: Caller, dids: string[]): Promise<void> {
  const sides = await sidesOf(db, [accountId, ...dids]);
  const own = dids.find((did) => sides.isOwnSide(accountId, did));
  if (own) throw new Problem(403, "own_agent", `A reporter cannot report on its own agents, and ${brief(own)} is one`);
}

/** @param members Account ids, and wallets in lower case. */
export function sideRows(agentId: string, members: (string | null | undefined)[], isOwner: boolean): SideMember[] {
  return members.flatMap((member) => (member ? { subjectKey: keyOf(agentId), memberKey: keyOf(member), isOwner } : []));
}

/** A claim puts its account and wallet on the agent's side, and the account on the side of what it has proven. */
export function sideOfClaim({ agentId, accountId, wallet, proof }: AgentClaim): SideMember[] {
  const proven = [wallet && keyOf(wallet), proof === "holder" ? holderKeyOf(agentId) : null];
  return [
    ...sideRows(agentId, [accountId, wallet], true),
    ...proven.flatMap((subjectKey) => (subjectKey ? { subjectKey, memberKey: keyOf(accountId), isOwner: true } : [])),
  ];
}

/** All of a record's controllers, and the account that had it registered. The relayer only holds agents for others. */
export async function sideOfRecord(
  db: Db,
  record: LinkableRecord & { did: string; formerControllers: Address[] },
  attribution: Attribution,
): Promise<SideMember[]> {
  const relayed = await registrationBy(db, record);
  const wallets = [record.controller, ...record.formerControllers].map((wallet) => wallet.toLowerCase());
  const isOwner = countsInFull(attribution);
  return [
    ...sideRows(
      record.did,
      wallets.filter((wallet) => wallet !== relayed?.sender),
      isOwner,
    ),
    // Anyone may pay the gas for a wallet's own registration.
    ...sideRows(record.did, [relayed?.accountId], isOwner && relayed?.sender === relayed?.firstController),
  ];
}

/** The keys of the subjects whose side these rows would add to. */
export async function sidesToGrow(db: Db, rows: SideMember[]): Promise<string[]> {
  const fresh = await db.execute<{ key: string }>(sql`
    select distinct subject_key as key from ${relationOf(sideMember, rows)} n where not exists (
      select from ${sideMember} where subject_key = n.subject_key and member_key = n.member_key and is_owner >= n.is_owner)`);
  return fresh.rows.map(({ key }) => key);
}

/** Gives the keys of the subjects whose side has grown. The agents' tallies must be locked first. */
export async function joinSides(tx: Db, rows: SideMember[]): Promise<string[]> {
  if (rows.length === 0) return [];
  const ownersLast = rows.toSorted((a, b) => Number(a.isOwner) - Number(b.isOwner));
  const distinct = new Map(ownersLast.map((row) => [row.subjectKey + row.memberKey, row]));
  const grown = await tx.execute<{ key: string }>(sql`
    ${insertion(sideMember, [...distinct.values()])} order by 1, 2 on conflict (subject_key, member_key)
    do update set is_owner = true where excluded.is_owner and not side_member.is_owner returning subject_key as key`);
  return [...new Set(grown.rows.map(({ key }) => key))];
}

/** For what a reorg has undone. */
export async function leaveSides(tx: Db, rows: SideMember[]): Promise<void> {
  if (rows.length === 0) return;
  await tx.execute(sql`
    delete from ${sideMember} where (subject_key, member_key) in (select subject_key, member_key from ${relationOf(sideMember, rows)})`);
}

/** For ids that a squatter has lost. It stays on their side, but what they say is no longer its word. */
export async function disown(tx: Db, agentKeys: string[]): Promise<void> {
  await tx
    .update(sideMember)
    .set({ isOwner: false })
    .where(sql`${sideMember.subjectKey} = ${anyOf(agentKeys)}`);
}

/** A query for the keys of the subjects that have one of these on their side. */
export function subjectsWith(memberKeys: string[]): SQL {
  return sql`select subject_key from ${sideMember} where member_key = ${anyOf(memberKeys)}`;
}
