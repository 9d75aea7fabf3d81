import { and, desc, eq, ne, type SQL, sql } from "drizzle-orm";
import { type Address, isAddressEqual } from "viem";
import { didHash, walletOfDid } from "../../../sdk/src/agent-id.ts";
import { type AgentRow, chainEvent, chainWrite, notOnChain, type Relayer, type WriteRow } from "../../chain/index.ts";
import { batched, brief, type Caller, type Db, keyOf, lockUntilCommit, prepared, Problem } from "../../core/index.ts";
import { agentClaim, heldName } from "./tables.ts";

export interface Name {
  kind: "agent" | "operator";
  did: string;
  generation: number;
}

/** The account that a name is kept for, and whether the chain has confirmed that. */
async function findHeldName(
  db: Db,
  deployment: string,
  name: Name,
): Promise<{ accountId: string; isMined: boolean } | undefined> {
  const isMined = eq(chainWrite.status, "mined").mapWith(Boolean);
  const [claim] = await db
    .select({ accountId: heldName.accountId, isMined })
    .from(heldName)
    .innerJoin(chainWrite, and(eq(chainWrite.id, heldName.writeId), ne(chainWrite.status, "failed")))
    .where(
      and(
        eq(heldName.deployment, deployment),
        eq(heldName.kind, name.kind),
        eq(heldName.didHash, didHash(name.did)),
        eq(heldName.generation, name.generation),
      ),
    )
    .orderBy(desc(isMined))
    .limit(1);
  return claim;
}

/** Keeps a name for an account, in the transaction that stores the write which gets it on chain. */
export async function holdName(tx: Db, write: WriteRow, accountId: string, name: Name): Promise<void> {
  await lockUntilCommit(tx, `claim ${name.kind} ${name.did}`);
  const claim = await findHeldName(tx, write.deployment, name);
  if (claim && claim.accountId !== accountId) throw nameTaken(name);
  if (claim?.isMined) return;
  const { kind, generation } = name;
  await tx.insert(heldName).values({
    deployment: write.deployment,
    kind,
    didHash: didHash(name.did),
    generation,
    accountId,
    writeId: write.id,
  });
}

function nameTaken({ kind, did }: Name): Problem {
  return kind === "agent"
    ? new Problem(409, "agent_already_registered", `${brief(did)} belongs to another account`)
    : new Problem(
        409,
        "operator_did_taken",
        `The operator DID ${brief(did)} belongs to another account. Use one of your own.`,
      );
}

/** Refuses unless the relayer controls the agent for this caller. The chain is asked, since the index may trail. */
export async function requireHeldAgent(db: Db, relayer: Relayer, caller: Caller, did: string): Promise<void> {
  const [deployment, { holder, generation }] = await Promise.all([
    relayer.chain.deploymentId(),
    relayer.chain.holdingOf("agent", did),
  ]);
  if (holder === null) throw notOnChain(did);
  if (!isAddressEqual(holder, relayer.address)) {
    throw new Problem(
      403,
      "signature_required",
      `${brief(did)} is controlled by the wallet ${holder}. That wallet must sign, or call the contract itself.`,
    );
  }
  if (caller.isAdmin) return;
  const claim = await findHeldName(db, deployment, { kind: "agent", did, generation });
  if (claim?.accountId !== caller.accountId)
    throw new Problem(404, "agent_not_held", `No agent ${brief(did)} is held for this account`);
}

export interface RelayedRegistration {
  accountId: string;
  askedAt: Date;
  /** The relayer then. Like the next, in lower case. */
  sender: Address;
  firstController: Address;
}

const registrationsQuery = prepared((db) =>
  db
    .select({
      didHash: heldName.didHash,
      sequence: chainEvent.sequence,
      accountId: heldName.accountId,
      askedAt: chainWrite.createdAt,
      sender: sql<Address>`lower(${chainWrite.sender})`,
      firstController: sql<Address>`lower(${chainEvent.args} ->> 'controller')`,
    })
    .from(heldName)
    .innerJoin(chainWrite, eq(chainWrite.id, heldName.writeId))
    .innerJoin(
      chainEvent,
      sql`${chainEvent.sequence} = any(${sql.placeholder("sequences")}) and ${chainEvent.transactionHash} = any(${chainWrite.attempts})`,
    )
    .where(and(sql`${heldName.didHash} = any(${sql.placeholder("hashes")})`, eq(heldName.kind, "agent")))
    .prepare("relayed_registrations"),
);

/** Who had the relayer register this very record, if anyone did. */
export const registrationBy: (
  db: Db,
  record: Pick<AgentRow, "id" | "seniority">,
) => Promise<RelayedRegistration | undefined> = batched(async (db, records) => {
  // AgentClaimed is the log after AgentRegistered.
  const sequences = records.map(({ seniority }) => 1 - seniority);
  const rows = await registrationsQuery(db).execute({ sequences, hashes: records.map(({ id }) => id) });
  return records.map(({ id }, index) => rows.find((row) => row.didHash === id && row.sequence === sequences[index]));
});

/** Whether a relayer with this address ever sent a registration of the DID with this hash. */
export function wasRelayedBy(address: SQL, hash: SQL): SQL<boolean> {
  return sql`exists (select from ${heldName} held join ${chainWrite} sent on sent.id = held.write_id
    where held.did_hash = ${hash} and lower(sent.sender) = lower(${address}) offset 0)`;
}

/** Gives the step that keeps a registration's DIDs for the caller, or refuses it, as its write is stored. */
export async function namesToHold(
  relayer: Relayer,
  caller: Caller,
  { agentDid, operatorDid, controller }: { agentDid: string; operatorDid: string; controller: Address },
): Promise<(tx: Db, write: WriteRow) => Promise<void>> {
  const isRelayer = (address: Address | null): boolean => address !== null && isAddressEqual(address, relayer.address);
  const wanted: Omit<Name, "generation">[] = [{ kind: "agent", did: agentDid }];
  if (isRelayer(controller) && walletOfDid(operatorDid) === undefined)
    wanted.push({ kind: "operator", did: operatorDid });
  const names = await Promise.all(
    wanted.map(async (name) => ({ ...name, ...(await relayer.chain.holdingOf(name.kind, name.did)) })),
  );

  return async (tx, write) => {
    for (const name of names) {
      // Held for an account that this database does not know of, so only the admin may give it out.
      if (isRelayer(name.holder) && !caller.isAdmin && !(await findHeldName(tx, write.deployment, name)))
        throw nameTaken(name);
      if (name.kind === "agent" && !caller.isAdmin) await refuseOthersProfile(tx, caller, name, controller);
      await holdName(tx, write, caller.accountId, name);
    }
  };
}

/** The record would not count toward the agent, but would keep its owner from registering it. */
async function refuseOthersProfile(
  tx: Db,
  caller: Caller,
  name: Name & { holder: Address | null },
  controller: Address,
): Promise<void> {
  const [claim] = await tx
    .select()
    .from(agentClaim)
    .where(eq(agentClaim.agentKey, keyOf(name.did)));
  if (!claim || claim.accountId === caller.accountId) return;
  // The contract checks these wallets' signatures, and anyone may pay the gas.
  if (walletOfDid(name.did) !== undefined || claim.wallet === controller.toLowerCase()) return;
  // The curator has kept the DID for this controller. If that is the relayer, `holdName` checks for which account.
  if (name.holder !== null && isAddressEqual(name.holder, controller)) return;
  throw new Problem(
    409,
    "agent_id_taken",
    `${brief(name.did)} has a profile of another account. If the DID is yours, claim its profile first, with proof.`,
  );
}
