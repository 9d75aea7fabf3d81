import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { toHex } from "viem";
import { stack } from "./stack.ts";

/**
 * A node in front of another, by default the test chain's. `intercept` may answer in its place, and may be replaced
 * at any time. Answering null cuts the connection, and `status` and `headers` in an answer are HTTP's.
 */
export async function rpcProxy(intercept = honest, target?) {
  const proxy = { intercept, calls: [], rpcUrl: "", close: () => server.close().closeAllConnections() };
  const server = createServer(async (request, response) => {
    try {
      const call = await json(request);
      proxy.calls.push(call);
      const forward = async (changes = {}) => {
        const [headers, body] = [{ "content-type": "application/json" }, JSON.stringify({ ...call, ...changes })];
        return (await fetch(target ?? stack.rpcUrl, { method: "POST", headers, body })).json();
      };
      const { status = 200, headers, ...answer } = await proxy.intercept(call, forward);
      response
        .writeHead(status, { "content-type": "application/json", ...headers })
        .end(JSON.stringify({ jsonrpc: "2.0", id: call.id, ...answer }));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  proxy.rpcUrl = `http://127.0.0.1:${server.address().port}`;
  return proxy;
}

// Moods, each of which is an `intercept`.

export const honest = (call, forward) => forward();
export const away = () => null;
export const erring = (code, message, http?) => () => ({ error: { code, message }, ...http });
export const rateLimited = erring(-32005, "limit exceeded", { status: 429, headers: { "retry-after": "3600" } });

/** What Geth, Erigon, Infura, Alchemy and a load balancer say when they are in trouble. */
export const TROUBLES = [
  erring(-32000, "header not found"),
  erring(-32603, "Internal error"),
  erring(-32002, "request timed out"),
  erring(429, "Your app has exceeded its compute units per second capacity"),
  () => ({ status: 502 }),
  rateLimited,
  away,
];

/** Has the chain only up to that block, as a node that lags, or has gone back and syncs. */
export const behind = (height) => async (call, forward) => {
  const { method, params = [] } = call;
  const isLater = (number) => Number(number) > Number(height);
  if (method === "eth_blockNumber") return { result: toHex(height) };
  const answer = await forward({
    params: params.map((param) => (["latest", "pending"].includes(param) ? toHex(height) : param)),
  });
  if (method === "eth_getLogs") return { result: answer.result?.filter(({ blockNumber }) => !isLater(blockNumber)) };
  return isLater(answer.result?.number ?? answer.result?.blockNumber) ? { result: null } : answer;
};

/** Is always that many blocks short of the head. */
export const lagging = (blocks) => async (call, forward) => {
  const { result } = await forward({ method: "eth_blockNumber", params: [] });
  return behind(Math.max(0, Number(result) - blocks))(call, forward);
};

/** Has no block before that one. Some nodes say so with error 4444, and some with null. */
export const pruned =
  (first, answer = { error: { code: 4444, message: "pruned history unavailable" } }) =>
  (call, forward) => {
    const asked = { eth_getBlockByNumber: call.params?.[0], eth_getLogs: call.params?.[0]?.fromBlock }[call.method];
    return Number(asked) < Number(first) ? answer : forward();
  };

/** Takes a transaction, and then fails, or by default never answers. */
export const afterAccepting =
  (mood = () => new Promise(() => {})) =>
  async (call, forward) => {
    const answer = await forward();
    return call.method === "eth_sendRawTransaction" ? mood(call, forward) : answer;
  };

/** A pool, in which that share of the requests reaches a node in one of these moods. */
export const sometimes =
  (share, ...moods) =>
  (call, forward) =>
    (Math.random() < share ? moods[Math.floor(Math.random() * moods.length)] : honest)(call, forward);
