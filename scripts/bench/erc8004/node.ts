import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { type Hex, toHex } from "viem";
import type { Lifetime } from "../../process/lifetime.ts";
import { LOOPBACK } from "../../process/ports.ts";
import { PRESETS } from "../../settings/erc8004-chains.ts";
import { type EncodedLog, logEncoder } from "./logs.ts";
import type { Happening } from "./population.ts";

const [, BASE] = PRESETS;
/** A common limit among providers. */
const MOST_BLOCKS = 10_000;

const hashOf = (block: number): Hex => toHex(block + 1, { size: 32 });

/** Answers as a provider for Base would, from generated logs. Anything but JSON-RPC gets a 404. */
export class GeneratedNode {
  url = "";
  /** When it last sent logs. */
  answeredAt = 0;
  readonly #opened = Promise.withResolvers<void>();
  readonly #logs: (EncodedLog & { block: number; index: number })[] = [];
  readonly #encode = logEncoder();
  #head: number = BASE.startBlock;
  #timeOfBlockZero = 0;

  async listen(lifetime: Lifetime): Promise<void> {
    const server = createServer((request, response) => {
      if (request.method !== "POST") return void response.writeHead(404).end();
      const send = (answer: object): void =>
        void response.setHeader("content-type", "application/json").end(JSON.stringify({ jsonrpc: "2.0", ...answer }));
      json(request)
        .then(async (call) => {
          const { id, method, params = [] } = call as { id: number; method: string; params?: unknown[] };
          send({ id, ...(await this.#answer(method, params[0])) });
        })
        .catch(() => response.destroy());
    });
    await once(server.listen(0, LOOPBACK), "listening");
    lifetime.onStop(() => server.close().closeAllConnections());
    this.url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`;
  }

  /** Spreads these over that many new blocks, and confirms them. Gives the last of those blocks. */
  mine(happenings: Happening[], blocks: number): number {
    for (const [at, happening] of happenings.entries()) {
      const block = this.#head + 1 + Math.floor((at * blocks) / happenings.length);
      for (const log of this.#encode(happening)) {
        const last = this.#logs.at(-1);
        this.#logs.push({ ...log, block, index: last?.block === block ? last.index + 1 : 0 });
      }
    }
    this.#head += blocks + BASE.confirmations.blocks;
    this.#timeOfBlockZero ||= Math.floor(Date.now() / 1000) - this.#head * BASE.slotSeconds;
    return this.#head - BASE.confirmations.blocks;
  }

  /** Until now it has held back its logs, so that the start of the stack is no part of a measure. */
  open(): void {
    this.#opened.resolve();
  }

  async #answer(method: string, first: unknown): Promise<object> {
    switch (method) {
      case "eth_chainId":
        return { result: toHex(BASE.chainId) };
      case "eth_blockNumber":
        return { result: toHex(this.#head) };
      // It makes blocks only when it is told to, and is not to be taken for a node that has frozen.
      case "hardhat_getAutomine":
        return { result: true };
      case "eth_getCode":
        return { result: "0xfe" };
      case "eth_getBlockByNumber":
        return { result: this.#block(first === "latest" ? this.#head : Number(first)) };
      case "eth_getLogs": {
        const { fromBlock, toBlock } = first as { fromBlock: Hex; toBlock: Hex };
        if (Number(toBlock) - Number(fromBlock) >= MOST_BLOCKS)
          return { error: { code: -32_602, message: `At most ${MOST_BLOCKS} blocks` } };
        await this.#opened.promise;
        return { result: this.#logsIn(Number(fromBlock), Number(toBlock)) };
      }
      default:
        return { error: { code: -32_601, message: "Method not found" } };
    }
  }

  #timeOf(block: number): Hex {
    return toHex(this.#timeOfBlockZero + block * BASE.slotSeconds);
  }

  #block(block: number): object | null {
    if (block > this.#head) return null;
    return { number: toHex(block), hash: hashOf(block), parentHash: hashOf(block - 1), timestamp: this.#timeOf(block) };
  }

  #logsIn(from: number, to: number): object[] {
    const logs = this.#logs.slice(this.#firstFrom(from), this.#firstFrom(to + 1)).map(({ block, index, ...log }) => ({
      ...log,
      blockNumber: toHex(block),
      blockHash: hashOf(block),
      blockTimestamp: this.#timeOf(block),
      transactionHash: hashOf(block * 1000 + index),
      logIndex: toHex(index),
    }));
    this.answeredAt = performance.now();
    return logs;
  }

  #firstFrom(block: number): number {
    let [low, high] = [0, this.#logs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (Number(this.#logs[middle]?.block) < block) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
