import { inArray, sql } from "drizzle-orm";
import { anyOf, type Db } from "../../core/index.ts";
import { agentTally } from "../../trust/index.ts";
import { tokenAgent, type TokenAgent } from "./tables.ts";

/** Reads agents in order to change them. The mirror writes whole rows, and does so under the same lock. */
export async function lockAgents(tx: Db, agentKeys: string[], busy: "wait" | "skip" = "wait"): Promise<TokenAgent[]> {
  const locked = await tx
    .select({ key: agentTally.key })
    .from(agentTally)
    .where(sql`${agentTally.key} = ${anyOf(agentKeys)}`)
    .orderBy(agentTally.key)
    .for("update", busy === "skip" ? { skipLocked: true } : {});
  const keys = locked.map(({ key }) => key);
  return tx.select().from(tokenAgent).where(inArray(tokenAgent.agentKey, keys));
}
