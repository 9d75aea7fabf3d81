import { index, integer, text } from "drizzle-orm/pg-core";
import type { Hex } from "viem";
import { account } from "../../accounts/tables.ts";
import { app } from "../../core/database/tables.ts";
import { chainWrite } from "../../chain/relayer/tables.ts";

/** On chain the relayer holds every account's names. This says whose each is, unless the write behind it failed. */
export const nameClaim = app.table(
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
  (table) => [index().on(table.didHash)],
);
