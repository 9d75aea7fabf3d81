import { eq, inArray, sql } from "drizzle-orm";
import type { AccountWeights } from "../../accounts/index.ts";
import { subjectsWith } from "../../agents/index.ts";
import { type Db, keyOf, only } from "../../core/index.ts";
import { NOT_EARNED, type Source, source } from "../evidence/tables.ts";
import { addToBacklog } from "../evidence/tally-edit.ts";
import { dependsOnSides } from "../evidence/upkeep.ts";
import { weightOf } from "../evidence/votes.ts";
import { silenceBarred } from "./silence.ts";

/** @param weight Null makes it an ordinary source. */
export async function setAnchor(tx: Db, id: string, weight: number | null, now: Date): Promise<Source> {
  // Products of smaller numbers would underflow in the running sums.
  const [key, anchorWeight] = [keyOf(id), weight === null ? null : Math.round(weight * 1e6) / 1e6];
  await tx
    .insert(source)
    .values({ key, id, anchorWeight, createdAt: now })
    .onConflictDoUpdate({
      target: source.key,
      set: { anchorWeight, beforeBar: null, ...NOT_EARNED, changes: sql`${source.changes} + 1` },
    });
  await silenceBarred(tx, key);
  return only(await tx.select().from(source).where(eq(source.key, key)));
}

export function accountWeights(applyChanges: () => Promise<void>): AccountWeights {
  return {
    async of(db, accountIds) {
      const keys = accountIds.map(keyOf);
      const rows = await db.select().from(source).where(inArray(source.key, keys));
      return new Map(rows.map((row) => [row.id, { weight: weightOf(row), anchor: row.anchorWeight !== null }]));
    },
    async change(tx, accountId, { weight, impartial }, now) {
      if (weight !== undefined) await setAnchor(tx, accountId, weight, now);
      if (impartial === undefined) return;
      const { rows } = await tx.execute<{ subject_key: string }>(subjectsWith([keyOf(accountId)]));
      await addToBacklog(tx, dependsOnSides(rows.map((row) => row.subject_key)));
    },
    applyChanges,
  };
}
