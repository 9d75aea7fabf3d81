import { and, eq, ne, type SQL, sql } from "drizzle-orm";
import { keyIdOf, type PublicKey } from "../../../sdk/src/http/keys.ts";
import { type Db, Problem } from "../../core/index.ts";
import { agentKey, type AgentKeyRow } from "./tables.ts";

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

export async function retireKey(tx: Db, ofAgent: string): Promise<void> {
  await tx
    .update(agentKey)
    .set({ status: "retired", publicKey: null })
    .where(and(eq(agentKey.agentKey, ofAgent), IS_CURRENT));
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
