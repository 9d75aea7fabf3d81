import { inspect } from "node:util";
import { expect } from "chai";
import { toHex } from "viem";
import { NodePool } from "../../../../api/chain/reader/node-pool.ts";
import { splitUrls } from "../../../../api/chain/reader/rpc-node.ts";
import { errorSummary } from "../../../../api/core/log.ts";
import { away, erring, rateLimited, rpcProxy, TROUBLES } from "../../../support/rpc-proxy.ts";

const CHAIN_ID = 424_242;
const KEY = "provider-key-123";

describe("several RPC URLs", () => {
  const nodes = [];
  let warnings;
  afterEach(() => nodes.splice(0).forEach((node) => node.close()));

  const says = (result) => () => ({ result });
  const onChain = (chainId, mood) => (call) =>
    call.method === "eth_chainId" ? { result: toHex(chainId) } : mood(call);
  async function poolOf(...moods) {
    const made = await Promise.all(moods.map((mood) => rpcProxy(onChain(mood.chainId ?? CHAIN_ID, mood))));
    nodes.push(...made);
    warnings = [];
    const urls = made.map(({ rpcUrl }) => `${rpcUrl}/v2/${KEY}?token=${KEY}`).join(", ");
    return new NodePool(urls, CHAIN_ID, (text) => warnings.push(text)).client;
  }
  const asked = (node, method) => node.calls.filter((call) => call.method === method).length;
  const failure = (promise) =>
    promise.then(
      () => expect.fail("It did not fail"),
      (error) => error,
    );

  it("are parted by commas or spaces, but not by a comma inside one", () => {
    expect(splitUrls("https://a/x,y, http://b https://c,")).to.deep.equal(["https://a/x,y", "http://b", "https://c"]);
  });

  it("fail over at any trouble or null, and then ask that node last", async () => {
    for (const trouble of [...TROUBLES, says(null)]) {
      const client = await poolOf(trouble, says("0x7"));
      expect([await client.getBlockNumber(), await client.getBlockNumber()]).to.deep.equal([7n, 7n]);
      expect(asked(nodes.at(-2), "eth_blockNumber")).to.equal(1);
      expect(warnings).to.have.length(1);
    }
  });

  it("take a revert for the answer", async () => {
    const client = await poolOf(erring(3, "execution reverted"), says("0x"));
    expect(errorSummary(await failure(client.call({ data: "0x" })))).to.include("reverted");
    expect(nodes[1].calls).to.deep.equal([]);
  });

  it("skip one of another chain, by name", async () => {
    const client = await poolOf(Object.assign(says("0x999"), { chainId: 1 }), says("0x7"));
    expect(await client.getBlockNumber()).to.equal(7n);
    expect(warnings).to.deep.equal([
      `The RPC node at ${new URL(nodes[0].rpcUrl).host} is on chain 1, not 424242, and is skipped.`,
    ]);
  });

  it("keep the doubt about a transaction that one may have taken, whatever the next says", async () => {
    const send = (client) => failure(client.sendRawTransaction({ serializedTransaction: "0x02" })).then(errorSummary);
    const tooLow = erring(-32000, "nonce too low");
    expect(await send(await poolOf(erring(-32603, "Internal error"), tooLow))).to.include("Internal error");
    expect(await send(await poolOf(away, tooLow))).to.include("HTTP request failed");
    expect(await send(await poolOf(tooLow, away))).to.include("nonce too low");
  });

  it("do not sleep for the hour that a Retry-After asks", async () => {
    expect(errorSummary(await failure((await poolOf(rateLimited)).getBlockNumber()))).to.include("limit exceeded");
  });

  it("keep their keys out of errors, even if the provider repeats them", async () => {
    const echoes = [
      erring(-32000, `Bad key ${KEY}`),
      erring(-32000, KEY, { status: 401 }),
      () => ({ status: 404, error: `Cannot POST /v2/${KEY}` }),
    ];
    for (const mood of [away, ...echoes])
      expect(inspect(await failure((await poolOf(mood)).getBlockNumber()), { depth: 9 })).not.to.include(KEY);
  });
});
