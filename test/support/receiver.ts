import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { eventually } from "./eventually.ts";
import { answered } from "./http.ts";
import { stack } from "./stack.ts";

/** A webhook receiver on loopback. `respond` may be replaced at any time. */
export async function startReceiver(port = 0) {
  const receiver = { requests: [], respond: (response) => response.end() };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    receiver.requests.push({ path: request.url, headers: request.headers, body, payload: JSON.parse(body) });
    receiver.respond(response);
  });
  await once(server.listen(port, "127.0.0.1").unref(), "listening");
  return Object.assign(receiver, {
    port: server.address().port,
    url: `http://127.0.0.1:${server.address().port}/hook`,
    close: () => server.close().closeAllConnections(),
    /** The first `count` payloads, once they have come. */
    received: (count: number) =>
      eventually(
        () => receiver.requests.length >= count && receiver.requests.slice(0, count).map(({ payload }) => payload),
      ),
  });
}

/** A webhook with its own receiver. */
export async function watch(account, fields = {}) {
  const receiver = await startReceiver();
  const { webhook, secret } = await answered(
    account.post("/v1/webhooks", { url: receiver.url, threshold: 45, ...fields }),
    201,
  );
  const path = `/v1/webhooks/${webhook.id}`;
  const deliveries = async () => (await answered(account.get(`${path}/deliveries`))).deliveries;

  /** Every payload that is owed so far, taken from the stored messages so that "none" needs no waiting. */
  async function all() {
    const { rowCount } = await stack.sql.query("select from app.webhook_message where webhook_id = $1", [webhook.id]);
    return (await receiver.received(rowCount)).toSorted((a, b) => a.timestamp.localeCompare(b.timestamp));
  }
  return Object.assign(receiver, { id: webhook.id, path, secret, deliveries, all });
}
