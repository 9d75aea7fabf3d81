import { boolean, doublePrecision, integer, jsonb, text } from "drizzle-orm/pg-core";
import type { Hex } from "viem";
import type {
  AdjustmentCause,
  AgentState,
  AttestationType,
  AutonomyLevel,
  Proof,
  ValidatorType,
} from "../sdk/src/enums.ts";
import type { Seat } from "../sdk/src/rules/score.ts";

// The columns stand apart from ponder.schema.ts so that the API can use them without loading Ponder, which takes
// 200 MB. Rows are keyed by hash, never by a string from the chain. Times are Unix seconds, and like the counters they
// fit 48 bits, which a double holds exactly.

export const LOGS_PER_BLOCK = 2 ** 20;

export type EventArgs = Record<string, string | number | boolean | null | readonly string[]>;

/** One row: how far the index has come. It is rolled back with the other tables, unlike Ponder's own checkpoint. */
export const head = {
  chainId: doublePrecision().primaryKey(),
  blockNumber: doublePrecision().notNull(),
  blockHash: text().$type<Hex>().notNull(),
  time: doublePrecision().notNull(),
};

export const registry = {
  address: text().$type<Hex>().primaryKey(),
  implementation: text().$type<Hex>().notNull(),
  paused: boolean().notNull(),
};

// After an upgrade the API reads the views of the index before for a while. So columns that were added since the first
// release stand apart, and the API asks for them in a way that does not fail without them.
export const added = {
  registry: {
    /** When version 2 began. Null while the registry runs version 1. */
    rulesSince: doublePrecision(),
    version: integer(),
  },
  agent: {
    surplus: integer().notNull(),
    forfeited: integer().notNull(),
    /** It names a wallet and was barred before version 3, so its other spellings are not until `shareBar` is called. */
    hasUnsharedBar: boolean().notNull(),
    /** It has given or got a peer review. Changes to other agents then need not look for any. */
    hasReviews: boolean().notNull(),
  },
  attestation: {
    /** The controller that gave a peer review. */
    givenBy: text().$type<Hex>(),
    /** The reviewer through which the same controller gave a review that is kept in this one's place. */
    duplicateOf: text(),
    /** A review whose reviewer changed hands under version 1. The contract cannot see that, and takes the curator's word. */
    needsCurator: boolean().notNull(),
  },
};

export const roleMember = { role: text().$type<Hex>().notNull(), account: text().$type<Hex>().notNull() };

export const operator = {
  id: text().$type<Hex>().primaryKey(),
  did: text().notNull(),
  owner: text().$type<Hex>(),
  proof: text().$type<Proof>().notNull(),
  generation: integer().notNull(),
};

export const agent = {
  id: text().$type<Hex>().primaryKey(),
  did: text().notNull(),
  /** Minus the registration's place in the event log. Ties in lists go to the older agent, in one index order. */
  seniority: doublePrecision().notNull(),
  generation: integer().notNull(),
  controller: text().$type<Hex>().notNull(),
  proposedController: text().$type<Hex>(),
  proof: text().$type<Proof>().notNull(),
  operatorId: text().$type<Hex>().notNull(),
  /** Empty, and the id zero, once the DID was taken from whoever put this agent under it. */
  operatorDid: text().notNull(),
  /** Differs from the operator's own after a reclaim, even one that version 1 did not carry over to its agents. */
  operatorGeneration: integer().notNull(),
  capabilities: text().array().notNull(),

  // The standing, as the last write left it.
  registeredAt: doublePrecision().notNull(),
  updatedAt: doublePrecision().notNull(),
  state: text().$type<AgentState>().notNull(),
  storedLevel: text().$type<AutonomyLevel>().notNull(),
  totalActions: doublePrecision().notNull(),
  successfulActions: doublePrecision().notNull(),
  verifications: doublePrecision().notNull(),
  passedVerifications: doublePrecision().notNull(),
  revokedByController: boolean().notNull(),
  revokedByReporter: boolean().notNull(),
  undelegatedSeconds: doublePrecision().notNull(),
  probationEndsAt: doublePrecision().notNull(),
  adjustment: integer().notNull(),
  peerPoints: integer().notNull(),
  ratingPoints: integer().notNull(),
  voteCount: integer().notNull(),
  seats: jsonb().$type<Seat[]>().notNull(),

  // What `getAgent` says at the head, kept current so that lists can filter and sort by it.
  trustScore: integer().notNull(),
  autonomyLevel: text().$type<AutonomyLevel>().notNull(),
  changesAt: doublePrecision(),
  /** An expiry or a demotion has happened that no event has announced yet. */
  refreshDue: boolean().notNull(),

  /** The block of the last attestation or penalty, by hash, since a reorg may put another in its place. */
  evidenceBlockHash: text().$type<Hex>(),
  /** Changes whenever anything does that bears on the off-chain score. A copy with the same stamp is current. */
  stamp: text().notNull(),
  stampBlock: doublePrecision().notNull(),
};

/** Attestations that the contract still holds. One whose `endsAt` has passed no longer counts. */
export const attestation = {
  agentId: text().$type<Hex>().notNull(),
  /** The type, and for running totals also the attester: what a new attestation replaces. */
  place: text().notNull(),
  sequence: doublePrecision().notNull(),
  validatorId: text().$type<Hex>().notNull(),
  validatorDid: text().notNull(),
  type: text().$type<AttestationType>().notNull(),
  score: integer().notNull(),
  evidenceHash: text().$type<Hex>(),
  issuedAt: doublePrecision().notNull(),
  expiresAt: doublePrecision(),
  /** The expiry, or the validator's removal if that came first. */
  endsAt: doublePrecision(),
  /** Its attester has lost its place, or has become the agent's controller. It counts until someone prunes it. */
  prunable: boolean().notNull(),
};

/** Fixed penalties, which leaves out the reporters' free adjustments. */
export const penalty = {
  agentId: text().$type<Hex>().notNull(),
  sequence: doublePrecision().notNull(),
  cause: text().$type<AdjustmentCause>().notNull(),
  points: integer().notNull(),
  reason: text().notNull(),
  time: doublePrecision().notNull(),
};

/** A consent holds only while `givenBy` is the agent's controller. */
export const consent = {
  agentId: text().$type<Hex>().notNull(),
  validatorId: text().$type<Hex>().notNull(),
  givenBy: text().$type<Hex>().notNull(),
};

export const validator = {
  id: text().$type<Hex>().primaryKey(),
  did: text().notNull(),
  sequence: doublePrecision().notNull(),
  name: text().notNull(),
  type: text().$type<ValidatorType>().notNull(),
  account: text().$type<Hex>().notNull(),
  isHook: boolean().notNull(),
  addedAt: doublePrecision().notNull(),
};

/** The last stored score of each UTC day on which it changed. */
export const scoreDay = {
  agentId: text().$type<Hex>().notNull(),
  day: integer().notNull(),
  score: integer().notNull(),
};

/** Every log of the registry. */
export const chainEvent = {
  /** Block number × LOGS_PER_BLOCK + log index. */
  sequence: doublePrecision().primaryKey(),
  agentId: text().$type<Hex>(),
  name: text().notNull(),
  args: jsonb().$type<EventArgs>().notNull(),
  blockNumber: doublePrecision().notNull(),
  blockHash: text().$type<Hex>().notNull(),
  logIndex: integer().notNull(),
  transactionHash: text().$type<Hex>().notNull(),
  time: doublePrecision().notNull(),
};

/** What is kept of an ERC-8004 log, beyond its token and address. Numbers are decimal text. */
export type Erc8004Facts =
  | { name: "Registered" | "URIUpdated"; uri: string }
  | { name: "Transfer"; from: Hex }
  | { name: "WalletSet" }
  | { name: "FeedbackRevoked"; index: string }
  | { name: "ResponseAppended"; index: string; responder: Hex; uri: string; hash: Hex }
  | {
      name: "NewFeedback";
      index: string;
      value: string;
      decimals: number;
      tag1: string;
      tag2: string;
      endpoint: string;
      uri: string;
      hash: Hex;
    };

/** The ERC-8004 logs that the worker has applied, as GraphQL shows them. */
export const erc8004Event = {
  sequence: doublePrecision().primaryKey(),
  /** Names the chain, the addresses and the start block that it was read for. */
  origin: text().notNull(),
  blockHash: text().$type<Hex>().notNull(),
  transactionHash: text().$type<Hex>().notNull(),
  time: doublePrecision().notNull(),
  tokenId: text().notNull(),
  /** The owner, wallet or reviewer, in lower case. Null for none, and for the zero address. */
  address: text().$type<Hex>(),
  facts: jsonb().$type<Erc8004Facts>().notNull(),
};
