import { z } from "@hono/zod-openapi";
import { and, eq, isNull } from "drizzle-orm";
import { type Db, keyOf, newId, only, Problem } from "../../core/index.ts";
import { eventIdOf } from "../evidence/event-id.ts";
import { moveBack, moveOut } from "../evidence/voiding.ts";
import { evidenceVoid, type EvidenceVoid, voidedEvidence } from "./tables.ts";

export type VoidTarget =
  | { scope: "evidence"; evidenceId: string }
  | { scope: "import"; importedAt: Date }
  | ({ scope: "source"; sourceId: string } & Pick<EvidenceVoid, "spanFrom" | "spanTo" | "spanTime">);

export const KeptReason = z
  .string()
  .trim()
  .min(1)
  .max(1000)
  .optional()
  .describe("Why. It is kept with the decision.")
  .openapi({ example: "The source's logs do not bear it out" });

/** Who decides, why and when. */
export interface Decision {
  by: string;
  reason: string | undefined;
  now: Date;
}

/** Undefined if it covers nothing that still counts. The figures follow after the commit, by {@link SettleVoid}. */
export async function makeVoid(
  tx: Db,
  target: VoidTarget,
  { by, reason, now }: Decision,
): Promise<EvidenceVoid | undefined> {
  const sourceKey = target.scope === "source" ? keyOf(target.sourceId) : null;
  const values = { id: newId("void"), ...target, sourceKey, reason, createdBy: by, createdAt: now };
  const made = only(await tx.insert(evidenceVoid).values(values).returning());
  const [moved, isIt] = [await moveOut(tx, made), eq(evidenceVoid.id, made.id)];
  if (moved.pieces > 0) return only(await tx.update(evidenceVoid).set(moved).where(isIt).returning());
  await tx.delete(evidenceVoid).where(isIt);
  return undefined;
}

export async function whyNothingToVoid(db: Db, target: VoidTarget): Promise<Problem> {
  if (target.scope !== "evidence") {
    const what =
      target.scope === "import" ? "No import with this id has evidence" : "This source has no evidence in this span";
    return new Problem(404, "nothing_to_void", `${what} that is not void already`);
  }
  const [voided] = await db.select().from(voidedEvidence).where(eq(voidedEvidence.id, target.evidenceId));
  return voided
    ? new Problem(409, "already_voided", `This evidence is void already, by ${voided.voidId}`)
    : new Problem(404, "evidence_not_found", `There is no evidence ${eventIdOf(target.evidenceId)}`);
}

export async function requireVoid(db: Db, id: string): Promise<EvidenceVoid> {
  const [row] = await db.select().from(evidenceVoid).where(eq(evidenceVoid.id, id));
  if (!row) throw new Problem(404, "void_not_found", `There is no void ${id}`);
  return row;
}

export async function undoVoid(
  tx: Db,
  id: string,
  { by, reason, now }: Decision,
): Promise<[EvidenceVoid, restored: number]> {
  const isIt = eq(evidenceVoid.id, (await requireVoid(tx, id)).id);
  const [row] = await tx
    .update(evidenceVoid)
    .set({ undoneAt: now, undoneBy: by, undoReason: reason })
    .where(and(isIt, isNull(evidenceVoid.undoneAt)))
    .returning();
  if (!row) throw new Problem(409, "void_undone", "This void has been undone already");
  const { pieces, bearsOnWeights } = await moveBack(tx, row);
  await tx.update(evidenceVoid).set({ bearsOnWeights }).where(isIt);
  return [row, pieces];
}

/** Returns once every figure has followed a void that was made or undone. If it is cut off, a worker finishes. */
export type SettleVoid = (id: string) => Promise<void>;
