import { bigserial, doublePrecision, index, text, timestamp, uuid } from "drizzle-orm/pg-core";
import type { Address } from "viem";
import { account } from "../../accounts/tables.ts";
import { app, TIME } from "../../core/database/tables.ts";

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
  },
  (table) => [index().on(table.accountId, table.position)],
);

export type AgentClaim = typeof agentClaim.$inferSelect;

/** Who holds an ERC-8004 agent now, in lower case. */
export const tokenHolding = app.table("token_holding", {
  agentKey: uuid().primaryKey(),
  owner: text().$type<Address>(),
  wallet: text().$type<Address>(),
});
