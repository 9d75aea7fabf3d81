import {
  type ArtifactResolver,
  deploy,
  DeploymentResultType,
  type EIP1193Provider,
  listTransactions,
  TransactionStatus,
} from "@nomicfoundation/ignition-core";
import { type Address, getAddress, zeroAddress } from "viem";
import registryModule from "../../ignition/modules/Registry.ts";
import { readArtifact } from "../artifacts.ts";

export interface DeployOptions {
  /** Must be able to send transactions from `deployer`. */
  provider: EIP1193Provider;
  deployer: Address;
  admin: Address;
  relayer?: Address;
  confirmations: number;
  /** Where Ignition keeps its journal, so that a deployment that was cut short can go on. */
  journalDir?: string;
}

export interface Deployment {
  registry: Address;
  /** No log of the registry is older than this block. */
  startBlock: number;
}

const artifactResolver: ArtifactResolver = {
  loadArtifact: (name) => Promise.resolve(readArtifact(name)),
  getBuildInfo: () => Promise.resolve(undefined),
};

/** Runs the Ignition module against any EIP-1193 provider. */
export async function deployRegistry(options: DeployOptions): Promise<Deployment> {
  const { provider, deployer, admin, relayer = zeroAddress } = options;
  const blockBefore = Number(await provider.request({ method: "eth_blockNumber" }));

  const result = await deploy({
    ignitionModule: registryModule,
    deploymentParameters: { Registry: { admin, relayer } },
    config: {
      requiredConfirmations: options.confirmations,
      blockPollingInterval: options.confirmations > 1 ? 1000 : 50,
    },
    artifactResolver,
    provider,
    accounts: [deployer],
    defaultSender: deployer,
    deploymentDir: options.journalDir,
  });
  const proxy = result.type === DeploymentResultType.SUCCESSFUL_DEPLOYMENT && result.contracts["Registry#ERC1967Proxy"];
  if (!proxy) throw new Error(`The deployment did not finish: ${JSON.stringify(result)}`);
  return {
    registry: getAddress(proxy.address),
    startBlock: options.journalDir ? await proxyBlock(provider, options.journalDir) : blockBefore,
  };
}

/** A deployment that was resumed began before this run did, so the journal is asked. */
async function proxyBlock(provider: EIP1193Provider, journalDir: string): Promise<number> {
  const transactions = await listTransactions(journalDir, artifactResolver);
  const creation = transactions.find(
    ({ name, status }) => name === "ERC1967Proxy" && status === TransactionStatus.SUCCESS,
  );
  const receipt: unknown = await provider.request({ method: "eth_getTransactionReceipt", params: [creation?.txHash] });
  return Number((receipt as { blockNumber: string }).blockNumber);
}
