import { expect } from "chai";
import { drizzle } from "drizzle-orm/node-postgres";
import { Chain } from "../../../api/chain/reader/chain.ts";
import { RateLimit } from "../../../api/chain/reader/rate-limit.ts";
import { costOfFollowing } from "../../../scripts/indexer/cost.ts";
import { routeTo } from "../../../scripts/indexer/relay.ts";
import { times } from "../../support/http.ts";
import { rpcProxy } from "../../support/rpc-proxy.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("The way from Ponder to the nodes", () => {
  useStack();

  it("keeps to a rate below Ponder's least, and tells Ponder to slow down", async () => {
    const node = await rpcProxy();
    const settings = { rpcUrl: node.rpcUrl, chainId: 1, registry: stack.registry, pollIntervalMs: 1000 };
    const route = await routeTo(new Chain(settings, { db: drizzle(stack.sql) }), 0, new RateLimit(1));
    node.calls = [];
    const body = JSON.stringify({ id: 1, method: "eth_getBlockByNumber", params: ["0x1", false] });
    const statuses = await times(30, async () => (await fetch(route.rpcUrl, { method: "POST", body })).status);
    [route, node].forEach((server) => server.close());
    expect(new Set(statuses)).to.have.all.keys(200, 429);
    expect(node.calls).to.have.length(statuses.filter((status) => status === 200).length);
  });

  it("says when that rate is too low for the chain", () => {
    expect(costOfFollowing(200, 5)).to.include("Raise RPC_REQUESTS_PER_SECOND to 10 or more");
    expect(costOfFollowing(200, 20)).to.include("430,000 to 860,000 calls a day");
    expect([costOfFollowing(12_000, 1), costOfFollowing(0, 1)]).to.deep.equal([undefined, undefined]);
  });
});
