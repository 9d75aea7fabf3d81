import type { Chain } from "../../api/chain/reader/chain.ts";
import type { IndexedChain, IndexerSettings } from "../../indexer/settings.ts";
import type { Settings } from "../settings/settings.ts";
import { routeTo, type RpcRoute } from "./relay.ts";

/** Where the look at the head is shared, Ponder's polls cost no call, and so may be frequent. */
const SHARED_POLL_MS = 500;

/**
 * What Ponder is started with. Call `close` once it has stopped.
 * @param foreign The chain of the ERC-8004 registries, if it is another.
 */
export async function ponderSettings(
  settings: Settings,
  home: Chain,
  foreign?: Chain,
): Promise<{ indexed: IndexerSettings; close: () => void }> {
  const routes: RpcRoute[] = [];
  async function reach(chain: Chain, startBlock: number, ponderId = chain.settings.chainId): Promise<IndexedChain> {
    const route = await routeTo(chain, startBlock);
    routes.push(route);
    return {
      chainId: ponderId,
      rpcUrl: route.rpcUrl,
      pollIntervalMs: Math.min(chain.settings.pollIntervalMs, chain.watch ? SHARED_POLL_MS : Infinity),
      requestsPerSecond: settings.RPC_REQUESTS_PER_SECOND ?? (chain.isDevelopment ? 1000 : 20),
      logRange: settings.RPC_LOG_RANGE,
    };
  }

  const { registry, erc8004 } = home.settings;
  const earliest = Math.min(settings.START_BLOCK, erc8004 && !foreign ? erc8004.startBlock : Infinity);
  const indexed: IndexerSettings = { ...(await reach(home, earliest)), registry, startBlock: settings.START_BLOCK };
  if (erc8004) {
    const { chain, reputation, startBlock, origin, foreignId } = erc8004;
    const reached = foreign && (await reach(foreign, startBlock, foreignId));
    indexed.erc8004 = { origin, identity: chain.registry, reputation, startBlock, chain: reached };
  }
  return { indexed, close: () => routes.forEach((route) => route.close()) };
}
