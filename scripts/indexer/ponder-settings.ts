import type { Chain } from "../../api/chain/reader/chain.ts";
import { RateLimit } from "../../api/chain/reader/rate-limit.ts";
import type { IndexerSettings } from "../../indexer/settings.ts";
import { requestRateOf } from "../chain/nodes.ts";
import type { Settings } from "../settings/settings.ts";
import { routeTo } from "./relay.ts";

/** Where the look at the head is shared, Ponder's polls cost no call, and so may be frequent. */
const SHARED_POLL_MS = 500;
/** Each poll wakes Ponder and the node, and on a developer's machine they are mostly for nothing. */
const DEVELOPMENT_POLL_MS = 360;
/** Ponder has no setting for fewer requests a second, so the relay holds them back. */
const PONDER_LEAST_RATE = 20;

/** What Ponder is started with. Call `close` once it has stopped. */
export async function ponderSettings(
  settings: Settings,
  chain: Chain,
): Promise<{ indexed: IndexerSettings; close: () => void }> {
  const { chainId, registry, pollIntervalMs } = chain.settings;
  const rate = requestRateOf(settings, chainId);
  const route = await routeTo(chain, settings.START_BLOCK, rate < PONDER_LEAST_RATE ? new RateLimit(rate) : undefined);
  const indexed = {
    chainId,
    rpcUrl: route.rpcUrl,
    pollIntervalMs: chain.watch
      ? Math.min(pollIntervalMs, SHARED_POLL_MS)
      : (settings.POLL_INTERVAL_MS ?? DEVELOPMENT_POLL_MS),
    requestsPerSecond: Math.max(rate, PONDER_LEAST_RATE),
    logRange: settings.RPC_LOG_RANGE,
    registry,
    startBlock: settings.START_BLOCK,
  };
  return { indexed, close: () => route.close() };
}
