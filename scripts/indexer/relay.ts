import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { HttpRequestError, InternalRpcError, RpcRequestError, toHex, zeroHash } from "viem";
import type { Chain } from "../../api/chain/reader/chain.ts";
import type { RawBlock } from "../../api/chain/reader/node-state.ts";
import type { RateLimit } from "../../api/chain/reader/rate-limit.ts";
import { requestErrorOf, type RpcCall } from "../../api/chain/reader/rpc-node.ts";
import { errorSummary } from "../../api/core/log.ts";
import { LOOPBACK } from "../process/ports.ts";
import { PONDER_TIMEOUT_MS, SteadyNode, TooManyCalls } from "./steady-node.ts";

export interface RpcRoute {
  rpcUrl: string;
  close(): void;
}

/**
 * The way from Ponder to the nodes. It leads through this process, so that Ponder fails over as the other parts do,
 * sees no node that knows less, and has no provider's key to put in its log.
 */
export async function routeTo(chain: Chain, startBlock: number, rate: RateLimit | undefined): Promise<RpcRoute> {
  const { rpcUrl } = chain.settings;
  const version = await chain.client.request({ method: "web3_clientVersion" }).catch(() => "");
  const isHardhat = /hardhat/i.test(version);
  if (!chain.watch && !isHardhat && URL.parse(rpcUrl)?.origin === rpcUrl) return { rpcUrl, close: () => undefined };

  const steady = chain.watch && new SteadyNode(chain, chain.watch, startBlock, rate);
  const ask = (call: RpcCall): Promise<unknown> =>
    steady?.answer(call) ?? chain.nodes.ask((node) => node.ask(call, PONDER_TIMEOUT_MS));

  /** Blocks made by `hardhat_mine` have no parent hash, which Ponder takes for a reorg that it cannot follow. */
  async function withParent(result: unknown): Promise<unknown> {
    const block = result as RawBlock | null;
    if (!isHardhat || block?.parentHash !== zeroHash || Number(block.number) === 0) return result;
    const parent = await ask({ method: "eth_getBlockByNumber", params: [toHex(Number(block.number) - 1), false] });
    return { ...block, parentHash: (parent as RawBlock | null)?.hash };
  }

  const server = createServer((request, response) => {
    let id: unknown = null;
    const send = (status: number, answer: object): void =>
      void response
        .writeHead(status, { "content-type": "application/json" })
        .end(JSON.stringify({ jsonrpc: "2.0", id, ...answer }));
    json(request)
      .then((call) => {
        ({ id } = call as { id: unknown });
        return ask(call as RpcCall);
      })
      .then(withParent)
      .then(
        (result) => send(200, { result }),
        (error: unknown) => send(...failureOf(error)),
      );
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    rpcUrl: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Ponder slows down for a 429, and reads from a provider's words how many blocks of logs it may ask for. */
function failureOf(error: unknown): [status: number, answer: object] {
  if (error instanceof TooManyCalls) return [429, { error: { code: 429, message: error.message } }];
  const cause = requestErrorOf(error);
  if (cause instanceof RpcRequestError)
    return [cause.status ?? 200, { error: { code: cause.code, message: cause.details, data: cause.data } }];
  const status = (cause instanceof HttpRequestError ? cause.status : undefined) ?? 502;
  return [status, { error: { code: InternalRpcError.code, message: errorSummary(error) } }];
}
