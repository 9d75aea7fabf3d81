import { z } from "@hono/zod-openapi";
import { AGENT_STATES, ATTESTATION_TYPES, AUTONOMY_LEVELS, PROOFS, VALIDATOR_TYPES } from "../../../sdk/src/enums.ts";
import { REQUIREMENTS } from "../../../sdk/src/rules/autonomy.ts";
import { TRUST_LEVELS } from "../../../sdk/src/rules/score.ts";
import { Did, Time } from "../../core/index.ts";

export const DidPath = z.object({ did: Did.describe("Percent-encode it, as with encodeURIComponent") });

export const Capability = z.string().regex(/^[\x20-\x7e]{1,64}$/, "A capability is 1 to 64 printable ASCII characters");

export const ChainAgentSummary = z
  .object({
    agentDid: z.string(),
    operatorDid: z.string().describe("Empty once the curator has reclaimed that DID"),
    trustScore: z.int().min(0).max(100),
    trustLevel: z.enum(TRUST_LEVELS),
    autonomyLevel: z.enum(AUTONOMY_LEVELS),
    state: z.enum(AGENT_STATES),
    delegationValid: z.boolean(),
    proven: z.boolean().describe("False if the DID is only claimed: anyone could have registered it"),
    capabilities: z.array(z.string()),
    stats: z.object({
      totalActions: z.int(),
      successfulActions: z.int(),
      successRate: z.number().describe("0 to 1, and 0 with no actions"),
      registeredAt: Time,
      daysSinceRegistration: z.int(),
    }),
  })
  .openapi("ChainAgentSummary");

export const Attestation = z
  .object({
    validator: z.string().describe("The DID of the validator or reviewing agent"),
    validatorName: z.string().nullable(),
    type: z.enum(ATTESTATION_TYPES),
    score: z.int(),
    issuedAt: Time,
    expiresAt: Time.nullable(),
    evidenceHash: z.string().nullable(),
  })
  .openapi("Attestation");

const UnmetRequirement = z
  .object({
    requirement: z.enum(REQUIREMENTS),
    required: z.union([z.number(), z.string()]),
    actual: z.union([z.number(), z.string()]),
    message: z.string(),
  })
  .openapi("UnmetRequirement");

export const ChainAgent = z
  .object({
    ...ChainAgentSummary.shape,
    controller: z.string(),
    proposedController: z.string().nullable(),
    proof: z.enum(PROOFS),
    operatorProven: z.boolean(),
    lastUpdated: Time,
    attestations: z
      .array(Attestation)
      .describe("Standing ones: those that expire, and the newest 100 reviews and ratings"),
    attestationCount: z.int(),
    scoreHistory: z
      .array(z.object({ date: z.iso.date(), score: z.int() }))
      .describe("The last score of each UTC day on which it was stored or is current. Newest first, at most 90."),
    breakdown: z
      .object({
        verification: z.number(),
        delegation: z.number(),
        longevity: z.number(),
        success: z.number(),
        attestations: z.int(),
        adjustment: z.int(),
      })
      .describe("Points per term"),
    nextLevel: z
      .object({
        level: z.enum(AUTONOMY_LEVELS),
        eligible: z.boolean(),
        needsOperatorApproval: z.boolean(),
        missing: z.array(UnmetRequirement),
      })
      .nullable()
      .describe("Null for a Principal or a decommissioned agent"),
    indexedBlock: z.int().describe("The figures equal getAgent at this block"),
  })
  .openapi("ChainAgent");

export const HistoryEntry = z
  .object({
    event: z.string().describe("The contract's event"),
    args: z.record(z.string(), z.unknown()),
    blockNumber: z.int(),
    logIndex: z.int(),
    transactionHash: z.string(),
    timestamp: Time,
  })
  .openapi("HistoryEntry");

export const Validator = z
  .object({
    validatorDid: z.string(),
    name: z.string(),
    type: z.enum(VALIDATOR_TYPES),
    address: z.string().nullable().describe("Set for a wallet"),
    contractAddress: z.string().nullable().describe("Set for a hook"),
    addedAt: Time,
  })
  .openapi("Validator");

export type ChainAgentSummary = z.infer<typeof ChainAgentSummary>;
export type ChainAgent = z.infer<typeof ChainAgent>;
export type Attestation = z.infer<typeof Attestation>;
export type HistoryEntry = z.infer<typeof HistoryEntry>;
export type Validator = z.infer<typeof Validator>;
