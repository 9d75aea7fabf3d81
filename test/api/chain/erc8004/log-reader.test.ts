import { expect } from "chai";
import { toHex } from "viem";
import { LogReader } from "../../../../api/chain/erc8004/log-reader.ts";
import { NodePool } from "../../../../api/chain/reader/node-pool.ts";
import { erc8004Sources } from "../../../../scripts/chain/connect-erc8004.ts";
import { readArtifact } from "../../../../scripts/deploy/artifacts.ts";
import { readSettings } from "../../../../scripts/settings/settings.ts";
import { owner } from "../../../support/chain.ts";
import { newAddress } from "../../../support/erc8004.ts";
import { behind, erring, honest, pruned, rateLimited, rpcProxy } from "../../../support/rpc-proxy.ts";
import { useStack } from "../../../support/stack.ts";

describe("The reader of ERC-8004 logs", () => {
  useStack();
  const [holder, client] = [newAddress(), newAddress()];
  let identity, reputation, first, last, node, spare, expected, from;

  /** Gives `mood` only the requests for logs that `isMeant`. */
  const forLogs =
    (mood, isMeant = () => true) =>
    (call, forward) =>
      (call.method === "eth_getLogs" && isMeant(call.params[0]) ? mood : honest)(call, forward);
  const changingLogs = (change) => forLogs(async (_, forward) => ({ result: change((await forward()).result) }));

  async function readAll(mood, urls = node.rpcUrl) {
    [node.intercept, node.calls] = [mood, []];
    const ERC8004_CHAINS = `local=${urls} id=31337 identity=${identity} reputation=${reputation}`;
    const [{ settings }] = erc8004Sources(readSettings({ ERC8004_CHAINS }), undefined);
    const reader = new LogReader(new NodePool(urls, 31_337), settings, new AbortController().signal);
    const logs = [];
    for (from = first; from <= last;) {
      const range = await reader.read(from, last);
      logs.push(...(await reader.understand(range.logs)));
      from = range.blockNumber + 1;
    }
    return logs;
  }
  const failureOf = (mood) => readAll(mood).then(() => "It was read", String);

  before(async () => {
    [identity, reputation] = [await owner().deploy("Erc8004Events"), await owner().deploy("Erc8004Events")];
    const { abi } = readArtifact("Erc8004Events");
    const emit = (address, functionName, ...args) => owner().writeContract({ address, abi, functionName, args });
    first = Number(await owner().getBlockNumber());
    await emit(identity, "register", 7, "a\0b", holder);
    await emit(identity, "setMetadata", 7, "colour", "0x01");
    await emit(identity, "rate", 7, client, 1, 0, "from the wrong registry", 1);
    await emit(reputation, "register", 8, "from the wrong registry", holder);
    await emit(reputation, "rate", 7, client, -995, 1, `${"t".repeat(199)}😀`, 1);
    await emit(reputation, "respond", 7, client, 1, holder, "ipfs://answer");
    await emit(reputation, "revoke", 7, client, 1);
    last = Number(await owner().getBlockNumber());
    [node, spare] = [await rpcProxy(), await rpcProxy()];
    expected = await readAll(honest);
  });
  after(() => [node, spare].forEach((proxy) => proxy.close()));

  it("keeps each registry's own events, with texts that can be stored", () => {
    expect(
      expected.map(({ tokenId, isFeedback, address, facts }) => [tokenId, isFeedback, address, facts.name]),
    ).to.eql([
      ["7", false, holder, "Transfer"],
      ["7", false, holder, "Registered"],
      ["7", false, holder, "WalletSet"],
      ["7", true, client, "NewFeedback"],
      ["7", true, client, "ResponseAppended"],
      ["7", true, client, "FeedbackRevoked"],
    ]);
    expect(expected[1].facts.uri).to.equal("a\uFFFDb");
    expect(expected[3].facts).to.include({ index: "1", value: "-995", decimals: 1, tag1: `${"t".repeat(199)}\uFFFD` });
    expect(expected[4].facts).to.include({ index: "1", responder: holder, uri: "ipfs://answer" });
  });

  it("narrows its range, however a provider refuses a wide one", async () => {
    const isWide = ({ fromBlock, toBlock }) => toBlock - fromBlock >= 3;
    const refusals = [
      erring(-32602, "block range too large"),
      erring(-32005, "query returned more than 10000 results"),
      () => ({ status: 413 }),
    ];
    for (const refusal of refusals) expect(await readAll(forLogs(refusal, isWide))).to.deep.equal(expected);
  });

  it("loses no log, and no batch's progress, to a provider that limits both the range and the rate", async () => {
    let refusals = 0;
    const limited = (call, forward) => {
      const { fromBlock, toBlock } = call.params[0];
      if (toBlock !== fromBlock) return erring(-32602, "At most 1 block")();
      // Once, and not for a batch's first block, where there is no progress to keep.
      if (refusals > 0 || Number(fromBlock) === from) return forward();
      refusals++;
      return rateLimited();
    };
    expect(await readAll(forLogs(limited))).to.deep.equal(expected);
    expect(refusals).to.equal(1);
  });

  it("gives up on a rate limit at once, and on other errors when one block is too much", async () => {
    expect(await failureOf(forLogs(rateLimited))).to.include("limit exceeded");
    expect(node.calls.filter(({ method }) => method === "eth_getLogs")).to.have.length(1);
    expect(await failureOf(forLogs(erring(-32601, "not on this plan")))).to.include("not on this plan");
  });

  it("takes no logs from a node that is behind, has pruned, or gives two answers, and asks the next", async () => {
    let answers = 0;
    const moods = [
      behind(last - 1),
      (call, forward) =>
        call.method === "eth_getLogs" ? { result: [] } : pruned(last, { result: null })(call, forward),
      changingLogs((logs) => (answers++ % 2 ? logs : [])),
    ];
    for (const mood of moods) {
      expect(await failureOf(mood)).to.include(`lacks blocks ${first} to ${last}`);
      expect(await readAll(mood, `${node.rpcUrl},${spare.rpcUrl}`)).to.deep.equal(expected);
    }
  });

  it("asks for a block's time only if the log has none", async () => {
    const blocksAsked = () => node.calls.filter(({ method }) => method === "eth_getBlockByNumber").length;
    const stamped = (blockTimestamp) => changingLogs((logs) => logs.map((log) => ({ ...log, blockTimestamp })));
    expect((await readAll(stamped(toHex(1234)))).map(({ time }) => time.getTime())).to.eql(Array(6).fill(1_234_000));
    expect(blocksAsked()).to.equal(2);
    const { timestamp } = await owner().getBlock({ blockNumber: BigInt(last) });
    for (const none of [undefined, "0x0"])
      expect((await readAll(stamped(none))).at(-1).time.getTime()).to.equal(Number(timestamp) * 1000);
  });

  it("orders the logs, and skips one that does not fit its event", async () => {
    const spoil = (logs) => [
      ...logs.toReversed(),
      { ...logs[1], data: "0x01" },
      { ...logs[0], topics: [logs[0].topics[0]] },
    ];
    expect(await readAll(changingLogs(spoil))).to.deep.equal(expected);
  });
});
