import { type Address, erc20Abi, isAddressEqual, isHash, parseAbi, parseEventLogs, type PublicClient } from "viem";
import { NodePool } from "../chain/index.ts";
import type { Authorization } from "./tables.ts";

const EIP_3009 = parseAbi([
  "function authorizationState(address authorizer, bytes32 nonce) view returns (bool)",
  "event AuthorizationUsed(address indexed authorizer, bytes32 indexed nonce)",
]);

export interface PaymentChain {
  chainId: number;
  /** One URL, or several with commas between them. */
  rpcUrl: string;
}

export interface Head {
  number: bigint;
  /** In Unix seconds. */
  time: number;
}

/** One network's node, as far as payments need it. */
export class PaymentNode {
  readonly #chainId: number;
  readonly #client: PublicClient;
  #isChecked = false;

  constructor({ chainId, rpcUrl }: PaymentChain) {
    [this.#chainId, this.#client] = [chainId, new NodePool(rpcUrl, chainId).client];
  }

  async head(): Promise<Head> {
    // Another chain's node would say of every authorization that it was never used.
    if (!this.#isChecked && (await this.#client.getChainId()) !== this.#chainId)
      throw new Error(`The node for eip155:${this.#chainId} is on another chain`);
    this.#isChecked = true;
    const { number, timestamp } = await this.#client.getBlock();
    return { number, time: Number(timestamp) };
  }

  /** Undefined while the authorization has not been used, and still could be. */
  async wasCharged(
    asset: string,
    { payer, nonce, validBefore }: Authorization,
    head: Head,
  ): Promise<boolean | undefined> {
    const call = {
      address: asset as Address,
      abi: EIP_3009,
      functionName: "authorizationState",
      args: [payer, nonce],
    } as const;
    const isUsed = await this.#client.readContract({ ...call, blockNumber: head.number });
    return isUsed || (head.time > validBefore ? false : undefined);
  }

  /**
   * How many units a transaction took from the payer. Undefined unless it used this very authorization, since a seller
   * could show any smaller transfer as its receipt.
   */
  async unitsTaken(asset: string, { payer, nonce }: Authorization, hash: string): Promise<bigint | undefined> {
    const receipt = isHash(hash)
      ? await this.#client.getTransactionReceipt({ hash }).catch(() => undefined)
      : undefined;
    const logs = receipt?.logs.filter(({ address }) => isAddressEqual(address, asset as Address)) ?? [];
    if (parseEventLogs({ abi: EIP_3009, logs, args: { authorizer: payer, nonce } }).length === 0) return undefined;
    const transfers = parseEventLogs({ abi: erc20Abi, eventName: "Transfer", logs, args: { from: payer } });
    return transfers.length > 0 ? transfers.reduce((sum, { args }) => sum + args.value, 0n) : undefined;
  }
}

/** The networks on which it can be found out whether a payment was charged. */
export class PaymentChains {
  readonly nodes: ReadonlyMap<string, PaymentNode>;

  /** @param chains Of two with one id, the later is used. */
  constructor(chains: PaymentChain[]) {
    this.nodes = new Map(chains.map((chain) => [`eip155:${chain.chainId}`, new PaymentNode(chain)]));
  }

  warningsAbout(network: string): string[] {
    if (this.nodes.has(network)) return [];
    const wayOut = network.startsWith("eip155:")
      ? "The admin can name a node in PAYMENT_CHAINS."
      : "Only EVM networks can be asked.";
    return [
      `network: This server has no node for ${network}. Unless you say whether it was charged, a failed payment there pauses nobody, stays open for 24 hours and then counts as lost. ${wayOut}`,
    ];
  }
}
