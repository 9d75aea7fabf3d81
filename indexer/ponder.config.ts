import { createConfig } from "ponder";
import { agentTrustRegistryAbi } from "../sdk/src/abi.generated.ts";
import { database } from "./database.ts";
import { settings } from "./settings.ts";

const { chainId, rpcUrl, pollIntervalMs, requestsPerSecond, logRange, registry, startBlock } = settings;

export default createConfig({
  database,
  chains: {
    home: {
      id: chainId,
      // Ponder starts at 20 requests a second for each URL, has no setting for that, and speeds up only slowly.
      rpc: Array.from({ length: Math.floor(requestsPerSecond / 20) }, () => rpcUrl),
      pollingInterval: pollIntervalMs,
      ethGetLogsBlockRange: logRange,
    },
  },
  contracts: { Registry: { chain: "home", abi: agentTrustRegistryAbi, address: registry, startBlock } },
  blocks: {
    // Only the present matters to it, so a backfill need not fetch every block.
    Clock: { chain: "home", startBlock: "latest", interval: 1 },
  },
});
