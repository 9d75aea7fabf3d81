import { type ChainConfig, createConfig } from "ponder";
import type { Address } from "viem";
import { agentTrustRegistryAbi } from "../sdk/src/abi.generated.ts";
import { erc8004IdentityAbi, erc8004ReputationAbi } from "../sdk/src/erc8004.ts";
import { type IndexedChain, settings } from "./settings.ts";

const { erc8004 } = settings;

function chainOf({ chainId, rpcUrl, pollIntervalMs, requestsPerSecond, logRange }: IndexedChain): ChainConfig {
  return {
    id: chainId,
    // Ponder starts at 20 requests a second for each URL, has no setting for that, and speeds up only slowly.
    rpc: Array.from({ length: Math.floor(requestsPerSecond / 20) }, () => rpcUrl),
    pollingInterval: pollIntervalMs,
    ethGetLogsBlockRange: logRange,
  };
}

/** Entries that the settings may leave out. Their type stays, since the handlers' types come from it. */
function when<Entries extends object>(isWanted: unknown, entries: Entries): Entries {
  return isWanted ? entries : ({} as Entries);
}

const place = { chain: erc8004?.chain ? "foreign" : "home", startBlock: erc8004?.startBlock } as const;

export default createConfig({
  database: { kind: "postgres", connectionString: process.env.DATABASE_URL, poolConfig: { max: 12 } },
  chains: { home: chainOf(settings), ...when(erc8004?.chain, { foreign: chainOf(erc8004?.chain ?? settings) }) },
  contracts: {
    Registry: {
      chain: "home",
      abi: agentTrustRegistryAbi,
      address: settings.registry,
      startBlock: settings.startBlock,
    },
    ...when(erc8004, { Identity: { ...place, abi: erc8004IdentityAbi, address: erc8004?.identity as Address } }),
    ...when(erc8004?.reputation, {
      Reputation: { ...place, abi: erc8004ReputationAbi, address: erc8004?.reputation as Address },
    }),
  },
  blocks: {
    // Only the present matters to it, so a backfill need not fetch every block.
    Clock: { chain: "home", startBlock: "latest", interval: 1 },
  },
});
