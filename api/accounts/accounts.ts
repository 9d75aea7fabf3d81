import { randomBytes } from "node:crypto";
import { eq } from "drizzle-orm";
import { type Db, only } from "../core/database.ts";
import { newId, sha256 } from "../core/ids.ts";
import { Problem } from "../core/problem.ts";
import { account, type AccountRow, apiKey } from "./tables.ts";

export const ADMIN_ACCOUNT_ID = "admin";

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

export function newSecretKey(): string {
  return `atr_${randomBytes(32).toString("base64url")}`;
}

/** The secret is returned this once. Only its hash is kept. */
export async function issueKey(db: Db, accountId: string): Promise<{ keyId: string; secret: string }> {
  const [keyId, secret] = [newId("key"), newSecretKey()];
  await db.insert(apiKey).values({ id: keyId, accountId, hash: sha256(secret) });
  return { keyId, secret };
}
