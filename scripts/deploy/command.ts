import { type Address, zeroAddress } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { DEVELOPMENT_CHAIN_ID, developmentAccount, refuseDevelopmentAccount } from "../chain/development-keys.ts";
import type { Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { type Deployment, deployRegistry } from "./deploy-registry.ts";
import { connectDeployer, explainFailure, journalDirOf } from "./deployer.ts";

/** Deploys a registry to the chain at RPC_URL. On a development chain the accounts default to those of the local stack. */
export async function deployFromSettings(
  settings: Settings,
): Promise<Deployment & { chainId: number; admin: Address; relayer: Address }> {
  const deployer = await connectDeployer(settings);
  const { account, chainId, provider, confirmations } = deployer;
  const isDevelopment = chainId === DEVELOPMENT_CHAIN_ID;
  const admin = settings.ADMIN_ADDRESS ?? account.address;
  const relayerOfKey = settings.RELAYER_PRIVATE_KEY && privateKeyToAddress(settings.RELAYER_PRIVATE_KEY);
  const relayer =
    settings.RELAYER_ADDRESS ?? relayerOfKey ?? (isDevelopment ? developmentAccount(1).address : zeroAddress);

  refuseDevelopmentAccount("ADMIN_ADDRESS", admin, chainId);
  const relayerSetting = relayerOfKey && !settings.RELAYER_ADDRESS ? "RELAYER_PRIVATE_KEY" : "RELAYER_ADDRESS";
  refuseDevelopmentAccount(relayerSetting, relayer, chainId);
  if (admin === zeroAddress) throw new SetupError("ADMIN_ADDRESS: The zero address cannot be the admin.");
  if (admin === relayer)
    throw new SetupError(`${relayerSetting}: The relayer must not be the admin. Give it its own account.`);

  const deployment = await deployRegistry({
    provider,
    deployer: account.address,
    admin,
    relayer,
    confirmations,
    journalDir: journalDirOf(deployer),
  }).catch((error: unknown) => explainFailure(deployer, error));
  return { ...deployment, chainId, admin, relayer };
}
