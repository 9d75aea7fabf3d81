import { type Address, zeroHash } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { type ChainSettings, rpcClient } from "../../api/chain/reader/chain.ts";
import { isRevert, requestErrorOf } from "../../api/chain/reader/rpc-node.ts";
import { agentTrustRegistryAbi } from "../../sdk/src/index.ts";
import { refuseDevelopmentAccount } from "./development-keys.ts";
import { asking, chainIdAt, paceOf, refuseUnlessSyncing } from "./nodes.ts";
import { required, type Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";

/** The chain and deployment that the settings name. */
export async function connectChain(settings: Settings): Promise<ChainSettings> {
  const rpcUrl = required(settings, "RPC_URL", "It names the chain that the registry is on.");
  const registry = required(
    settings,
    "REGISTRY_ADDRESS",
    'It goes with RPC_URL. "npm run deploy" makes a registry and prints it.',
  );
  return checkChain(settings, rpcUrl, registry);
}

export async function checkChain(settings: Settings, rpcUrl: string, registry: Address): Promise<ChainSettings> {
  const chainId = await chainIdAt(rpcUrl);
  const chain = { rpcUrl, chainId, registry, ...paceOf(settings, chainId) };
  await asking("RPC_URL", rpcUrl, () => checkRegistry(settings, chain));
  return chain;
}

/** Checks that there is a registry at that address, and that the relayer's key is fit for it. */
async function checkRegistry(settings: Settings, chain: ChainSettings): Promise<void> {
  const { rpcUrl, chainId, registry } = chain;
  const client = rpcClient(rpcUrl, chainId);
  const relayer = settings.RELAYER_PRIVATE_KEY && privateKeyToAddress(settings.RELAYER_PRIVATE_KEY);
  if (relayer) refuseDevelopmentAccount("RELAYER_PRIVATE_KEY", relayer, chainId);

  const contract = { address: registry, abi: agentTrustRegistryAbi } as const;
  const domain = await client.readContract({ ...contract, functionName: "eip712Domain" }).catch((error: unknown) => {
    if (requestErrorOf(error) && !isRevert(error)) throw error;
  });
  if (domain?.[1] !== "AgentTrustRegistry") {
    await refuseUnlessSyncing(
      chain,
      settings.START_BLOCK,
      `REGISTRY_ADDRESS: There is no registry at ${registry} on chain ${chainId}. Give the proxy's address.`,
    );
  }
  if (relayer && (await client.readContract({ ...contract, functionName: "hasRole", args: [zeroHash, relayer] }))) {
    throw new SetupError(
      `RELAYER_PRIVATE_KEY: ${relayer} is the registry's admin, and could upgrade it. Give the relayer its own account.`,
    );
  }
  if (settings.START_BLOCK > 0) {
    const blockNumber = BigInt(settings.START_BLOCK - 1);
    if (blockNumber >= (await client.getBlockNumber()))
      await refuseUnlessSyncing(chain, 0, "START_BLOCK: The chain has not reached this block.");
    // Only an archive node can tell. With any other, the indexer stops at the first event that shows the gap.
    if (await client.getCode({ address: registry, blockNumber }).catch(() => undefined)) {
      throw new SetupError("START_BLOCK: The registry is older than this block, so logs would be missed. Lower it.");
    }
  }
}
