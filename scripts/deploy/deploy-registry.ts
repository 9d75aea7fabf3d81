import { type EIP1193Provider, listTransactions, TransactionStatus } from "@nomicfoundation/ignition-core";
import { type Address, zeroAddress } from "viem";
import registryModule from "../../ignition/modules/Registry.ts";
import { SetupError } from "../settings/setup-error.ts";
import { artifactResolver, runModule, type RunOptions } from "./run-module.ts";

export interface DeployOptions extends RunOptions {
  admin: Address;
  relayer?: Address;
}

export interface Deployment {
  registry: Address;
  /** No log of the registry is older than this block. */
  startBlock: number;
}

export async function deployRegistry(options: DeployOptions): Promise<Deployment> {
  const { provider, admin, relayer = zeroAddress, journalDir } = options;
  const blockBefore = Number(await provider.request({ method: "eth_blockNumber" }));
  const registry = await runModule(registryModule, "Registry#ERC1967Proxy", options, { Registry: { admin, relayer } });
  return { registry, startBlock: journalDir ? await proxyBlock(provider, journalDir) : blockBefore };
}

/** A deployment that was resumed began before this run did, so the journal is asked. */
async function proxyBlock(provider: EIP1193Provider, journalDir: string): Promise<number> {
  const transactions = await listTransactions(journalDir, artifactResolver);
  const creation = transactions.find(
    ({ name, status }) => name === "ERC1967Proxy" && status === TransactionStatus.SUCCESS,
  );
  const receipt: unknown = await provider.request({ method: "eth_getTransactionReceipt", params: [creation?.txHash] });
  if (receipt === null)
    throw new SetupError(
      `${journalDir} records a deployment that this chain does not have. Move it away to deploy anew.`,
    );
  return Number((receipt as { blockNumber: string }).blockNumber);
}
