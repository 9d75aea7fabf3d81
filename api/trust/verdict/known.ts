import { eq } from "drizzle-orm";
import { findChainRecord } from "../../chain/index.ts";
import { brief, type Db, keyOf, Problem } from "../../core/index.ts";
import { agentTally } from "../evidence/tables.ts";

/** An agent is known once it has a claim, evidence or a chain record. A claim always comes with a tally. */
export async function requireKnownAgent(db: Db, agentId: string): Promise<void> {
  if ((await db.$count(agentTally, eq(agentTally.key, keyOf(agentId)))) > 0 || (await findChainRecord(db, agentId)))
    return;
  throw new Problem(404, "agent_not_found", `Nothing is known of an agent ${brief(agentId)}`);
}
