import type { Address } from "viem";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { claimMessage } from "../../../sdk/src/claim.ts";
import { spellingFault } from "../../../sdk/src/spelling.ts";
import { awaitIndex, type Chain, type ChainRecord, findChainRecord, indexNotReady } from "../../chain/index.ts";
import { brief, type Caller, type Db, invalidField, Problem } from "../../core/index.ts";
import type { ClaimProof } from "../profiles/schemas.ts";
import { isSuperseded } from "./chain-link.ts";
import type { Assignment } from "./claims.ts";
import type { DidWebResolver } from "./did-web/document.ts";
import { registrationBy } from "./held-names.ts";
import { proofChecker } from "./holder-proof.ts";
import { type Holder, holderNamedBy, namesHolder } from "./holders.ts";
import type { Registration, Reputation } from "./reputation.ts";
import type { AgentClaim } from "./tables.ts";

const SUGGESTED_LIFE_SECONDS = 600;

/** What a caller has shown of its right to an id. */
export interface Showing {
  agentId: string;
  record: ChainRecord | undefined;
  /** Whoever the id itself names. */
  named: Holder | undefined;
  /** The key or wallet of a did:web's document that signed. */
  listed: Holder | undefined;
  isHolder: boolean;
  isController: boolean;
  /** The wallet that signed, if one did. */
  wallet: Address | null;
  registration: Registration | undefined;
}

/** Whom to ask about a right to an id. */
export interface Witnesses {
  chain: Chain | undefined;
  reputation: Reputation;
  didWeb: DidWebResolver;
}

/** An agent under an account's id would speak with that account's weight. */
export function refuseAccountId(agentId: string): void {
  if (agentId.startsWith("acct_")) throw invalidField("agentId", "Ids that start with acct_ are those of accounts");
}

/** Asks the chain and the domain and checks signatures, which is best done before any lock is taken. */
export async function examine(
  db: Db,
  { chain, reputation, didWeb }: Witnesses,
  caller: Caller,
  agentId: string,
  proof: ClaimProof | undefined,
  now: Date,
): Promise<Showing> {
  refuseAccountId(agentId);
  // An index that trails would show a registered DID as free, or a former controller as the present one.
  if (chain && isDid(agentId) && !(await awaitIndex(db, chain)).caughtUp) throw indexNotReady();
  const record = await findChainRecord(db, agentId);
  const named = holderNamedBy(agentId);
  const isSignedBy = proofChecker(chain, { accountId: caller.accountId, agentId }, proof, now);

  const controller = record?.controller.toLowerCase() as Address | undefined;
  const document = proof && agentId.startsWith("did:web:") ? await didWeb.resolve(agentId) : undefined;
  const listed = document && "holders" in document ? await firstThat(isSignedBy, document.holders) : undefined;
  const holder = listed ?? (await firstThat(isSignedBy, named ? [named] : []));
  const isHolder = holder !== undefined;
  const controllerSigned = controller !== undefined && (await isSignedBy({ wallet: controller }));
  if (proof && !isHolder && !controllerSigned) {
    const signer = document
      ? "a key or wallet in the DID's document, or of its controller"
      : "the id's holder or controller";
    const fault = document && "fault" in document ? document.fault : undefined;
    throw new Problem(
      403,
      "proof_invalid",
      fault
        ? `proof: The DID's document cannot confirm it: ${fault}`
        : `proof: This is not the signature of ${signer}, over this account, this id and this expiry`,
    );
  }
  const relayed = record && (await registrationBy(db, record));
  const isHeld = relayed?.accountId === caller.accountId && relayed.sender === controller;
  const wallet = controllerSigned ? controller : holder && "wallet" in holder ? holder.wallet : null;
  return {
    agentId,
    record,
    named,
    listed,
    isHolder,
    isController: controllerSigned || isHeld,
    wallet,
    registration: record && {
      time: relayed?.askedAt ?? (await reputation.registeredBy(db, agentId, record, now)),
      seniority: record.seniority,
    },
  };
}

async function firstThat(test: (holder: Holder) => Promise<boolean>, holders: Holder[]): Promise<Holder | undefined> {
  for (const holder of holders) if (await test(holder)) return holder;
  return undefined;
}

/** What a showing gives an account. */
export function assignmentOf(showing: Showing, accountId: string): Assignment {
  return { ...showing, accountId, controls: showing.isController, proof: showing.isHolder ? "holder" : undefined };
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
  const { agentId, record, named, listed, isHolder, isController } = showing;
  const refuse = (status: 403 | 409, code: string, why: string): Problem =>
    refusal(status, code, why, caller, showing, now);
  const fault = isDid(agentId) ? spellingFault(agentId) : undefined;
  if (fault) throw invalidField("agentId", fault.cause + (fault.plain ? `. Use ${brief(fault.plain)}.` : ""));

  const isProven = record !== undefined && record.proof !== "claimed";
  // A domain can change hands, so its document has the last word.
  if (listed) return;
  // Once a proven DID is on chain its controller speaks for it, also after the wallet that it names has handed it over.
  const yieldsToDomain = rival?.proof === "holder" && agentId.startsWith("did:web:");
  if (isProven ? isController && !yieldsToDomain : isHolder) return;

  if (rival) {
    if (isController && isSuperseded(rival, record)) return;
    throw refuse(
      409,
      "agent_id_taken",
      "belongs to another account. Its proven controller, or the admin, can change that.",
    );
  }
  if (caller.isAdmin) return;
  const needsApproval = (why: string): Problem =>
    refuse(403, "approval_required", `${why}, so claiming it needs the admin's approval.`);
  const needsProof = (why: string): Problem =>
    refuse(
      403,
      "proof_required",
      `${why}. Send its signature over this problem's message as proof: {expiresAt, signature}.`,
    );

  if (namesHolder(agentId) && !isProven) {
    if (!named) throw needsApproval("names a kind of key or token whose holder cannot be checked here");
    throw needsProof(`names ${"wallet" in named ? `the wallet ${named.wallet}` : "a key"}, which must sign`);
  }
  if (record && !isController) throw needsProof(`is on chain, and its controller ${record.controller} must sign`);
  // Registering on chain is free to anyone, so it gives a right only to what came after it.
  if (await reputation.existed(db, agentId, caller.accountId, showing.registration))
    throw needsApproval("already has weight, or evidence from other sources");
}

/** Where a signature would help, the problem has the message to sign. */
function refusal(
  status: 403 | 409,
  code: string,
  why: string,
  { accountId }: Caller,
  { agentId }: Showing,
  now: Date,
): Problem {
  const isWeb = agentId.startsWith("did:web:");
  const expiresAt = Math.floor(now.getTime() / 1000) + SUGGESTED_LIFE_SECONDS;
  const extensions = { message: claimMessage({ accountId, agentId, expiresAt }), expiresAt };
  const otherwise = isWeb
    ? " If the domain is yours, sign this problem's message with a key or wallet that its DID document lists, and send that as proof."
    : "";
  return new Problem(
    status,
    code,
    `${brief(agentId)} ${why}${otherwise}`,
    isWeb || code === "proof_required" ? { extensions } : {},
  );
}
