import { toEip1967Hash } from "@openzeppelin/upgrades-core";
import {
  type Address,
  encodeFunctionData,
  getAddress,
  type Hash,
  type Hex,
  type PublicClient,
  toHex,
  zeroHash,
} from "viem";
import { sendTransaction } from "viem/actions";
import { rpcClient } from "../../api/chain/reader/chain.ts";
import implementationModule from "../../ignition/modules/Implementation.ts";
import { agentTrustRegistryAbi as abi } from "../../sdk/src/abi.generated.ts";
import { connectDeployer, type Deployer, explainFailure, journalDirOf } from "../deploy/deployer.ts";
import { runModule } from "../deploy/run-module.ts";
import { required, type Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { hasCode } from "./code-print.ts";
import { currentVersion, layoutConflict, releasedVersions, type Version } from "./versions.ts";

const IMPLEMENTATION_SLOT = toEip1967Hash("eip1967.proxy.implementation") as Hex;
const START_VERSION = encodeFunctionData({ abi, functionName: "startVersion" });

interface Call {
  to: Address;
  data: Hex;
}

export type Upgrade = { registry: Address; implementation: Address } & (
  | { status: "current" }
  | { status: "upgraded"; from: string; transactionHash: Hash }
  | { status: "prepared"; from: string; call: Call }
);

/** Moves the registry to this package's code. A deployer that is not the admin gets the call for the admin to make. */
export async function upgradeRegistry(settings: Settings): Promise<Upgrade> {
  const registry = required(settings, "REGISTRY_ADDRESS", "It names the registry to upgrade.");
  const deployer = await connectDeployer(settings);
  const client = rpcClient(deployer.rpcUrl);
  const target = currentVersion();

  const running = await implementationOf(client, registry);
  if (await hasCode(client, running, target.code)) return { status: "current", registry, implementation: running };
  const [from, { layout }] = await releaseAt(client, running);
  const conflict = layoutConflict(layout, target.layout);
  if (conflict) throw new SetupError(`These contracts cannot keep the storage of release ${from}. ${conflict}`);

  const implementation = await deployImplementation(client, deployer, target);
  const data = encodeFunctionData({ abi, functionName: "upgradeToAndCall", args: [implementation, START_VERSION] });
  const call = { to: registry, data };
  const args = [zeroHash, deployer.account.address] as const;
  if (!(await client.readContract({ address: registry, abi, functionName: "hasRole", args })))
    return { status: "prepared", registry, implementation, from, call };
  const transactionHash = await send(client, deployer, call).catch((error: unknown) => explainFailure(deployer, error));
  return { status: "upgraded", registry, implementation, from, transactionHash };
}

export function summaryOf(upgrade: Upgrade): string {
  const { registry, implementation } = upgrade;
  if (upgrade.status === "current") return `${registry} already runs these contracts, at ${implementation}.`;
  if (upgrade.status === "upgraded")
    return `Upgraded ${registry} from release ${upgrade.from} to ${implementation}, in ${upgrade.transactionHash}.`;
  return `The new contracts are deployed, but ${registry} still runs release ${upgrade.from}, since the deployer is not its admin.
Have the admin call upgradeToAndCall(${implementation}, ${START_VERSION}):

  To     ${upgrade.call.to}
  Value  0
  Data   ${upgrade.call.data}`;
}

async function implementationOf(client: PublicClient, address: Address): Promise<Address> {
  const word = await client.getStorageAt({ address, slot: IMPLEMENTATION_SLOT });
  if (!word || !/[1-9a-f]/i.test(word))
    throw new SetupError(`REGISTRY_ADDRESS: There is no proxy at ${address} on this chain. Give the proxy's address.`);
  return getAddress(toHex(BigInt(word), { size: 20 }));
}

async function releaseAt(client: PublicClient, implementation: Address): Promise<[name: string, Version]> {
  const releases = releasedVersions();
  for (const [name, version] of releases)
    if (await hasCode(client, implementation, version.code)) return [name, version];
  throw new SetupError(
    `REGISTRY_ADDRESS: The code it runs, at ${implementation}, is of no release that this package knows (${[...releases.keys()].join(", ")}), so its storage layout is unknown. If it is of a later release, use that package.`,
  );
}

async function deployImplementation(client: PublicClient, deployer: Deployer, version: Version): Promise<Address> {
  const { provider, confirmations, account } = deployer;
  const journalDir = journalDirOf(deployer, `-upgrade-${version.build.slice(2, 10)}`);
  const address = await runModule(implementationModule, "Implementation#AgentTrustRegistry", {
    provider,
    confirmations,
    journalDir,
    deployer: account.address,
  }).catch((error: unknown) => explainFailure(deployer, error));
  if (await hasCode(client, address, version.code)) return address;
  const wayOut = journalDir ? ` Move ${journalDir} away to deploy anew.` : "";
  throw new SetupError(`This chain does not have the new contracts at ${address}.${wayOut}`);
}

async function send(client: PublicClient, { account, confirmations }: Deployer, call: Call): Promise<Hash> {
  const hash = await sendTransaction(client, { ...call, account, chain: null });
  const { status } = await client.waitForTransactionReceipt({ hash, confirmations, pollingInterval: 250 });
  if (status !== "success") throw new SetupError(`The registry refused the upgrade, in ${hash}.`);
  return hash;
}
