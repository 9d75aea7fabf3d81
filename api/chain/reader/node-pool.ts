import { setTimeout as sleep } from "node:timers/promises";
import { BaseError, createPublicClient, custom, type Hex, InternalRpcError, type PublicClient } from "viem";
import { isRefusal, isRevert, type RpcCall, RpcNode, splitUrls } from "./rpc-node.ts";

/** How long a node that failed is asked last. */
const REST_MS = 60_000;
const RETRY_PAUSE_MS = 150;

interface Member {
  node: RpcNode;
  restsUntil: number;
  chainId?: number;
}

export interface Asking<Result> {
  /** If not, the next node is asked. When none knows better, the first such answer is given. */
  isEnough?: (result: Result) => boolean;
  /** Whether an error is this question's last word, which no other node should be asked about. */
  isFinal?: (error: unknown) => boolean;
}

/**
 * The nodes of one setting, asked in their order. viem's `fallback` would not do: it takes a null for an answer, waits
 * for a dead first node at every call, and does not check that the nodes are of one chain.
 */
export class NodePool {
  readonly client: PublicClient;
  readonly #members: Member[];
  readonly #chainId: number | undefined;
  readonly #warn: (message: string) => void;

  constructor(urls: string, chainId?: number, warn: (message: string) => void = () => undefined) {
    this.#members = splitUrls(urls).map((url) => ({ node: new RpcNode(url), restsUntil: -Infinity }));
    this.#chainId = this.#members.length > 1 ? chainId : undefined;
    this.#warn = warn;
    // viem's own retry sleeps for as long as a Retry-After says, which would hold a caller's request for minutes.
    const transport = custom({ request: (call: RpcCall) => this.#insist(call) }, { retryCount: 0 });
    this.client = createPublicClient({ transport, cacheTime: 0 });
  }

  /** Puts a question, which may take several calls, to one node after another. */
  async ask<Result>(question: (node: RpcNode) => Promise<Result>, asking: Asking<Result> = {}): Promise<Result> {
    const { isEnough = (result): boolean => result !== null, isFinal = isRevert } = asking;
    const [lesser, errors, passedOver]: [Result[], unknown[], Member[]] = [[], [], []];
    const isResting = ({ restsUntil }: Member): number => Number(restsUntil > performance.now());
    for (const member of this.#members.toSorted((a, b) => isResting(a) - isResting(b))) {
      try {
        await this.#checkChain(member);
        const result = await question(member.node);
        if (isEnough(result)) {
          for (const other of passedOver) this.#rest(other, "knows less than another");
          return result;
        }
        lesser.push(result);
      } catch (error) {
        if (member.chainId === this.#chainId && isFinal(error)) throw error;
        errors.push(error);
        if (!isRefusal(error)) this.#rest(member, "does not answer");
      }
      passedOver.push(member);
    }
    if (lesser.length > 0) return lesser[0] as Result;
    throw errors.find(isRefusal) ?? errors[0];
  }

  async #insist(call: RpcCall): Promise<unknown> {
    if (call.method === "eth_sendRawTransaction") return this.#send(call);
    const ask = (): Promise<unknown> => this.ask((node) => node.ask(call));
    try {
      return await ask();
    } catch (error) {
      if (isRevert(error) || (isRefusal(error) && !isInternal(error))) throw error;
      await sleep(RETRY_PAUSE_MS);
      return ask();
    }
  }

  /**
   * The same bytes may go to any number of nodes. But once one may have taken them, another's "nonce too low" must not
   * pass for a refusal, so the doubt is what is thrown.
   */
  async #send(call: RpcCall): Promise<unknown> {
    let doubt: Error | undefined;
    const isFinal = (error: unknown): boolean => isRefusal(error) && !isInternal(error);
    const send = (node: RpcNode): Promise<unknown> =>
      node.ask(call).catch((error: Error) => {
        if (!isFinal(error)) doubt ??= error;
        throw error;
      });
    return this.ask(send, { isFinal }).catch((error: Error) => Promise.reject(doubt ?? error));
  }

  async #checkChain(member: Member): Promise<void> {
    if (this.#chainId === undefined || member.chainId === this.#chainId) return;
    const chainId = Number(await member.node.ask<Hex>({ method: "eth_chainId" }));
    const fault = `The RPC node at ${member.node.host} is on chain ${chainId}, not ${this.#chainId}, and is skipped.`;
    if (chainId !== this.#chainId && chainId !== member.chainId) this.#warn(fault);
    member.chainId = chainId;
    if (chainId !== this.#chainId) throw new BaseError(fault);
  }

  #rest(member: Member, why: string): void {
    if (this.#members.length === 1) return;
    // What answers at that URL next may be another node.
    const isOurs = member.chainId === undefined || member.chainId === this.#chainId;
    if (isOurs) member.chainId = undefined;
    if (member.restsUntil > performance.now()) return;
    if (isOurs) this.#warn(`The RPC node at ${member.node.host} ${why}, so the others are asked first.`);
    member.restsUntil = performance.now() + REST_MS;
  }
}

function isInternal(error: unknown): boolean {
  return (error as { code?: number }).code === InternalRpcError.code;
}
