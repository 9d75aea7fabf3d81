import { setTimeout as sleep } from "node:timers/promises";
import { progressLine } from "../../api/chain/erc8004/progress-line.ts";
import { listErc8004Chains } from "../../api/chain/erc8004/status.ts";
import type { Db } from "../../api/core/database/database.ts";

const LOOK_MS = 1000;
const REPEAT_MS = 10_000;

/** Tells of each ERC-8004 chain when its state changes, and every few seconds during a backfill. */
export async function reportProgress(db: Db, tell: (line: string) => void, signal: AbortSignal): Promise<void> {
  const told = new Map<number, { state: string; line: string; at: number }>();
  do {
    for (const chain of await listErc8004Chains(db).catch(() => [])) {
      const [last, line, at] = [told.get(chain.chainId), progressLine(chain), performance.now()];
      const state = chain.problem ? "trouble" : !chain.stale ? "level" : chain.block === null ? "starting" : "reading";
      if (last?.state === state && (state === "level" || line === last.line || at - last.at < REPEAT_MS)) continue;
      told.set(chain.chainId, { state, line, at });
      tell(line);
    }
  } while (await sleep(LOOK_MS, true, { signal }).catch(() => false));
}
