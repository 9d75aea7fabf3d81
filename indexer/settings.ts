import type { Address } from "viem";

export interface IndexedChain {
  chainId: number;
  rpcUrl: string;
  pollIntervalMs: number;
  requestsPerSecond: number;
  logRange?: number;
}

/** What the command that starts Ponder has checked, and passes along as JSON. */
export interface IndexerSettings extends IndexedChain {
  registry: Address;
  startBlock: number;
  erc8004?: {
    origin: string;
    identity: Address;
    reputation: Address | undefined;
    startBlock: number;
    /** Left out if they are on the registry's own chain. */
    chain: IndexedChain | undefined;
  };
}

const json = process.env.INDEXER_SETTINGS;
if (json === undefined) throw new Error('INDEXER_SETTINGS is not set. Start the indexer with "npm run indexer".');
export const settings = JSON.parse(json) as IndexerSettings;
