import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onCleanUp } from "./clean-up.ts";

async function listen(server, port) {
  await once(server.listen(port, "127.0.0.1"), "listening");
  onCleanUp(() => server.close().closeAllConnections());
  return server.address().port;
}

/** Makes a port busy and gives it, or nothing if another program has it. Any free one if left out. */
export function occupy(port = 0) {
  const server = createServer((request, response) => response.writeHead(404).end());
  return listen(server, port).catch((error) => (error.code === "EADDRINUSE" ? undefined : Promise.reject(error)));
}

export async function freePort() {
  const server = createServer();
  const port = await listen(server, 0);
  await once(server.close(), "close");
  return port;
}

/** An RPC provider that gives the logs of only so many blocks at a time. Its `target` may be changed. */
export async function startNarrowProvider(target, maxBlocks, refusal) {
  const provider = { target, rpcUrl: "", served: 0, refused: 0 };
  const answer = async (call) => {
    const { fromBlock, toBlock } = call.method === "eth_getLogs" ? call.params[0] : {};
    if (Number(toBlock) - Number(fromBlock) + 1 > maxBlocks) {
      provider.refused++;
      return { jsonrpc: "2.0", id: call.id, error: { code: -32602, message: refusal } };
    }
    if (fromBlock !== undefined) provider.served++;
    const headers = { "content-type": "application/json" };
    return (await fetch(provider.target, { method: "POST", headers, body: JSON.stringify(call) })).json();
  };
  const server = createServer((request, response) =>
    json(request)
      .then(answer)
      .then((body) => response.setHeader("content-type", "application/json").end(JSON.stringify(body)))
      .catch(() => response.writeHead(502).end()),
  );
  provider.rpcUrl = `http://127.0.0.1:${await listen(server, 0)}`;
  return provider;
}
