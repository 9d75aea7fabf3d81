import { network } from "hardhat";
import { createWalletClient, http, publicActions } from "viem";
import { hardhat } from "viem/chains";
import { developmentAccount } from "../../scripts/chain/development-keys.ts";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";

/** A second chain, with no registry on it. */
export async function startOtherChain(chainId: number) {
  const node = await network.createServer(
    { override: { chainId, allowBlocksWithSameTimestamp: true } },
    "127.0.0.1",
    0,
  );
  const rpcUrl = `http://127.0.0.1:${(await node.listen()).port}`;
  const account = developmentAccount(0);
  const client = createWalletClient({
    account,
    chain: { ...hardhat, id: chainId },
    transport: http(rpcUrl, { retryCount: 0 }),
    cacheTime: 0,
    pollingInterval: 20,
  }).extend(publicActions);
  async function deploy(name: string, ...args: unknown[]) {
    const hash = await client.deployContract({ ...readArtifact(name), args });
    return (await client.getTransactionReceipt({ hash })).contractAddress;
  }
  return { ...client, address: account.address, rpcUrl, deploy, close: () => node.close() };
}
