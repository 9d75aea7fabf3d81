import {
  type ArtifactResolver,
  deploy,
  type DeploymentParameters,
  type DeploymentResult,
  DeploymentResultType,
  type EIP1193Provider,
  type IgnitionModule,
} from "@nomicfoundation/ignition-core";
import { type Address, getAddress } from "viem";
import { errorSummary } from "../../api/core/log.ts";
import { SetupError } from "../settings/setup-error.ts";
import { readArtifact } from "./artifacts.ts";

export interface RunOptions {
  /** Must be able to send transactions from `deployer`. */
  provider: EIP1193Provider;
  deployer: Address;
  confirmations: number;
  /** Where Ignition keeps its journal, so that a deployment that was cut short can go on. */
  journalDir?: string;
}

export const artifactResolver: ArtifactResolver = {
  loadArtifact: (name) => Promise.resolve(readArtifact(name)),
  getBuildInfo: () => Promise.resolve(undefined),
};

/** Runs an Ignition module against any EIP-1193 provider, and gives the address of the contract with that future id. */
export async function runModule(
  ignitionModule: IgnitionModule,
  futureId: string,
  options: RunOptions,
  deploymentParameters: DeploymentParameters = {},
): Promise<Address> {
  const { provider, deployer, confirmations, journalDir } = options;
  const result = await deploy({
    ignitionModule,
    deploymentParameters,
    config: { requiredConfirmations: confirmations, blockPollingInterval: confirmations > 1 ? 1000 : 50 },
    artifactResolver,
    provider,
    accounts: [deployer],
    defaultSender: deployer,
    deploymentDir: journalDir,
  }).catch((error: unknown) => {
    throw unfinished(errorSummary(error), journalDir);
  });
  const contract = result.type === DeploymentResultType.SUCCESSFUL_DEPLOYMENT && result.contracts[futureId];
  if (!contract) throw unfinished(causeOf(result), journalDir);
  return getAddress(contract.address);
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
