import { and, eq } from "drizzle-orm";
import type { Db, Vault } from "../core/index.ts";
import { webhook } from "./tables.ts";

/** Moves the webhooks' secrets to the current SECRET_KEY, so that they do not depend on an old one. */
export async function resealSecrets(db: Db, vault: Vault): Promise<void> {
  if (!vault.hasOldSecrets) return;
  for (const { id, sealed } of await db.select({ id: webhook.id, sealed: webhook.sealedSecret }).from(webhook)) {
    const sealedSecret = await vault.resealed(sealed);
    if (sealedSecret)
      await db
        .update(webhook)
        .set({ sealedSecret })
        .where(and(eq(webhook.id, id), eq(webhook.sealedSecret, sealed)));
  }
}
