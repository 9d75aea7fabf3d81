import { deploy, DeploymentResultType, type EIP1193Provider } from "@nomicfoundation/ignition-core";
import { type Address, createPublicClient, custom, getAddress, zeroAddress } from "viem";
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

/** Runs the Ignition module against any EIP-1193 provider. */
export async function deployRegistry(options: DeployOptions): Promise<Deployment> {
  const { provider, deployer, admin, relayer = zeroAddress } = options;
  const client = createPublicClient({ transport: custom(provider) });
  const blockBefore = Number(await client.getBlockNumber());

  const result = await deploy({
    ignitionModule: registryModule,
    deploymentParameters: { Registry: { admin, relayer } },
    config: {
      requiredConfirmations: options.confirmations,
      blockPollingInterval: options.confirmations > 1 ? 1000 : 50,
    },
    artifactResolver: {
      loadArtifact: (name) => Promise.resolve(readArtifact(name)),
      getBuildInfo: () => Promise.resolve(undefined),
    },
    provider,
    accounts: [deployer],
    defaultSender: deployer,
    deploymentDir: options.journalDir,
  });
  const proxy = result.type === DeploymentResultType.SUCCESSFUL_DEPLOYMENT && result.contracts["Registry#ERC1967Proxy"];
  if (!proxy) throw new Error(`The deployment did not finish: ${JSON.stringify(result)}`);
  return { registry: getAddress(proxy.address), startBlock: blockBefore };
}
