import type { Address } from "viem";
import { type ChainSettings, type Erc8004Settings, rpcClient } from "../../api/chain/reader/chain.ts";
import { sha256 } from "../../api/core/database/ids.ts";
import { errorSummary } from "../../api/core/log.ts";
import { DEVELOPMENT_CHAIN_ID } from "./development-keys.ts";
import type { Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";

/** The ERC-8004 registries that the settings name, if any. */
export async function connectErc8004(settings: Settings, home: ChainSettings): Promise<Erc8004Settings | undefined> {
  const { ERC8004_IDENTITY: identity, ERC8004_REPUTATION: reputation, ERC8004_START_BLOCK: startBlock } = settings;
  if (identity === undefined) return undefined;
  const rpcUrl = settings.ERC8004_RPC_URL ?? home.rpcUrl;
  const client = rpcClient(rpcUrl);
  const [chainId, genesis, newest] = await Promise.all([
    client.getChainId(),
    genesisAt(rpcUrl),
    client.getBlockNumber(),
  ]).catch((error: unknown) => {
    throw new SetupError(`ERC8004_RPC_URL: No chain answers at ${new URL(rpcUrl).host} (${errorSummary(error)}).`);
  });
  if (startBlock > newest) throw new SetupError(`ERC8004_START_BLOCK: Chain ${chainId} has not reached this block.`);

  const isDevelopment = chainId === DEVELOPMENT_CHAIN_ID;
  async function requireContract(name: string, address: Address | undefined): Promise<void> {
    // On a development chain they may be deployed later.
    if (address === undefined || isDevelopment || (await client.getCode({ address }))) return;
    throw new SetupError(`${name}: There is no contract at ${address} on chain ${chainId}.`);
  }
  await requireContract("ERC8004_IDENTITY", identity);
  await requireContract("ERC8004_REPUTATION", reputation);

  const isHome = chainId === home.chainId && genesis === (await genesisAt(home.rpcUrl));
  // Ponder files what it fetches by chain id, which two development chains may share.
  const foreignId = isDevelopment || chainId === home.chainId ? 2 ** 32 + parseInt(genesis.slice(2, 10), 16) : chainId;
  return {
    chain: {
      rpcUrl,
      chainId,
      registry: identity,
      pollIntervalMs: settings.POLL_INTERVAL_MS ?? (isDevelopment ? 100 : 1000),
    },
    reputation,
    startBlock,
    origin: sha256(`${chainId} ${genesis} ${identity} ${reputation} ${startBlock}`.toLowerCase()).slice(0, 16),
    foreignId: isHome ? undefined : foreignId,
  };
}

async function genesisAt(rpcUrl: string): Promise<string> {
  return (await rpcClient(rpcUrl).getBlock({ blockNumber: 0n })).hash;
}
