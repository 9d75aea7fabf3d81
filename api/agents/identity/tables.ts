import { index, timestamp, uuid } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";

export const usedNonce = app.table(
  "used_nonce",
  {
    /** Of the key id and the nonce. */
    hash: uuid().primaryKey(),
    expiresAt: timestamp(TIME).notNull(),
  },
  (table) => [index().on(table.expiresAt)],
);
