import {
  type ArtifactResolver,
  deploy,
  type DeploymentResult,
  DeploymentResultType,
  type EIP1193Provider,
  listTransactions,
  TransactionStatus,
} from "@nomicfoundation/ignition-core";
import { type Address, getAddress, zeroAddress } from "viem";
import { errorSummary } from "../../api/core/log.ts";
import registryModule from "../../ignition/modules/Registry.ts";
import { readArtifact } from "./artifacts.ts";
import { SetupError } from "../settings/setup-error.ts";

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
  }).catch((error: unknown) => {
    throw unfinished(errorSummary(error), options.journalDir);
  });
  const proxy = result.type === DeploymentResultType.SUCCESSFUL_DEPLOYMENT && result.contracts["Registry#ERC1967Proxy"];
  if (!proxy) throw unfinished(causeOf(result), options.journalDir);
  return {
    registry: getAddress(proxy.address),
    startBlock: options.journalDir ? await proxyBlock(provider, options.journalDir) : blockBefore,
  };
}

function causeOf(result: DeploymentResult): string {
  if (result.type === DeploymentResultType.RECONCILIATION_ERROR)
    return `It differs from the one recorded: ${Object.values(result.errors).flat()[0]}`;
  if (result.type === DeploymentResultType.EXECUTION_ERROR)
    return result.failed[0]?.error ?? "A transaction was not mined in time";
  return JSON.stringify(result);
}

function unfinished(cause: string, journalDir: string | undefined): SetupError {
  const wayOut = journalDir ? ` Run it again to go on, or move ${journalDir} away to deploy anew.` : "";
  return new SetupError(`The deployment did not finish. ${cause.replace(/\s+/g, " ").replace(/[. ]+$/, "")}.${wayOut}`);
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
