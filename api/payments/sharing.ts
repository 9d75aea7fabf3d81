// Passes an account's outcomes on to the ledger of evidence, if it has chosen to share them.
import { eq, lt, type SQL, sql } from "drizzle-orm";
import { requireAccount } from "../accounts/index.ts";
import { DAY_MS, type Db, HOUR_MS, insertion, keyOf, lockUntilCommit } from "../core/index.ts";
import type { Ledger } from "../trust/index.ts";
import { type Payment, sharedHour, type SharedHour } from "./tables.ts";

/** An unconfirmed payment that is ended later than this replaces what was shared of its hour. */
const KEPT_DAYS = 400;

/** A rejection may be the buyer's fault, and says nothing of the seller. */
function sideOf({ isShared, isCharged, status, result }: Payment): "delivered" | "failed" | undefined {
  if (!isShared || !isCharged) return undefined;
  return status === "delivered" ? "delivered" : status === "lost" && result === "failed" ? "failed" : undefined;
}

/** The statements that count these changes into their hours. */
export function sharingOf(changes: { before: Payment | undefined; after: Payment }[]): SQL[] {
  const hours = new Map<string, SharedHour>();
  for (const { before, after } of changes) {
    const [{ accountId, sharedAbout: agentId }, was, is] = [after, before && sideOf(before), sideOf(after)];
    if (agentId === null || was === is) continue;
    // The hour alone, so that the evidence does not tell when the account paid.
    const startsAt = new Date(Math.floor(after.askedAt.getTime() / HOUR_MS) * HOUR_MS);
    const id = keyOf(`payments of ${accountId} to ${agentId} from ${startsAt.getTime()}`);
    const hour = hours.get(id) ?? { id, accountId, agentId, startsAt, delivered: 0, failed: 0, isDue: true };
    if (was) hour[was] -= 1;
    if (is) hour[is] += 1;
    hours.set(id, hour);
  }
  if (hours.size === 0) return [];
  return [
    sql`${insertion(sharedHour, [...hours.values()])} on conflict (id) do update
      set delivered = shared_hour.delivered + excluded.delivered, failed = shared_hour.failed + excluded.failed, is_due = true`,
  ];
}

/** Makes each hour that has changed one outcome. It is a worker's job, so that no payment waits for an agent's tally. */
export async function shareDueHours(db: Db, ledger: Ledger, clock: () => Date): Promise<void> {
  const due = await db
    .select()
    .from(sharedHour)
    .where(sql`is_due`)
    .limit(500);
  for (const { id, accountId, agentId, startsAt: occurredAt } of due) {
    const named = { id: accountId, startsAsAnchor: !(await requireAccount(db, accountId)).signedUp };
    await db.transaction(async (tx) => {
      // Workers take turns by this lock. One on the row would hold up the account's next outcome.
      await lockUntilCommit(tx, `shared hour ${id}`);
      const [{ delivered = 0, failed = 0 } = {}] = await tx.select().from(sharedHour).where(eq(sharedHour.id, id));
      const shares = { goodShare: delivered / (delivered + failed), badShare: failed / (delivered + failed) };
      const entry = delivered + failed > 0 ? { ...SHARED, ...shares, occurredAt } : undefined;
      await ledger.restate(tx, named, { id, agentId, entry }, clock());
      await tx
        .update(sharedHour)
        .set({ isDue: sql`(delivered, failed) <> (${delivered}, ${failed})` })
        .where(eq(sharedHour.id, id));
    });
  }
}

/** With no points and no share in the score, it counts in reliability alone. */
const SHARED = {
  channel: "payments",
  kind: "neutral",
  eventType: "payments",
  details: null,
  points: 0,
  weight: 0,
  share: 0,
} as const;

export async function forgetOldHours(db: Db): Promise<void> {
  await db.delete(sharedHour).where(lt(sharedHour.startsAt, new Date(Date.now() - KEPT_DAYS * DAY_MS)));
}
