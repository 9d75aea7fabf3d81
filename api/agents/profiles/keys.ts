import { and, eq, inArray, ne, type SQL, sql } from "drizzle-orm";
import { keyIdOf, type PublicKey } from "../../../sdk/src/http/keys.ts";
import { type Db, Problem } from "../../core/index.ts";
import { revokedStatement, statement } from "../verification/tables.ts";
import { agentKey, type AgentKeyRow } from "./tables.ts";

/** They serve only to tell a signer that its key was rotated. */
const RETIRED_KEYS_KEPT = 10;

/** Written so that it matches the partial index. */
export const IS_CURRENT: SQL = sql`${agentKey.status} <> 'retired'`;

export async function currentKey(db: Db, ofAgent: string): Promise<AgentKeyRow | null> {
  return (
    (
      await db
        .select()
        .from(agentKey)
        .where(and(eq(agentKey.agentKey, ofAgent), IS_CURRENT))
    )[0] ?? null
  );
}

/** Ends the agent's key, and for good what providers stated about it: the key may have leaked, and can be put back. */
export async function retireKey(tx: Db, ofAgent: string): Promise<void> {
  const isAgents = eq(agentKey.agentKey, ofAgent);
  await tx
    .update(agentKey)
    .set({ status: "retired", publicKey: null, retiredAt: sql`clock_timestamp()` })
    .where(and(isAgents, IS_CURRENT));
  const older = tx
    .select({ keyId: agentKey.keyId })
    .from(agentKey)
    .where(isAgents)
    .orderBy(sql`${agentKey.retiredAt} desc nulls last`)
    .offset(RETIRED_KEYS_KEPT);
  await tx.delete(agentKey).where(and(isAgents, inArray(agentKey.keyId, older)));

  const ended = await tx
    .delete(statement)
    .where(eq(statement.agentKey, ofAgent))
    .returning({ id: statement.id, providerId: statement.providerId });
  if (ended.length > 0) await tx.insert(revokedStatement).values(ended).onConflictDoNothing();
}

/** Makes this the agent's key. The one before stops working at once. */
export async function listKey(tx: Db, ofAgent: string, publicKey: PublicKey): Promise<void> {
  const keyId = await keyIdOf(publicKey);
  if ((await currentKey(tx, ofAgent))?.keyId === keyId) return;
  if (
    (await tx.$count(
      agentKey,
      and(eq(agentKey.keyId, keyId), eq(agentKey.status, "bound"), ne(agentKey.agentKey, ofAgent)),
    )) > 0
  ) {
    throw new Problem(409, "key_taken", "publicKey: This key belongs to another agent. Give each agent its own.");
  }
  await retireKey(tx, ofAgent);
  const listed = { status: "pending", publicKey } as const;
  await tx
    .insert(agentKey)
    .values({ keyId, agentKey: ofAgent, ...listed })
    .onConflictDoUpdate({ target: [agentKey.keyId, agentKey.agentKey], set: listed });
}
