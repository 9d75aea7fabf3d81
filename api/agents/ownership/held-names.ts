import { and, desc, eq, inArray, ne } from "drizzle-orm";
import { isAddressEqual } from "viem";
import { didHash } from "../../../sdk/src/agent-id.ts";
import { type Db, lockUntilCommit } from "../../core/database/database.ts";
import type { Caller } from "../../core/http/caller.ts";
import { brief, Problem } from "../../core/http/problem.ts";
import { agentNotFound } from "../../registry/records/record.ts";
import type { Relayer } from "../../chain/relayer/relayer.ts";
import { chainWrite, type WriteRow } from "../../chain/relayer/tables.ts";
import { nameClaim } from "../../registry/lifecycle/tables.ts";

export interface Name {
  kind: "agent" | "operator";
  did: string;
  generation: number;
}

/** The account that a name is kept for, and whether the chain has confirmed that. */
export async function claimOn(
  db: Db,
  deployment: string,
  name: Name,
): Promise<{ accountId: string; isMined: boolean } | undefined> {
  const isMined = eq(chainWrite.status, "mined").mapWith(Boolean);
  const [claim] = await db
    .select({ accountId: nameClaim.accountId, isMined })
    .from(nameClaim)
    .innerJoin(chainWrite, and(eq(chainWrite.id, nameClaim.writeId), ne(chainWrite.status, "failed")))
    .where(
      and(
        eq(nameClaim.deployment, deployment),
        eq(nameClaim.kind, name.kind),
        eq(nameClaim.didHash, didHash(name.did)),
        eq(nameClaim.generation, name.generation),
      ),
    )
    .orderBy(desc(isMined))
    .limit(1);
  return claim;
}

/** Keeps a name for an account, in the transaction that stores the write which gets it on chain. */
export async function claimName(tx: Db, write: WriteRow, accountId: string, name: Name): Promise<void> {
  await lockUntilCommit(tx, `claim ${name.kind} ${name.did}`);
  const claim = await claimOn(tx, write.deployment, name);
  if (claim && claim.accountId !== accountId) throw nameTaken(name);
  if (claim?.isMined) return;
  const { kind, generation } = name;
  await tx.insert(nameClaim).values({
    deployment: write.deployment,
    kind,
    didHash: didHash(name.did),
    generation,
    accountId,
    writeId: write.id,
  });
}

export function nameTaken({ kind, did }: Name): Problem {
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
  if (holder === null) throw agentNotFound(did);
  if (!isAddressEqual(holder, relayer.address)) {
    throw new Problem(
      403,
      "signature_required",
      `${brief(did)} is controlled by the wallet ${holder}. That wallet must sign, or call the contract itself.`,
    );
  }
  if (caller.isAdmin) return;
  const claim = await claimOn(db, deployment, { kind: "agent", did, generation });
  if (claim?.accountId !== caller.accountId)
    throw new Problem(404, "agent_not_held", `No agent ${brief(did)} is held for this account`);
}

/** Refuses a reporter's word on an agent that it registered, also after it has handed that agent to a wallet. */
export async function requireOthersAgents(db: Db, relayer: Relayer, caller: Caller, dids: string[]): Promise<void> {
  if (caller.isAdmin) return;
  const [own] = await db
    .select({ didHash: nameClaim.didHash })
    .from(nameClaim)
    .innerJoin(chainWrite, and(eq(chainWrite.id, nameClaim.writeId), ne(chainWrite.status, "failed")))
    .where(
      and(
        eq(nameClaim.deployment, await relayer.chain.deploymentId()),
        eq(nameClaim.kind, "agent"),
        eq(nameClaim.accountId, caller.accountId),
        inArray(nameClaim.didHash, dids.map(didHash)),
      ),
    )
    .limit(1);
  const did = own && dids.find((candidate) => didHash(candidate) === own.didHash);
  if (did) throw new Problem(403, "own_agent", `A reporter cannot report on its own agents, and ${brief(did)} is one`);
}
