import { resolve } from "node:path";
import type { EIP1193Provider } from "@nomicfoundation/ignition-core";
import { type Address, formatEther, type Hex, http, type LocalAccount, zeroAddress } from "viem";
import { privateKeyToAccount, privateKeyToAddress } from "viem/accounts";
import { rpcClient } from "../../api/chain/reader/chain.ts";
import { chainIdAt } from "../chain/connect.ts";
import {
  DEVELOPMENT_CHAIN_ID,
  developmentAccount,
  developmentKey,
  refuseDevelopmentAccount,
} from "../chain/development-keys.ts";
import { required, type Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { type Deployment, deployRegistry } from "./deploy-registry.ts";

const CONFIRMATIONS = 2;
const LARGEST_CONTRACT_GAS = 6_000_000n;

/** Deploys a registry to the chain at RPC_URL. On a development chain the accounts default to those of the local stack. */
export async function deployFromSettings(
  settings: Settings,
): Promise<Deployment & { chainId: number; admin: Address; relayer: Address }> {
  const rpcUrl = required(settings, "RPC_URL", "It names the chain to deploy to.");
  const chainId = await chainIdAt(rpcUrl);
  const isDevelopment = chainId === DEVELOPMENT_CHAIN_ID;
  const key = isDevelopment
    ? (settings.DEPLOYER_PRIVATE_KEY ?? developmentKey(0))
    : required(settings, "DEPLOYER_PRIVATE_KEY", "That account pays for the deployment.");
  const deployer = privateKeyToAccount(key);
  const admin = settings.ADMIN_ADDRESS ?? deployer.address;
  const relayerOfKey = settings.RELAYER_PRIVATE_KEY && privateKeyToAddress(settings.RELAYER_PRIVATE_KEY);
  const relayer =
    settings.RELAYER_ADDRESS ?? relayerOfKey ?? (isDevelopment ? developmentAccount(1).address : zeroAddress);

  refuseDevelopmentAccount("DEPLOYER_PRIVATE_KEY", deployer.address, chainId);
  refuseDevelopmentAccount("ADMIN_ADDRESS", admin, chainId);
  const relayerSetting = relayerOfKey && !settings.RELAYER_ADDRESS ? "RELAYER_PRIVATE_KEY" : "RELAYER_ADDRESS";
  refuseDevelopmentAccount(relayerSetting, relayer, chainId);
  if (admin === zeroAddress) throw new SetupError("ADMIN_ADDRESS: The zero address cannot be the admin.");
  if (admin === relayer)
    throw new SetupError(`${relayerSetting}: The relayer must not be the admin. Give it its own account.`);

  const provider = signingProvider(rpcUrl, chainId, deployer);
  // Hardhat and Anvil make a block only for a transaction, so a second confirmation would never come.
  const minesOnDemand: unknown = await provider.request({ method: "hardhat_getAutomine" }).catch(() => false);
  const deployment = await deployRegistry({
    provider,
    deployer: deployer.address,
    admin,
    relayer,
    confirmations: isDevelopment || minesOnDemand === true ? 1 : CONFIRMATIONS,
    // A development chain is often a new one under the old id, which an old journal would not fit.
    journalDir: isDevelopment ? undefined : resolve("ignition/deployments", `chain-${chainId}`),
  }).catch(async (error: unknown) => {
    throw (await lackOfFunds(rpcUrl, deployer.address).catch(() => undefined)) ?? error;
  });
  return { ...deployment, chainId, admin, relayer };
}

/** Nodes word this in many ways, some as a lack of gas. */
async function lackOfFunds(rpcUrl: string, address: Address): Promise<SetupError | undefined> {
  const client = rpcClient(rpcUrl);
  const [balance, gasPrice] = await Promise.all([client.getBalance({ address }), client.getGasPrice()]);
  if (balance >= gasPrice * LARGEST_CONTRACT_GAS) return undefined;
  return new SetupError(
    `DEPLOYER_PRIVATE_KEY: ${address} has too little funds (${formatEther(balance)}). Add some and run this again.`,
  );
}

type TransactionRequest = Partial<
  Record<"to" | "data" | "value" | "nonce" | "gas" | "gasPrice" | "maxFeePerGas" | "maxPriorityFeePerGas", Hex>
>;

/** Ignition asks the node to sign, which a public node cannot. It fills in every field, so signing is all that is left. */
function signingProvider(rpcUrl: string, chainId: number, account: LocalAccount): EIP1193Provider {
  const node = http(rpcUrl)({});
  const quantity = (hex: Hex | undefined): bigint | undefined => (hex === undefined ? undefined : BigInt(hex));
  return {
    async request({ method, params }) {
      if (method !== "eth_sendTransaction") return node.request({ method, params });
      const [request] = params as [TransactionRequest];
      const fees = request.gasPrice
        ? { gasPrice: BigInt(request.gasPrice) }
        : {
            maxFeePerGas: quantity(request.maxFeePerGas) ?? 0n,
            maxPriorityFeePerGas: quantity(request.maxPriorityFeePerGas),
          };
      const { to, data } = request;
      const signed = await account.signTransaction({
        chainId,
        to,
        data,
        value: quantity(request.value),
        nonce: Number(request.nonce),
        gas: quantity(request.gas),
        ...fees,
      });
      return node.request({ method: "eth_sendRawTransaction", params: [signed] });
    },
  };
}
