import { boolean, index, jsonb, primaryKey, text, timestamp } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";

/** An agent that a domain names. `isServed` if the file that names it is the agent's own, and lists an endpoint there. */
export interface Named {
  agentId: string;
  isServed: boolean;
}

/** What each of a domain's files said when it could last be read. */
export const domainFile = app.table(
  "domain_file",
  {
    origin: text().notNull(),
    file: text().$type<"did" | "erc8004">().notNull(),
    named: jsonb().$type<Named[]>().notNull(),
    triedAt: timestamp(TIME).notNull(),
    /** Whether that last try failed. */
    isUnreadable: boolean().notNull(),
  },
  (table) => [primaryKey({ columns: [table.origin, table.file] }), index().on(table.triedAt)],
);

export type DomainFile = typeof domainFile.$inferSelect;
