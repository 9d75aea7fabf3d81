import { setTimeout as sleep } from "node:timers/promises";
import { progressLine, quickerWays } from "../../api/chain/erc8004/progress-line.ts";
import { type Erc8004Chain, listErc8004Chains } from "../../api/chain/erc8004/status.ts";
import type { Db } from "../../api/core/database/database.ts";

const LOOK_MS = 1000;
const REPEAT_MS = 10_000;

/** Tells of each ERC-8004 chain when its state changes, and every few seconds during a backfill. */
export async function reportProgress(db: Db, tell: (line: string) => void, signal: AbortSignal): Promise<void> {
  const told = new Map<number, { state: string; line: string; at: number }>();
  const advised = new Set<number>();
  do {
    for (const chain of await listErc8004Chains(db).catch(() => [])) {
      const [last, line, at] = [told.get(chain.chainId), progressLine(chain), performance.now()];
      const state = stateOf(chain);
      if (last?.state === state && (state === "level" || line === last.line || at - last.at < REPEAT_MS)) continue;
      told.set(chain.chainId, { state, line, at });
      tell(line);
      const advice = quickerWays(chain);
      if (advice && !advised.has(chain.chainId)) tell(advice);
      if (advice) advised.add(chain.chainId);
    }
  } while (await sleep(LOOK_MS, true, { signal }).catch(() => false));
}

function stateOf({ problem, stale, block, blocksPerCall }: Erc8004Chain): string {
  if (problem) return "trouble";
  if (!stale) return "level";
  return block === null ? "starting" : blocksPerCall ? "reading at the provider's limit" : "reading";
}
