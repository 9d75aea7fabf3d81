import { Chain, type ChainSettings } from "../../api/chain/reader/chain.ts";
import type { IndexedChain, IndexerSettings } from "../../indexer/settings.ts";
import { DEVELOPMENT_CHAIN_ID } from "../chain/development-keys.ts";
import type { Settings } from "../settings/settings.ts";
import { routeTo, type RpcRoute } from "./hardhat-relay.ts";

/** What Ponder is started with. Call `close` once it has stopped. */
export async function ponderSettings(
  settings: Settings,
  home: ChainSettings,
): Promise<{ indexed: IndexerSettings; close: () => void }> {
  const routes: RpcRoute[] = [];
  async function reach(chain: ChainSettings, ponderId = chain.chainId): Promise<IndexedChain> {
    const route = await routeTo(new Chain(chain));
    routes.push(route);
    return {
      chainId: ponderId,
      rpcUrl: route.rpcUrl,
      pollIntervalMs: chain.pollIntervalMs,
      requestsPerSecond: settings.RPC_REQUESTS_PER_SECOND ?? (chain.chainId === DEVELOPMENT_CHAIN_ID ? 1000 : 20),
      logRange: settings.RPC_LOG_RANGE,
    };
  }

  const indexed: IndexerSettings = {
    ...(await reach(home)),
    registry: home.registry,
    startBlock: settings.START_BLOCK,
  };
  if (home.erc8004) {
    const { chain, reputation, startBlock, origin, foreignId } = home.erc8004;
    const foreign = foreignId === undefined ? undefined : await reach(chain, foreignId);
    indexed.erc8004 = { origin, identity: chain.registry, reputation, startBlock, chain: foreign };
  }
  return { indexed, close: () => routes.forEach((route) => route.close()) };
}
