import { boolean, index, text, timestamp } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";

export const session = app.table(
  "session",
  {
    tokenHash: text().primaryKey(),
    /** Of the key that signed in. The keyring is asked about it on every request, so the session ends with the key. */
    keyHash: text().notNull(),
    /** Its token is in a link, and is good only for starting one session. */
    isLink: boolean().notNull().default(false),
    /** What the last form has to tell the next page. It may hold a new key or secret. */
    sealedFlash: text(),
    expiresAt: timestamp(TIME).notNull(),
  },
  (table) => [index().on(table.expiresAt)],
);
