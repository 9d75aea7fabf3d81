import type { Address } from "viem";

/** What the command that starts Ponder has checked, and passes along as JSON. */
export interface IndexerSettings {
  chainId: number;
  rpcUrl: string;
  pollIntervalMs: number;
  requestsPerSecond: number;
  logRange?: number;
  registry: Address;
  startBlock: number;
}

const json = process.env.INDEXER_SETTINGS;
if (json === undefined) throw new Error('INDEXER_SETTINGS is not set. Start the indexer with "npm run indexer".');
export const settings = JSON.parse(json) as IndexerSettings;
