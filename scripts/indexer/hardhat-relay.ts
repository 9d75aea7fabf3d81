import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { type Hex, toHex, zeroHash } from "viem";
import { getHttpRpcClient } from "viem/utils";
import type { Chain } from "../../api/chain/reader/chain.ts";
import { LOOPBACK } from "../process/ports.ts";

interface RpcCall {
  method: string;
  params?: unknown;
}

interface RpcAnswer {
  result?: { number?: Hex; hash?: Hex; parentHash?: Hex } | null;
}

export interface RpcRoute {
  rpcUrl: string;
  close(): void;
}

/**
 * The way from Ponder to the node. Blocks made by `hardhat_mine` have no parent hash, which Ponder takes for a reorg
 * that it cannot follow. So Hardhat's node is reached through a relay that fills those in.
 */
export async function routeTo(chain: Chain): Promise<RpcRoute> {
  const version = await chain.client.request({ method: "web3_clientVersion" }).catch(() => "");
  if (!/hardhat/i.test(version)) return { rpcUrl: chain.settings.rpcUrl, close: () => undefined };

  const node = getHttpRpcClient(chain.settings.rpcUrl);
  const ask = (body: RpcCall): Promise<RpcAnswer> => node.request({ body });
  async function relay(call: RpcCall): Promise<RpcAnswer> {
    const answer = await ask(call);
    const block = answer.result;
    if (block?.parentHash === zeroHash && Number(block.number) > 0) {
      const parent = await ask({ method: "eth_getBlockByNumber", params: [toHex(Number(block.number) - 1), false] });
      block.parentHash = parent.result?.hash;
    }
    return answer;
  }

  const server = createServer((request, response) => {
    json(request)
      .then((call) => relay(call as RpcCall))
      .then((answer) => response.setHeader("content-type", "application/json").end(JSON.stringify(answer)))
      .catch(() => response.writeHead(502).end());
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    rpcUrl: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
