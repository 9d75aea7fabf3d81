import { setTimeout as sleep } from "node:timers/promises";
import type { Address, PublicClient } from "viem";
import { rpcClient } from "../../api/chain/reader/chain.ts";
import type { Write } from "../../api/chain/relayer/write-status.ts";
import type { LocalInfo } from "../stack/data-folder.ts";

export interface Answer<Body = Record<string, unknown>> {
  status: number;
  body: Body;
}

/** A running stack as its admin reaches it: over REST, and on the chain. */
export class StackClient {
  readonly chain: PublicClient;
  readonly rpcUrl: string;
  readonly registry: Address;
  readonly signal: AbortSignal;
  readonly #info: LocalInfo;

  constructor(info: LocalInfo, signal: AbortSignal) {
    this.chain = rpcClient(info.rpcUrl);
    this.rpcUrl = info.rpcUrl;
    this.registry = info.registry;
    this.signal = signal;
    this.#info = info;
  }

  async request<Body = Record<string, unknown>>(path: string, body?: object): Promise<Answer<Body>> {
    this.signal.throwIfAborted();
    const response = await fetch(this.#info.apiUrl + path, {
      headers: { "x-api-key": this.#info.adminKey, "content-type": "application/json" },
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    });
    return { status: response.status, body: (await response.json()) as Body };
  }

  /** Throws unless the answer is 200. */
  async get<Body>(path: string): Promise<Body> {
    const { status, body } = await this.request<Body>(path);
    if (status !== 200) throw new Error(`GET ${path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  /** Posts a relayed write and waits until it is in the index. Throws if it is refused or fails. */
  async write(path: string, body: object): Promise<Write> {
    const answer = await this.request<{ write: Write }>(path, body);
    if (answer.status >= 300) throw new Error(`POST ${path} answered ${answer.status}: ${JSON.stringify(answer.body)}`);
    let { write } = answer.body;
    while (write.status !== "indexed") {
      if (write.error) throw new Error(`POST ${path} failed on chain: ${write.error.detail}`);
      await sleep(100);
      ({ write } = await this.get<{ write: Write }>(`/v1/writes/${write.id}`));
    }
    return write;
  }

  /** Waits until reads see every block mined so far. */
  async caughtUp(): Promise<void> {
    while ((await this.request("/ready")).status !== 200) await sleep(100);
  }
}
