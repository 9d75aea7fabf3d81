import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { Lifetime } from "../../process/lifetime.ts";
import { LOOPBACK } from "../../process/ports.ts";

export interface CountingProxy {
  rpcUrl: string;
  /** By method. */
  calls: Map<string, number>;
}

export async function startCountingProxy(target: string, lifetime: Lifetime): Promise<CountingProxy> {
  const calls = new Map<string, number>();
  const headers = { "content-type": "application/json" };
  async function forward(body: string): Promise<string> {
    for (const { method } of [JSON.parse(body) as { method: string }].flat())
      calls.set(method, (calls.get(method) ?? 0) + 1);
    return (await fetch(target, { method: "POST", headers, body })).text();
  }
  const server = createServer((request, response) => {
    text(request)
      .then(forward)
      .then((answer) => response.writeHead(200, headers).end(answer))
      .catch(() => response.destroy());
  });
  await once(server.listen(0, LOOPBACK), "listening");
  lifetime.onStop(() => server.close().closeAllConnections());
  return { rpcUrl: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`, calls };
}
