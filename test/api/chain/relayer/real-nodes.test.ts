import { readFileSync } from "node:fs";
import { expect } from "chai";
import { drizzle } from "drizzle-orm/node-postgres";
import { createWalletClient, http, parseGwei, parseTransaction, toHex } from "viem";
import { hardhat } from "viem/chains";
import { Chain } from "../../../../api/chain/reader/chain.ts";
import { NodeView } from "../../../../api/chain/relayer/node-view.ts";
import { SendingRound } from "../../../../api/chain/relayer/sender.ts";
import { developmentAccount } from "../../../../scripts/chain/development-keys.ts";
import { chainAgent, heldAgent, newWallet, owner, relayerNonce, rpc } from "../../../support/chain.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, client, newAccount, newDid, refused } from "../../../support/http.ts";
import { rpcProxy } from "../../../support/rpc-proxy.ts";
import { slowIt } from "../../../support/slow.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

const SEND = "eth_sendRawTransaction";
const error = (code, message, data?) => ({ error: { code, message, data } });

describe("the relayer, behind a node that misbehaves", () => {
  useStack();
  /** Answers in the node's place, by method. */
  let moods = {};
  let account, did, nonce, proxy, proxied, calls, resume, resumed;
  before(async () => {
    account = await newAccount();
    proxy = await rpcProxy(async ({ method, params }, forward) => {
      calls?.push(method);
      const answer = await moods[method]?.(params, forward);
      return answer === undefined ? forward() : answer;
    });
    await new Promise((stopped) => {
      resumed = stack.restartWorker(() => new Promise((resolve) => stopped((resume = resolve))));
    });
    proxied = await stack.startReplica({
      working: true,
      chain: { rpcUrl: proxy.rpcUrl },
      settings: { WRITE_WAIT_MS: "0" },
    });
  });
  after(async () => {
    await proxied.stop();
    proxy.close();
    resume();
    await resumed;
  });
  beforeEach(async () => {
    did = await heldAgent(account);
    nonce = await relayerNonce();
  });
  afterEach(async () => {
    moods = {};
    await rpc("evm_setAutomine", true);
  });

  const report = (caller) => caller.post("/v1/trust-registry/actions", { actions: [{ agentDid: did, success: true }] });
  const start = async () => (await answered(report(client(ADMIN_KEY, proxied.url)), 202)).write.id;
  const show = async (id) => (await answered(admin.get(`/v1/writes/${id}`))).write;
  const row = async (id) => (await stack.sql.query("select * from app.chain_write where id = $1", [id])).rows[0];
  const logged = (id) =>
    readFileSync(stack.logFile, "utf8")
      .split("\n")
      .filter((line) => line.includes(`"writeId":"${id}"`))
      .join();
  const inPool = () =>
    eventually(async () => (await owner().getBlock({ blockTag: "pending" })).transactions.length > 0);
  const another = () =>
    createWalletClient({ account: developmentAccount(1), chain: hardhat, transport: http(stack.rpcUrl) });
  async function rounds(count) {
    calls = [];
    await eventually(() => calls.filter((method) => method === "eth_getTransactionCount").length >= 3 * count);
  }
  async function isDoneOnce(id, transactions = 1) {
    await eventually(async () => ["indexed", "failed"].includes((await show(id)).status));
    expect(await show(id)).to.include({ status: "indexed", delayReason: null, error: null });
    expect([(await chainAgent(did)).totalActions, await relayerNonce()]).to.deep.equal([1, nonce + transactions]);
  }
  /** Has the mood for its first call only. */
  function once(mood) {
    let isSpent = false;
    return (...args) => (isSpent ? undefined : ((isSpent = true), mood(...args)));
  }

  for (const [name, answer, test] of [
    ["-32603", error(-32603, "Internal error"), it],
    ["already known", error(-32000, "already known"), slowIt],
    ["nothing", null, slowIt],
  ]) {
    test(`follows a transaction that the node takes while it answers ${name}`, async () => {
      moods[SEND] = (_params, forward) => forward().then(() => answer);
      await isDoneOnce(await start());
    });

    slowIt(`sends a transaction again that the node drops while it answers ${name}`, async () => {
      moods[SEND] = once(() => answer);
      await isDoneOnce(await start());
    });
  }

  it("does not take a node's -32603 for the registry's refusal", async () => {
    moods.eth_estimateGas = () => error(-32603, "Internal error");
    await refused(report(client(ADMIN_KEY, proxied.url)), 503, "chain_unavailable");
    const answer = report(admin);
    calls = [];
    await eventually(() => calls.filter((method) => method === "eth_estimateGas").length > 2);
    moods = {};
    await isDoneOnce((await answered(answer)).write.id);
  });

  slowIt("does not fail a write that only a lagging node refuses", async () => {
    moods.eth_estimateGas = ([, block]) => (block ? undefined : error(3, "execution reverted", "0xd93c0665"));
    await isDoneOnce((await answered(report(admin))).write.id);
  });

  it("raises the gas limit when the node calls it too low", async () => {
    let needed;
    moods[SEND] = ([signed]) => {
      const { gas } = parseTransaction(signed);
      return gas < (needed ??= gas * 3n) ? error(-32000, "intrinsic gas too low") : undefined;
    };
    await isDoneOnce(await start());
  });

  it("sends a write again that ran out of gas", async () => {
    moods.eth_estimateGas = once(() => ({ result: "0x1" }));
    const body = { agentDid: newDid(), operatorDid: account.operatorDid };
    const { id, status } = (await answered(account.post("/v1/trust-registry/agents", body), 201)).write;
    expect([status, await relayerNonce()]).to.deep.equal(["indexed", nonce + 2]);
    await eventually(() => expect(logged(id)).to.include("ran out of gas"));
  });

  slowIt(
    "lands in the next block when the base fee doubles, and follows a jump between estimate and broadcast",
    async () => {
      await rpc("hardhat_setNextBlockBaseFeePerGas", toHex(parseGwei("100")));
      await rpc("evm_mine");
      await rpc("evm_setAutomine", false);
      const id = await start();
      await inPool();
      await rpc("hardhat_setNextBlockBaseFeePerGas", toHex(parseGwei("200")));
      await rpc("evm_mine");
      await isDoneOnce(id);

      await rpc("evm_setAutomine", true);
      moods[SEND] = once(() =>
        rpc("hardhat_setNextBlockBaseFeePerGas", toHex(parseGwei("2000"))).then(() => undefined),
      );
      await answered(report(admin));
      await rpc("hardhat_setNextBlockBaseFeePerGas", "0x1");
      await rpc("evm_mine");
    },
  );

  it("sends a write again whose nonce another program used, and logs that", async () => {
    let taker;
    moods[SEND] = once(async () => {
      taker = await another().sendTransaction({ to: stack.relayer, nonce });
      await rpc("hardhat_mine", "0x5");
      return error(-32000, "replacement transaction underpriced");
    });
    const id = await start();
    await isDoneOnce(id, 2);
    await eventually(() => expect(logged(id)).to.include("Another program").and.include(taker));
  });

  slowIt("fills the nonce of another program's transaction that was dropped", async () => {
    await rpc("evm_setAutomine", false);
    const dropped = await another().sendTransaction({ to: stack.relayer, nonce });
    const id = await start();
    await eventually(async () => (await owner().getBlock({ blockTag: "pending" })).transactions.length === 2);
    await rpc("hardhat_dropTransaction", dropped);
    await stack.sql.query("update app.chain_write set signed_at = now() - interval '1 minute' where id = $1", [id]);
    await eventually(async () => (await owner().getBlock({ blockTag: "pending" })).transactions.length === 2);
    await rpc("evm_mine");
    await isDoneOnce(id, 2);
  });

  it("keeps the nonce of a mined write whose receipt does not show, also in a row of the release", async () => {
    moods.eth_getTransactionReceipt = () => ({ result: null });
    const id = await start();
    await eventually(async () => (await relayerNonce()) > nonce);
    const old = "signed_at = now() - interval '1 day', signed_at_block = null";
    await stack.sql.query(`update app.chain_write set ${old} where id = $1`, [id]);
    await rounds(3);
    expect(await row(id)).to.include({ status: "sent", nonce: String(nonce) });
    // With no block to show either, the index settles it.
    moods.eth_getBlockByNumber = ([, isFull]) => (isFull ? { result: null } : undefined);
    await isDoneOnce(id);
  });

  it("does not take a node that is behind for a reorg", async () => {
    const { id, blockNumber } = (await answered(report(admin))).write;
    moods = {
      eth_getTransactionCount: () => ({ result: toHex(nonce) }),
      eth_getTransactionReceipt: () => ({ result: null }),
      eth_getBlockByNumber: ([number]) => (Number(number) >= blockNumber ? { result: null } : undefined),
    };
    const next = await start();
    await rounds(3);
    expect([(await show(id)).status, logged(id)]).to.deep.equal(["indexed", ""]);
    moods = {};
    await eventually(async () => (await show(next)).status === "indexed");
    expect([(await chainAgent(did)).totalActions, await relayerNonce()]).to.deep.equal([2, nonce + 2]);
  });

  slowIt("finds a write that a reorg moved to another block", async () => {
    const snapshot = await rpc("evm_snapshot");
    const { id, blockNumber } = (await answered(report(admin))).write;
    moods[SEND] = () => error(-32603, "Internal error");
    await rpc("evm_revert", snapshot);
    await rpc("evm_mine");
    await rpc(SEND, (await row(id)).signed_transaction);
    await eventually(async () => (await show(id)).blockNumber === blockNumber + 1);
    await isDoneOnce(id);
  });

  it("gives a nonce up only when two blocks follow its use, and asks nothing while it is idle", async () => {
    const chain = new Chain({ rpcUrl: stack.rpcUrl, chainId: 1, registry: stack.registry, pollIntervalMs: 100 });
    const node = new NodeView(chain, stack.relayer);
    const { blockNumber } = await node.userOf(nonce - 1);
    const head = await owner().getBlockNumber();
    expect([blockNumber, await node.isSettled(head), await node.isSettled(head - 2n)]).to.deep.equal([
      head,
      false,
      true,
    ]);

    // A sender of its own, whose one write is in the index.
    const { address } = await newWallet();
    await stack.sql.query(
      `insert into app.chain_write (id, deployment, function_name, calldata, status, sender, nonce, signed_at, transaction_hash, block_number)
       select id || '-idle', 'idle', function_name, calldata, status, $1, 0, now(), transaction_hash, block_number
       from app.chain_write where nonce = $2 and block_number = $3`,
      [address, nonce - 1, blockNumber],
    );
    const db = drizzle(stack.sql, { casing: "snake_case" });
    expect(await new SendingRound(db, { ...chain, client: undefined }, { address }, "idle").run()).to.equal(false);
    expect((await stack.sql.query("delete from app.chain_write where deployment = 'idle'")).rowCount).to.equal(1);
  });
});
