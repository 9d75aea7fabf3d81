import { type Address, type ContractErrorName, decodeErrorResult, type Hex } from "viem";
import { agentTrustRegistryAbi, auditReportValidatorAbi } from "../../../sdk/src/abi.generated.ts";
import { AGENT_STATES, ATTESTATION_TYPES, AUTONOMY_LEVELS, PARTIES } from "../../../sdk/src/enums.ts";
import { brief, isoFromSeconds, Problem, type ProblemStatus } from "../../core/index.ts";

type ErrorName = ContractErrorName<typeof agentTrustRegistryAbi>;
type Refusal = [status: ProblemStatus, code: string, detail: (...args: string[]) => string];

const nameIn = (names: readonly string[], value: string): string => names[Number(value)] ?? value;
const state = (value: string): string => nameIn(AGENT_STATES, value);
const level = (value: string): string => nameIn(AUTONOMY_LEVELS, value);
const time = (seconds: string): string => isoFromSeconds(Number(seconds));

export const PROMOTION_REFUSED = "promotion_refused";

/** The contract's errors that a well-formed request can meet. */
const REFUSALS: Partial<Record<ErrorName, Refusal>> = {
  EnforcedPause: [
    503,
    "registry_paused",
    () =>
      "The guardian has paused the registry. Reads still work, and from its version 2 so do acts that only lower trust.",
  ],
  AccessControlUnauthorizedAccount: [
    501,
    "relayer_lacks_role",
    (relayer, role) => `The relayer ${relayer} lacks the role ${role}. The registry's admin can grant it.`,
  ],

  SignatureExpired: [
    400,
    "signature_expired",
    (deadline) => `The signature's deadline, ${time(deadline)}, has passed. Sign again.`,
  ],
  InvalidSignature: [
    403,
    "signature_invalid",
    (signer) => `The signature is not ${signer}'s over these values, this chain and this registry`,
  ],
  InvalidAccountNonce: [
    409,
    "nonce_mismatch",
    (signer, nonce) =>
      `${signer}'s next nonce is ${nonce}. This signature was used already, is early, or was voided by a later attestation, a withdrawal or a reclaim.`,
  ],

  UnknownAgent: [404, "agent_not_found", (did) => `No agent ${did} is registered on chain`],
  UnknownOperator: [404, "operator_not_found", (did) => `Nobody holds the operator DID ${did}`],
  AgentAlreadyRegistered: [
    409,
    "agent_already_registered",
    (did) => `${did} is already registered. If a squatter has it, ask the curator to reclaim it.`,
  ],
  DidReserved: [409, "did_reserved", (did, claimant) => `${did} was reclaimed, and only ${claimant} can register it`],
  OperatorDidTaken: [
    409,
    "operator_did_taken",
    (did, owner) => `The operator DID ${did} belongs to ${owner}. Use one of your own.`,
  ],
  DidProofRequired: [
    403,
    "did_proof_required",
    (did, wallet) => `${did} names the wallet ${wallet}. Add that wallet's signature to authorizations.`,
  ],
  ControllerConsentRequired: [
    403,
    "controller_signature_required",
    (controller) => `Add the signature of the controller, ${controller}, to authorizations`,
  ],
  DidAlreadyProven: [409, "did_proven", (did) => `${did} is proven, so it is not in dispute`],
  UnexpectedHolder: [409, "holder_changed", (did, holder) => `${did} is held by ${holder}, not by the holder given`],

  NotController: [403, "not_controller", (did, account) => `${account} is not the controller of ${did}`],
  NotGuardian: [403, "guardian_required", () => "Only the guardian moves an agent to or from suspended"],
  AgentIsDecommissioned: [409, "agent_decommissioned", (did) => `${did} is decommissioned, which is final`],
  AgentIsSuspended: [409, "agent_suspended", (did) => `${did} cannot change hands while it is suspended`],
  InvalidStateChange: [
    409,
    "invalid_state_change",
    (from, to) => `An agent that is ${state(from)} cannot become ${state(to)}`,
  ],
  DelegationAlreadyRevoked: [
    409,
    "delegation_already_revoked",
    (party) => `The ${nameIn(PARTIES, party)} has already revoked the delegation`,
  ],
  DelegationNotRevokedBy: [
    409,
    "delegation_not_revoked",
    (party) => `The ${nameIn(PARTIES, party)} has not revoked the delegation, and only who revoked restores`,
  ],

  NotAPromotion: [
    409,
    "not_a_promotion",
    (current, wanted) => `The agent is ${level(current)}, and ${level(wanted)} is not above that`,
  ],
  OperatorApprovalRequired: [
    403,
    "signature_required",
    (wanted) => `${level(wanted)} needs the controller's signature`,
  ],
  AgentNotActive: [409, PROMOTION_REFUSED, (actual) => `The agent must be active, and is ${state(actual)}`],
  SuspendedRecently: [
    409,
    PROMOTION_REFUSED,
    (from) => `The agent was suspended, and can be promoted from ${time(from)}`,
  ],
  ScoreTooLow: [
    409,
    PROMOTION_REFUSED,
    (score, needed) => `The agent needs a trust score of ${needed}, and has ${score}`,
  ],
  TooFewActions: [409, PROMOTION_REFUSED, (actions, needed) => `The agent needs ${needed} actions, and has ${actions}`],
  SafetyAuditRequired: [
    409,
    PROMOTION_REFUSED,
    (points, needed) => `The agent needs a safety audit of ${needed} points, and has ${points}`,
  ],

  UnknownValidator: [404, "validator_not_found", (did) => `${did} is not a listed validator`],
  ValidatorAlreadyListed: [
    409,
    "validator_already_listed",
    (did) => `${did} is already listed. Remove it first to change it.`,
  ],
  InvalidValidatorAccount: [
    400,
    "invalid_validator_address",
    (account) => `${account} cannot be a validator: it is zero, the registry, or a hook with no code`,
  ],
  NotAttester: [403, "not_attester", (did, account) => `${account} does not speak for ${did}`],
  SelfAttestation: [403, "self_attestation", (did) => `Nobody attests to an agent of their own, and ${did} is one`],
  ReviewerNotEligible: [
    403,
    "reviewer_not_eligible",
    (did, score, floor) => `A reviewer must be active, delegated and above ${floor}. ${did} has ${score}.`,
  ],
  ControllerHasReviewed: [
    409,
    "already_reviewed",
    (did, controller) => `${controller} has reviewed ${did} through another agent. Revoke that review first.`,
  ],
  ScoreOutOfRange: [
    400,
    "score_out_of_range",
    (score, max) => `score: This type of attestation takes 0 to ${max}, not ${score}`,
  ],
  ExpiryOutOfRange: [
    400,
    "expiry_out_of_range",
    (_given, earliest, latest) =>
      latest === "0"
        ? "expiresAt: Reviews and ratings do not expire. Leave it out."
        : `expiresAt: Must be from ${time(earliest)} to ${time(latest)}`,
  ],
  ReplacementNeedsConsent: [
    409,
    "consent_required",
    (did, type) =>
      `Another validator's ${nameIn(ATTESTATION_TYPES, type)} of ${did} stands. Its controller must consent to a replacement.`,
  ],
  NoSuchAttestation: [
    404,
    "attestation_not_found",
    (did, validator) => `${validator} has no standing attestation of ${did}`,
  ],
  NotAHook: [409, "not_a_hook", (did) => `${did} is a wallet validator, which attests by itself`],
  HookRefused: [409, "hook_refused", () => "The validator judged the data not valid"],
  HookReverted: [409, "hook_failed", (reason) => `The validator reverted: ${hookReason(reason as Hex)}`],
  HookReentered: [409, "hook_failed", () => "The validator wrote to the registry while it ran"],
  HookAnswerMalformed: [409, "hook_failed", () => "The validator's answer is not a (bool, uint8)"],
};

/** The problem to answer with for a call that reverted with `data`. */
export function refusalOf(data: Hex): Problem {
  const { name, args } = decodeRevert(data);
  const refusal = name === undefined ? undefined : REFUSALS[name as ErrorName];
  if (!refusal)
    return new Problem(
      409,
      "chain_refused",
      `The registry refused the call: ${name ?? "no reason given"}(${brief(args.join(", "))})`,
    );

  const [status, code, detail] = refusal;
  return new Problem(status, code, detail(...(name === "HookReverted" ? args : args.map(brief))));
}

export function invalidSignerIn(data: Hex): Address | undefined {
  const { name, args } = decodeRevert(data);
  return name === "InvalidSignature" ? (args[0] as Address) : undefined;
}

function decodeRevert(data: Hex): { name: string | undefined; args: string[] } {
  try {
    const { errorName, args = [] } = decodeErrorResult({ abi: agentTrustRegistryAbi, data });
    return { name: errorName, args: args.map(String) };
  } catch {
    return { name: undefined, args: [] };
  }
}

function hookReason(data: Hex): string {
  if (data === "0x") return "it gave no reason, or ran out of gas";
  try {
    const { errorName, args = [] } = decodeErrorResult({ abi: auditReportValidatorAbi, data });
    // A hook's own text may hold anything, and this one may be stored.
    return `${errorName}(${args.map((arg) => JSON.stringify(String(arg))).join(", ")})`;
  } catch {
    return brief(data);
  }
}
