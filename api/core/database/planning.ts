// Where PostgreSQL's planner is overruled. Its statistics trail a table that grows fast, as in an import or a backfill.
// test/api/core/database/plans.test.ts fails without any one of these.
import { sql } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";

type Transaction = Pick<NodePgDatabase, "execute">;

/**
 * A look-up is planned once, and follows its index. Left to itself PostgreSQL plans it at every call, which costs more
 * than running it, and sorts an agent's whole history to find the newest ten, since most agents have little.
 */
export const LOOKUP_SETTINGS =
  "set plan_cache_mode = force_generic_plan; set enable_seqscan = off; set enable_sort = off";

/** For one of many transactions that each touch a few rows, and must not each read a whole table. */
export async function planForFewRows(tx: Transaction): Promise<void> {
  await tx.execute(sql`set local enable_seqscan = off`);
}

/** For a transaction that joins many rows, and must not read one side again for each row of the other. */
export async function planForManyRows(tx: Transaction): Promise<void> {
  await tx.execute(sql`set local enable_nestloop = off`);
}
