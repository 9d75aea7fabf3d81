import { sql } from "drizzle-orm";
import {
  bigserial,
  boolean,
  doublePrecision,
  index,
  integer,
  primaryKey,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import type { Address, Hex } from "viem";
import { account } from "../../accounts/index.ts";
import { chainWrite } from "../../chain/index.ts";
import { app, TIME } from "../../core/index.ts";

/** The holder signed, a did:web's document has since dropped that holder, or the admin gave the id. */
export type ClaimBasis = "holder" | "lapsed" | "approved";

/** Whose an agent id is. It outlasts the profile, so that erasing that does not free the id. */
export const agentClaim = app.table(
  "agent_claim",
  {
    agentKey: uuid().primaryKey(),
    position: bigserial({ mode: "number" }).notNull(),
    agentId: text().notNull(),
    accountId: text()
      .notNull()
      .references(() => account.id),
    /** A wallet that has signed for the owner, in lower case. */
    wallet: text().$type<Address>(),
    /** The `seniority` of the chain record that was found to be the owner's. It stays tied after a hand-over. */
    linkedRecord: doublePrecision(),
    /** That record's controller then, in lower case. Once it has another, the owner no longer speaks for the agent. */
    linkedController: text().$type<Address>(),
    createdAt: timestamp(TIME).notNull(),
    /** Null if the account was only the first to ask. */
    proof: text().$type<ClaimBasis>(),
    /** The `seniority` of a record that bore on the id when the claim was made. No new owner sheds what it holds. */
    inheritedRecord: doublePrecision(),
  },
  (table) => [
    index().on(table.accountId, table.position),
    index()
      .on(table.wallet)
      .where(sql`${table.wallet} is not null`),
  ],
);

export type AgentClaim = typeof agentClaim.$inferSelect;

/**
 * Who is or was on whose side. A subject is an agent, or a key or wallet. A member is an account or a wallet. Rows stay
 * when an agent is handed on, so that its former owner's praise never starts to count.
 */
export const sideMember = app.table(
  "side_member",
  {
    subjectKey: uuid().notNull(),
    memberKey: uuid().notNull(),
    /** False for one who may only have laid hands on another's id. What that id says is then not the member's word. */
    isOwner: boolean().notNull(),
  },
  (table) => [primaryKey({ columns: [table.subjectKey, table.memberKey] }), index().on(table.memberKey)],
);

export type SideMember = typeof sideMember.$inferSelect;

/** What a claim on a did:web rests on, and what the chain has been told of it. */
export const domainProof = app.table(
  "domain_proof",
  {
    agentKey: uuid()
      .primaryKey()
      .references(() => agentClaim.agentKey),
    didHash: text().$type<Hex>().notNull(),
    /** The fingerprint of the key or wallet that signed. Null once the proof has ended. */
    holder: text(),
    /** When the document last listed it. */
    confirmedAt: timestamp(TIME).notNull(),
    dueAt: timestamp(TIME),
    // The last change asked of the relayer: for which record, to what, and when it may be tried again.
    askedRecord: doublePrecision(),
    askedProven: boolean(),
    writeId: text().references(() => chainWrite.id),
    nextAskAt: timestamp(TIME).notNull(),
  },
  (table) => [index().on(table.dueAt)],
);

/** Who holds an ERC-8004 agent now, in lower case. */
export const tokenHolding = app.table(
  "token_holding",
  {
    agentKey: uuid().primaryKey(),
    owner: text().$type<Address>(),
    wallet: text().$type<Address>(),
  },
  (table) => [index().on(table.wallet)],
);

/** On chain the relayer holds every account's names. This says whose each is, unless the write behind it failed. */
export const heldName = app.table(
  "name_claim",
  {
    deployment: text().notNull(),
    kind: text().$type<"agent" | "operator">().notNull(),
    didHash: text().$type<Hex>().notNull(),
    /** A claim ends when the curator reclaims the DID. */
    generation: integer().notNull(),
    accountId: text()
      .notNull()
      .references(() => account.id),
    writeId: text()
      .notNull()
      .references(() => chainWrite.id),
  },
  (table) => [index().on(table.didHash), index().on(table.accountId, table.didHash)],
);
