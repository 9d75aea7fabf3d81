import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { stack } from "./stack.ts";

/** A node in front of the test chain. `intercept` may answer in its place; answering null cuts the connection. */
export async function rpcProxy(intercept) {
  const server = createServer(async (request, response) => {
    const call = await json(request);
    const forward = async () => {
      const headers = { "content-type": "application/json" };
      return (await fetch(stack.rpcUrl, { method: "POST", headers, body: JSON.stringify(call) })).json();
    };
    const answer = await intercept(call, forward);
    if (answer === null) response.destroy();
    else
      response
        .setHeader("content-type", "application/json")
        .end(JSON.stringify({ jsonrpc: "2.0", id: call.id, ...answer }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { rpcUrl: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
