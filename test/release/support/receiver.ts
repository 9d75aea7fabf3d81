import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/** A webhook receiver on loopback. */
export async function startReceiver(lifetime) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ headers: request.headers, body: await text(request) });
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  lifetime.onStop(() => server.close().closeAllConnections());
  return { requests, url: `http://127.0.0.1:${server.address().port}/hook` };
}
