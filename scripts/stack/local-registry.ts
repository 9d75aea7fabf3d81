import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Address, createTestClient, type Hex, http, parseEther, publicActions, walletActions } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { rpcClient } from "../../api/chain/reader/chain.ts";
import { agentTrustRegistryAbi } from "../../sdk/src/abi.generated.ts";
import { developmentAccount } from "../chain/development-keys.ts";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { readSettings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import type { LocalChain } from "./anvil.ts";
import { writeWhole } from "./data-folder.ts";

const RELAYER_ROLES = ["REPORTER_ROLE", "GUARDIAN_ROLE", "CURATOR_ROLE"] as const;
const RELAYER_FUNDS = parseEther("10000");

interface Deployment {
  registry: Address;
  relayer: Address;
  /** The contracts that it was last brought up to. Missing in the folders of release 0.1.0. */
  build?: Hex | undefined;
}

const readJson = (file: string): unknown => JSON.parse(readFileSync(file, "utf8"));

/** The local chain's registry, deployed or upgraded if need be. Account 0 is its admin. */
export async function localRegistry(
  chain: LocalChain,
  relayerKey: Hex,
  tell: (message: string) => void,
): Promise<Address> {
  const [admin, relayer] = [developmentAccount(0).address, privateKeyToAddress(relayerKey)];
  if (relayer === admin) {
    throw new SetupError(
      "RELAYER_PRIVATE_KEY: Account 0 is the local registry's admin. Give the relayer its own account.",
    );
  }
  const file = join(chain.folder, "deployment.json");
  let known = existsSync(file) ? (readJson(file) as Deployment) : undefined;
  const { build } = readJson(join(PACKAGE_ROOT, "ignition/version.generated.json")) as { build: Hex };
  if (!known || !(await rpcClient(chain.rpcUrl).getCode({ address: known.registry }))) {
    tell("Deploying the registry...");
    // Ignition is slow to load, and only a first start needs it.
    const { deployRegistry } = await import("../deploy/deploy-registry.ts");
    const provider = http(chain.rpcUrl)({});
    const { registry } = await deployRegistry({ provider, deployer: admin, admin, relayer, confirmations: 1 });
    known = { registry, relayer, build };
  } else if (known.build !== build) {
    if (await upgrade(chain, known.registry, tell)) known.build = build;
  } else if (known.relayer === relayer) {
    return known.registry;
  }
  await equipRelayer(chain, known.registry, admin, relayer);
  // The chain goes first, so that the file never tells of more than was saved.
  await chain.save();
  writeWhole(file, JSON.stringify({ ...known, relayer }));
  return known.registry;
}

/** Whether the registry now runs this package's code. The stack also works with an earlier release's, so it goes on. */
async function upgrade(chain: LocalChain, registry: Address, tell: (message: string) => void): Promise<boolean> {
  const { summaryOf, upgradeRegistry } = await import("../upgrade/command.ts");
  try {
    const result = await upgradeRegistry(readSettings({ RPC_URL: chain.rpcUrl, REGISTRY_ADDRESS: registry }));
    if (result.status !== "current") tell(summaryOf(result));
    return result.status !== "prepared";
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    tell(`The local registry was not upgraded. ${error.message}`);
    return false;
  }
}

/** A key of the user's own has no funds on the local chain, and no roles if the registry is older than that setting. */
async function equipRelayer(chain: LocalChain, registry: Address, admin: Address, relayer: Address): Promise<void> {
  const client = createTestClient({ mode: "anvil", transport: http(chain.rpcUrl), pollingInterval: 50 })
    .extend(publicActions)
    .extend(walletActions);
  if ((await client.getBalance({ address: relayer })) === 0n)
    await client.setBalance({ address: relayer, value: RELAYER_FUNDS });
  const contract = { address: registry, abi: agentTrustRegistryAbi } as const;
  for (const functionName of RELAYER_ROLES) {
    const args = [await client.readContract({ ...contract, functionName }), relayer] as const;
    if (await client.readContract({ ...contract, functionName: "hasRole", args })) continue;
    const hash = await client.writeContract({
      ...contract,
      functionName: "grantRole",
      args,
      account: admin,
      chain: null,
    });
    await client.waitForTransactionReceipt({ hash });
  }
}
