import { resolve } from "node:path";
import type { EIP1193Provider } from "@nomicfoundation/ignition-core";
import { type Address, formatEther, type Hex, type LocalAccount } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { rpcClient } from "../../api/chain/reader/chain.ts";
import { NodePool } from "../../api/chain/reader/node-pool.ts";
import { measureBlockMs, minesOnDemand } from "../../api/chain/reader/node-state.ts";
import { blocksIn, type Wait } from "../../api/chain/reader/rhythm.ts";
import { DEVELOPMENT_CHAIN_ID, developmentKey, refuseDevelopmentAccount } from "../chain/development-keys.ts";
import { chainIdAt } from "../chain/nodes.ts";
import { required, type Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";

const CONFIRMATIONS: Wait = { blocks: 2, ms: 4000 };
const LARGEST_CONTRACT_GAS = 6_000_000n;

/** The account that pays for contracts, on its chain. */
export interface Deployer {
  account: LocalAccount;
  rpcUrl: string;
  chainId: number;
  provider: EIP1193Provider;
  confirmations: number;
}

/** On a development chain the account defaults to the local stack's admin. */
export async function connectDeployer(settings: Settings): Promise<Deployer> {
  const rpcUrl = required(settings, "RPC_URL", "It names the chain to deploy to.");
  const chainId = await chainIdAt(rpcUrl);
  const isDevelopment = chainId === DEVELOPMENT_CHAIN_ID;
  const account = privateKeyToAccount(
    isDevelopment
      ? (settings.DEPLOYER_PRIVATE_KEY ?? developmentKey(0))
      : required(settings, "DEPLOYER_PRIVATE_KEY", "That account pays for the deployment."),
  );
  refuseDevelopmentAccount("DEPLOYER_PRIVATE_KEY", account.address, chainId);

  const provider = signingProvider(rpcUrl, chainId, account);
  const nodes = new NodePool(rpcUrl, chainId);
  // Hardhat and Anvil make a block only for a transaction, so a second confirmation would never come.
  const confirmations =
    isDevelopment || (await minesOnDemand(nodes)) ? 1 : blocksIn(CONFIRMATIONS, await measureBlockMs(nodes));
  return { account, rpcUrl, chainId, provider, confirmations };
}

/** None on a development chain: that is often a new one under the old id, which an old journal would not fit. */
export function journalDirOf({ chainId }: Deployer, suffix = ""): string | undefined {
  return chainId === DEVELOPMENT_CHAIN_ID ? undefined : resolve("ignition/deployments", `chain-${chainId}${suffix}`);
}

/** Throws the error, or the lack of funds behind it. */
export async function explainFailure({ rpcUrl, account }: Deployer, error: unknown): Promise<never> {
  throw (await lackOfFunds(rpcUrl, account.address).catch(() => undefined)) ?? error;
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
  const node = rpcClient(rpcUrl, chainId) as EIP1193Provider;
  const quantity = (hex: Hex | undefined): bigint | undefined => (hex === undefined ? undefined : BigInt(hex));
  return {
    async request({ method, params }): Promise<unknown> {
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
