import { eq, sql } from "drizzle-orm";
import { batched, type Db, newId, only, prepared, Problem } from "../core/index.ts";
import { account, type AccountRow } from "./tables.ts";

export const ADMIN_ACCOUNT_ID = "acct_admin";

export async function createAccount(db: Db, fields: Omit<typeof account.$inferInsert, "id">): Promise<AccountRow> {
  return only(
    await db
      .insert(account)
      .values({ id: newId("acct"), ...fields })
      .returning(),
  );
}

export async function requireAccount(db: Db, id: string): Promise<AccountRow> {
  const [row] = await db.select().from(account).where(eq(account.id, id));
  if (!row) throw new Problem(404, "account_not_found", `There is no account ${id}`);
  return row;
}

const impartialQuery = prepared((db) =>
  db
    .select({ id: account.id })
    .from(account)
    .where(sql`${account.isImpartial}`)
    .prepare("impartial_accounts"),
);

/** The ids of the accounts that are nobody's own side. The admin's is always one. */
export const impartialAccounts: (db: Db, asker: null) => Promise<Set<string>> = batched(async (db, askers) => {
  const ids = new Set([ADMIN_ACCOUNT_ID, ...(await impartialQuery(db).execute()).map(({ id }) => id)]);
  return askers.map(() => ids);
});

/** A second admin key, or a revoked one, would leave the settings saying one thing and the database another. */
export function refuseAdminAccount(accountId: string): void {
  if (accountId === ADMIN_ACCOUNT_ID)
    throw new Problem(
      409,
      "admin_account",
      "The admin's account and key are fixed. To change the key, change ADMIN_API_KEY.",
    );
}
