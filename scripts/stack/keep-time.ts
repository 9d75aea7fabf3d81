import { min } from "drizzle-orm";
import { hasViews } from "../../api/chain/reader/index-status.ts";
import { agent } from "../../api/chain/reader/views.ts";
import type { App } from "../../api/wiring/index.ts";
import type { LocalChain } from "./anvil.ts";

/** The local chain makes a block only for a transaction, so its time would stand still. This mines when it matters. */
export function keepTime(chain: LocalChain, { db, jobs }: App): void {
  let minedFor: number | undefined;
  async function mineIfDue(): Promise<void> {
    if (!(await hasViews(db))) return;
    const [next] = await db.select({ time: min(agent.changesAt) }).from(agent);
    if (!next?.time || next.time === minedFor || next.time > (await chain.clock())) return;
    await chain.mine();
    minedFor = next.time;
  }
  // It fails while the index is being rebuilt.
  jobs.loop("local time", 1000, () => mineIfDue().catch(() => undefined));
}
