import { setTimeout as sleep } from "node:timers/promises";
import { eq } from "drizzle-orm";
import { type Db, only } from "../../core/index.ts";
import { chainName } from "./tables.ts";

/** Between the answers that must agree before anything is thrown away. */
export const SECOND_ANSWER_MS = 1000;

export interface Naming {
  subject: string;
  /** From the chain's first block. Undefined if the node has pruned that. */
  derive: () => Promise<string | undefined>;
  /** For a subject that is new and cannot be derived. */
  otherwise: () => Promise<string>;
}

export async function storedName(db: Db, subject: string): Promise<string | undefined> {
  return (await db.select().from(chainName).where(eq(chainName.subject, subject)))[0]?.name;
}

/** The name that every process uses, whatever its node has pruned. Only another first block changes it. */
export async function settleName(db: Db, { subject, derive, otherwise }: Naming): Promise<string> {
  const ours = eq(chainName.subject, subject);
  const [known] = await db.select().from(chainName).where(ours);
  if (!known) {
    const derived = await derive();
    await db
      .insert(chainName)
      .values({ subject, derived, name: derived ?? (await otherwise()) })
      .onConflictDoNothing();
    return only(await db.select().from(chainName).where(ours)).name;
  }

  const tryDerive = (): Promise<string | undefined> => derive().catch(() => undefined);
  const derived = await tryDerive();
  if (derived === undefined || derived === known.derived) return known.name;
  if (known.derived !== null && (await sleep(SECOND_ANSWER_MS).then(tryDerive)) !== derived) return known.name;
  const name = known.derived === null ? known.name : derived;
  await db.update(chainName).set({ name, derived }).where(ours);
  return name;
}
