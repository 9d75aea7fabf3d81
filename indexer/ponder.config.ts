import { createConfig } from "ponder";
import type { Address } from "viem";
import { agentTrustRegistryAbi } from "../sdk/src/abi.generated.ts";

/** What the command that starts Ponder has checked, and passes along as JSON. */
export interface IndexerSettings {
  chainId: number;
  rpcUrl: string;
  registry: Address;
  startBlock: number;
  pollIntervalMs: number;
  requestsPerSecond: number;
  logRange?: number;
}

const json = process.env.INDEXER_SETTINGS;
if (json === undefined) throw new Error('INDEXER_SETTINGS is not set. Start the indexer with "npm run indexer".');
const settings = JSON.parse(json) as IndexerSettings;

/** Ponder starts at 20 requests a second for each URL, has no setting for that, and speeds up only slowly. */
const lanes = (url: string): string[] => Array.from({ length: Math.floor(settings.requestsPerSecond / 20) }, () => url);

export default createConfig({
  database: { kind: "postgres", connectionString: process.env.DATABASE_URL, poolConfig: { max: 12 } },
  chains: {
    home: {
      id: settings.chainId,
      rpc: lanes(settings.rpcUrl),
      pollingInterval: settings.pollIntervalMs,
      ethGetLogsBlockRange: settings.logRange,
    },
  },
  contracts: {
    Registry: {
      chain: "home",
      abi: agentTrustRegistryAbi,
      address: settings.registry,
      startBlock: settings.startBlock,
    },
  },
  blocks: {
    // Only the present matters to it, so a backfill need not fetch every block.
    Clock: { chain: "home", startBlock: "latest", interval: 1 },
  },
});
