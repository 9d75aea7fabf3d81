import type { Address } from "viem";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { claimMessage } from "../../../sdk/src/claim.ts";
import { awaitIndex, type Chain, type ChainRecord, findChainRecord, indexNotReady } from "../../chain/index.ts";
import { brief, type Caller, type Db, invalidField, Problem } from "../../core/index.ts";
import type { ClaimProof } from "../profiles/schemas.ts";
import { isSuperseded } from "./chain-link.ts";
import { registrationBy } from "./held-names.ts";
import { type Holder, holderNamedBy, proofChecker } from "./holder-proof.ts";
import type { Reputation } from "./reputation.ts";
import type { AgentClaim } from "./tables.ts";

const SUGGESTED_LIFE_SECONDS = 600;

/** What a caller has shown of its right to an id. */
export interface Showing {
  agentId: string;
  record: ChainRecord | undefined;
  /** Whoever the id itself names. */
  named: Holder | undefined;
  isHolder: boolean;
  isController: boolean;
  /** The wallet that signed, if one did. */
  wallet: Address | null;
  /** No later than this, the record was registered. */
  registeredBy: Date | undefined;
}

/** Whom to ask about a right to an id. */
export interface Witnesses {
  chain: Chain;
  reputation: Reputation;
}

/** An agent under an account's id would speak with that account's weight. */
export function refuseAccountId(agentId: string): void {
  if (agentId.startsWith("acct_")) throw invalidField("agentId", "Ids that start with acct_ are those of accounts");
}

/** Asks the chain and checks signatures, which is best done before any lock is taken. */
export async function examine(
  db: Db,
  { chain, reputation }: Witnesses,
  caller: Caller,
  agentId: string,
  proof: ClaimProof | undefined,
  now: Date,
): Promise<Showing> {
  refuseAccountId(agentId);
  // An index that trails would show a registered DID as free, or a former controller as the present one.
  if (isDid(agentId) && !(await awaitIndex(db, chain)).caughtUp) throw indexNotReady();
  const record = await findChainRecord(db, agentId);
  const named = holderNamedBy(agentId);
  const isSignedBy = proofChecker(chain, { accountId: caller.accountId, agentId }, proof, now);

  const controller = record?.controller.toLowerCase() as Address | undefined;
  const isHolder = named !== undefined && (await isSignedBy(named));
  const controllerSigned = controller !== undefined && (await isSignedBy({ wallet: controller }));
  if (proof && !isHolder && !controllerSigned) {
    throw new Problem(
      403,
      "proof_invalid",
      "proof: This is not the signature of the id's holder or controller, over this account, this id and this expiry",
    );
  }
  const relayed = record && (await registrationBy(db, record));
  const isHeld = relayed?.accountId === caller.accountId && relayed.sender === controller;
  const wallet = controllerSigned ? controller : isHolder && "wallet" in named ? named.wallet : null;
  return {
    agentId,
    record,
    named,
    isHolder,
    isController: controllerSigned || isHeld,
    wallet,
    registeredBy: relayed?.askedAt ?? (record && (await reputation.registeredBy(db, agentId, record, now))),
  };
}

/** Refuses unless the caller may have an id that is not already its own. */
export async function requireRight(
  db: Db,
  { reputation }: Witnesses,
  caller: Caller,
  showing: Showing,
  rival: AgentClaim | undefined,
  now: Date,
): Promise<void> {
  const { agentId, record, named, isHolder, isController } = showing;
  const isProven = record !== undefined && record.proof !== "claimed";
  // Once a proven DID is on chain its controller speaks for it, also after the wallet that it names has handed it over.
  if (isProven ? isController : isHolder) return;
  if (rival) {
    if (isController && isSuperseded(rival, record)) return;
    throw new Problem(
      409,
      "agent_id_taken",
      `${brief(agentId)} belongs to another account. Its proven controller, or the admin, can change that.`,
    );
  }
  if (caller.isAdmin) return;

  if (named && !isProven) {
    if ("unprovable" in named)
      throw approvalRequired(agentId, "names a kind of key or token whose holder cannot be checked here");
    throw proofRequired(
      caller,
      agentId,
      `names ${"wallet" in named ? `the wallet ${named.wallet}` : "a key"}, which must sign`,
      now,
    );
  }
  if (record && !isController)
    throw proofRequired(caller, agentId, `is on chain, and its controller ${record.controller} must sign`, now);
  // Registering on chain is free to anyone, so it gives a right only to what came after it.
  if (await reputation.existed(db, agentId, caller.accountId, showing.registeredBy))
    throw approvalRequired(agentId, "already has weight, or evidence from other sources");
}

function proofRequired({ accountId }: Caller, agentId: string, why: string, now: Date): Problem {
  const expiresAt = Math.floor(now.getTime() / 1000) + SUGGESTED_LIFE_SECONDS;
  const extensions = { message: claimMessage({ accountId, agentId, expiresAt }), expiresAt };
  return new Problem(
    403,
    "proof_required",
    `${brief(agentId)} ${why}. Send its signature over this problem's message as proof: {expiresAt, signature}.`,
    { extensions },
  );
}

function approvalRequired(agentId: string, why: string): Problem {
  return new Problem(403, "approval_required", `${brief(agentId)} ${why}, so claiming it needs the admin's approval`);
}
