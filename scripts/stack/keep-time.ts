import { setTimeout as sleep } from "node:timers/promises";
import { min } from "drizzle-orm";
import { hasViews } from "../../api/chain/reader/index-status.ts";
import { agent } from "../../api/chain/reader/views.ts";
import type { Db } from "../../api/core/database/database.ts";
import type { LocalChain } from "./anvil.ts";

/** The local chain makes a block only for a transaction, so its time would stand still. This mines when it matters. */
export async function keepTime(chain: LocalChain, db: Db, signal: AbortSignal): Promise<void> {
  let minedFor: number | undefined;
  while (await sleep(500, true, { signal }).catch(() => false)) {
    try {
      if (!(await hasViews(db))) continue;
      const [next] = await db.select({ time: min(agent.changesAt) }).from(agent);
      if (!next?.time || next.time === minedFor || next.time > (await chain.clock())) continue;
      await chain.mine();
      minedFor = next.time;
    } catch {
      // The index is being rebuilt.
    }
  }
}
