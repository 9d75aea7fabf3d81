import type { Logger } from "pino";
import type { Address } from "viem";
import { type ChainSettings, type Erc8004Settings, hashAt, PRUNED, rpcClient } from "../../api/chain/reader/chain.ts";
import { storedErc8004Origin } from "../../api/chain/reader/inherited.ts";
import { settleName } from "../../api/chain/reader/names.ts";
import { Database } from "../../api/core/database/database.ts";
import { sha256 } from "../../api/core/database/ids.ts";
import { DEVELOPMENT_CHAIN_ID } from "./development-keys.ts";
import { asking, chainIdAt, paceOf, refuseUnlessSyncing } from "./nodes.ts";
import type { Settings } from "../settings/settings.ts";

/** The ERC-8004 registries that the settings name, if any. */
export async function connectErc8004(settings: Settings, home: ChainSettings): Promise<Erc8004Settings | undefined> {
  const { ERC8004_IDENTITY: identity, ERC8004_REPUTATION: reputation, ERC8004_START_BLOCK: startBlock } = settings;
  if (identity === undefined) return undefined;
  const [name, rpcUrl] = settings.ERC8004_RPC_URL
    ? ["ERC8004_RPC_URL", settings.ERC8004_RPC_URL]
    : ["RPC_URL", home.rpcUrl];
  const chainId = await chainIdAt(rpcUrl, name);
  const chain = { rpcUrl, chainId, registry: identity, ...paceOf(settings, chainId) };
  const client = rpcClient(rpcUrl, chainId);
  const isDevelopment = chainId === DEVELOPMENT_CHAIN_ID;

  async function requireContract(setting: string, address: Address | undefined): Promise<void> {
    // On a development chain they may be deployed later.
    if (address === undefined || isDevelopment || (await client.getCode({ address }))) return;
    await refuseUnlessSyncing(chain, startBlock, `${setting}: There is no contract at ${address} on chain ${chainId}.`);
  }
  const genesis = await asking(name, rpcUrl, async () => {
    await requireContract("ERC8004_IDENTITY", identity);
    await requireContract("ERC8004_REPUTATION", reputation);
    if (startBlock > (await client.getBlockNumber()))
      await refuseUnlessSyncing(chain, 0, `ERC8004_START_BLOCK: Chain ${chainId} has not reached this block.`);
    return hashAt(client, 0);
  });

  const homeGenesis = await asking("RPC_URL", home.rpcUrl, () => hashAt(rpcClient(home.rpcUrl, home.chainId), 0));
  const isHome = chainId === home.chainId && (!genesis || !homeGenesis || genesis === homeGenesis);
  // Ponder files what it fetches by chain id, which two development chains may share.
  const isIdShared = genesis && (isDevelopment || chainId === home.chainId);
  const foreignId = isIdShared ? 2 ** 32 + parseInt(genesis.slice(2, 10), 16) : chainId;
  const read = { chain, reputation, startBlock };
  return { ...read, origin: originOf(read, genesis ?? PRUNED), foreignId: isHome ? undefined : foreignId };
}

/** Keeps the origin that the database knows, so that a node that prunes its first block does not undo every log. */
export async function withKnownOrigin(home: ChainSettings, databaseUrl: string, log: Logger): Promise<ChainSettings> {
  const { erc8004 } = home;
  if (!erc8004 || erc8004.chain.chainId === DEVELOPMENT_CHAIN_ID) return home;
  const subject = originOf(erc8004, PRUNED);
  const { rpcUrl, chainId } = erc8004.chain;
  const database = new Database(databaseUrl, log);
  try {
    await database.migrate();
    const origin = await settleName(database.db, {
      subject,
      derive: () =>
        asking("ERC8004_RPC_URL", rpcUrl, async () => {
          const genesis = await hashAt(rpcClient(rpcUrl, chainId), 0);
          return genesis && originOf(erc8004, genesis);
        }),
      otherwise: async () => (await storedErc8004Origin(database.db, chainId)) ?? subject,
    });
    return { ...home, erc8004: { ...erc8004, origin } };
  } finally {
    await database.close();
  }
}

function originOf(read: Pick<Erc8004Settings, "chain" | "reputation" | "startBlock">, genesis: string): string {
  const { chain, reputation, startBlock } = read;
  return sha256(`${chain.chainId} ${genesis} ${chain.registry} ${reputation} ${startBlock}`.toLowerCase()).slice(0, 16);
}
