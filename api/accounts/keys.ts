// Issuing, rotating and revoking keys, full and scoped alike.
import { randomBytes } from "node:crypto";
import { eq } from "drizzle-orm";
import { type Db, newId, only, Problem, sha256 } from "../core/index.ts";
import { refuseAdminAccount } from "./accounts.ts";
import { apiKey, type KeyRow, scopedKey, type ScopedKeyRow } from "./tables.ts";

export type AnyKey = KeyRow | ScopedKeyRow;
export type Scope = Pick<ScopedKeyRow, "scope" | "name" | "perDay"> & { lineId?: string };

export function newSecretKey(): string {
  return `atr_${randomBytes(32).toString("base64url")}`;
}

/** The secret is returned this once. Only its hash is kept. */
export async function issueKey(db: Db, accountId: string, scoped?: Scope): Promise<{ row: AnyKey; secret: string }> {
  const [id, secret] = [newId("key"), newSecretKey()];
  const values = { id, accountId, hash: sha256(secret) };
  if (!scoped) return { row: only(await db.insert(apiKey).values(values).returning()), secret };
  const { scope, name, perDay, lineId = id } = scoped;
  const issuing = db.insert(scopedKey).values({ ...values, scope, name, perDay, lineId });
  return { row: only(await issuing.returning()), secret };
}

/** @param ownerId The account that asks, which reaches only its own pay keys. The admin reaches every key. */
export async function lockKey(tx: Db, id: string, ownerId?: string): Promise<AnyKey> {
  const [scoped] = await tx.select().from(scopedKey).where(eq(scopedKey.id, id)).for("update");
  if (scoped && (ownerId === undefined || (scoped.accountId === ownerId && scoped.scope === "pay"))) return scoped;
  const [full] = ownerId === undefined ? await tx.select().from(apiKey).where(eq(apiKey.id, id)).for("update") : [];
  const missing = ownerId === undefined ? "There is no key" : "This account has no pay key";
  if (!full) throw new Problem(404, "key_not_found", `${missing} with this id. Give its id, not the key itself.`);
  refuseAdminAccount(full.accountId);
  return full;
}

export async function revokeKey(tx: Db, key: AnyKey, revokedAt: Date): Promise<AnyKey> {
  if (key.revokedAt && key.revokedAt <= revokedAt) return key;
  const table = "scope" in key ? scopedKey : apiKey;
  await tx.update(table).set({ revokedAt }).where(eq(table.id, key.id));
  return { ...key, revokedAt };
}

/** The new key has the old one's scope, name and cap. */
export async function rotateKey(tx: Db, old: AnyKey, oldEndsAt: Date): ReturnType<typeof issueKey> {
  if (old.revokedAt)
    throw new Problem(409, "key_revoked", `${old.id} is already revoked or rotated. Issue a new key instead.`);
  await revokeKey(tx, old, oldEndsAt);
  return issueKey(tx, old.accountId, "scope" in old ? old : undefined);
}
