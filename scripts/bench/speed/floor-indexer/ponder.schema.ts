import { onchainTable } from "ponder";

export const log = onchainTable("log", (column) => ({
  id: column.text().primaryKey(),
  name: column.text().notNull(),
  args: column.jsonb().notNull(),
  blockNumber: column.bigint().notNull(),
  transactionHash: column.hex().notNull(),
}));
