import { type Address, createTestClient, type Hex, http, parseEther, publicActions } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { developmentAccount } from "../../chain/development-keys.ts";
import { deployRegistry } from "../../deploy/deploy-registry.ts";
import type { Lifetime } from "../../process/lifetime.ts";
import { choosePort, LOOPBACK } from "../../process/ports.ts";
import { MAINNET_REGISTRIES } from "../../settings/erc8004-chains.ts";
import { findAnvil } from "../../stack/anvil.ts";
import type { DataFolder } from "../../stack/data-folder.ts";
import { superviseServer } from "../../stack/supervise.ts";

export const CHAIN_ID = 424_242;

export interface TimedChain {
  rpcUrl: string;
  registry: Address;
  relayerKey: Hex;
}

/** An Anvil that makes blocks by the clock, with a registry and with ERC-8004 registries in which nothing happens. */
export async function startTimedChain(blockSeconds: number, data: DataFolder, lifetime: Lifetime): Promise<TimedChain> {
  const port = String(await choosePort(0, lifetime));
  const rpcUrl = `http://${LOOPBACK}:${port}`;
  const chain = createTestClient({ mode: "anvil", transport: http(rpcUrl) }).extend(publicActions);
  const logFile = data.logFile(`anvil-${port}`);
  // Only its flag takes less than a second, and a deployment would be slow with more.
  const pace = blockSeconds < 1 ? ["--block-time", String(blockSeconds)] : [];
  const child = data.children.start(findAnvil(), ["--port", port, "--chain-id", String(CHAIN_ID), ...pace], {
    logFile,
  });
  await superviseServer({ name: "Anvil", child, logFile, probe: () => chain.getChainId() }, lifetime);

  const [admin, relayerKey] = [developmentAccount(0).address, generatePrivateKey()];
  const relayer = privateKeyToAddress(relayerKey);
  await chain.setBalance({ address: relayer, value: parseEther("1") });
  for (const address of Object.values(MAINNET_REGISTRIES)) await chain.setCode({ address, bytecode: "0xfe" });
  const provider = http(rpcUrl)({});
  const { registry } = await deployRegistry({ provider, deployer: admin, admin, relayer, confirmations: 1 });
  if (blockSeconds >= 1) await chain.setIntervalMining({ interval: blockSeconds });
  return { rpcUrl, registry, relayerKey };
}
