import { expect } from "chai";
import { claimAs, decide } from "../../../support/agents.ts";
import { followed, heldAgent, newWallet, owner, rpc, walletAgent } from "../../../support/chain.ts";
import { newKeyHolder } from "../../../support/holders.ts";
import { answered, indexed, newAccount, newDid, unique } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { sized, slowIt } from "../../../support/slow.ts";
import { importRatings, newAnchor, withVerdict } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

const SUSPENDED = 2;
const CALLS_A_BLOCK = 35;

async function sendInBlocks(wallet, calls) {
  for (let start = 0; start < calls.length; start += CALLS_A_BLOCK)
    await wallet.sendAll(calls.slice(start, start + CALLS_A_BLOCK));
}

function register(wallet, dids) {
  const fields = { operatorDid: wallet.operatorDid, capabilities: [], controller: wallet.address, activate: true };
  return sendInBlocks(
    wallet,
    dids.map((agentDid) => ["registerAgentBySig", { agentDid, ...fields }, []]),
  );
}

const callOnEach = (wallet, name, dids) =>
  sendInBlocks(
    wallet,
    dids.map((did) => [name, did]),
  );

describe("decoys", () => {
  useStack();
  let account, wallet;
  beforeEach(async () => ([account, wallet] = [await newAccount(), await newWallet()]));
  const ask = (query) => answered(account.get(`/v1/verdict?${new URLSearchParams(query)}`));

  describe("among the spellings of a key", () => {
    let holder, good, decoys;
    beforeEach(async () => {
      holder = await newKeyHolder();
      good = await withVerdict("good", holder.didJwk);
      const { crv, kty, x } = holder.publicKey;
      decoys = Array.from(
        { length: sized(20, 60) },
        (_, kid) => `did:jwk:${Buffer.from(JSON.stringify({ crv, kty, x, kid: String(kid) })).toString("base64url")}`,
      );
    });
    async function expectBarred(code) {
      for (const agentId of [good, decoys[0], decoys.at(-1)]) {
        const { verdict } = await ask({ agentId });
        expect(verdict.level).to.equal("barred");
        expect(verdict.reasons.find((reason) => reason.code === code)).to.include({ under: holder.didKey });
      }
      const { signed } = await ask({ agentId: good, sign: true, chainId: 1 });
      expect(signed.typedData.message.level).to.equal(0);
    }
    /** Holds it to the index alone, and then to the worker's copies. */
    async function expectBarredAfter(act, code) {
      await stack.restartWorker(async () => {
        await act();
        await indexed();
        await expectBarred(code);
      });
      await followed();
      await expectBarred(code);
    }
    const suspend = () => owner().send("setAgentState", holder.didKey, SUSPENDED);

    it("do not hide an earlier suspension", async () => {
      await walletAgent(wallet, [], holder.didKey);
      await suspend();
      await followed();
      await register(wallet, decoys);
      await followed();
      await expectBarred("suspended");
    });

    for (const [test, code, bar] of [
      [it, "suspended", suspend],
      [slowIt, "decommissioned", () => owner().send("decommissionAgent", holder.didKey)],
    ]) {
      test(`that came first and revoked themselves do not hide that it is ${code}, even before that is copied`, async () => {
        await register(wallet, decoys);
        await callOnEach(wallet, "revokeDelegation", decoys);
        await followed();
        await walletAgent(wallet, [], holder.didKey);
        await followed();
        expect((await ask({ agentId: good })).verdict.level).to.equal("good");
        await expectBarredAfter(bar, code);
      });
    }

    it("that are strangers' and suspended do not hide a later suspension of the holder's own record", async () => {
      for (const id of [good, holder.didKey]) await answered(claimAs(holder, account, id), 201);
      await register(wallet, decoys);
      await sendInBlocks(
        owner(),
        decoys.map((did) => ["setAgentState", did, SUSPENDED]),
      );
      await followed();
      expect((await ask({ agentId: good })).verdict.level).to.equal("good");
      await heldAgent(account, holder.didKey);
      await suspend();
      await followed();
      expect((await ask({ agentId: good })).verdict.reasons[0]).to.include({ code: "suspended", under: holder.didKey });
    });

    it("do not hide a ban or its end from a webhook on another spelling", async () => {
      await register(wallet, [...decoys, holder.didKey]);
      await followed();
      const hook = await watch(account, { agentIds: [good], events: ["verdict.changed"] });
      await decide("ban", holder.didKey);
      await expectBarred("banned");
      const [barred] = await hook.received(1);
      expect(barred).to.nested.include({ agentId: good, level: "barred", "reasons[0].under": holder.didKey });
      await decide("reactivate", holder.didKey);
      expect((await hook.received(2))[1]).to.include({ previousLevel: "barred", level: "good" });
      await suspend();
      expect((await hook.received(3))[2]).to.nested.include({ level: "barred", "reasons[0].code": "suspended" });
    });
  });

  describe("among the agents of a wallet", () => {
    let poor, decoys;
    beforeEach(async () => {
      // Ties go by id, so these come before the poor agent.
      decoys = Array.from({ length: sized(101, 250) }, () => `did:web:${unique("a")}.example.com`);
      poor = await walletAgent(wallet, [], newDid("poor"));
      await followed();
    });
    async function expectPoor() {
      const { agentId, agents, verdict } = await ask({ wallet: wallet.address });
      expect([verdict.level, agentId, agents[0]]).to.deep.equal(["poor", poor, poor]);
    }

    slowIt("do not hide a poor one by being others' DIDs that are poor too", async () => {
      await withVerdict("poor", poor);
      const critic = await newAnchor();
      await importRatings(decoys.flatMap((did) => Array(5).fill([critic, did, "negative"])));
      expect((await ask({ agentId: decoys[0] })).verdict.level).to.equal("poor");
      // The chain's clock may be behind, and the registrations would then seem to have come before the ratings.
      await rpc("evm_increaseTime", 5);
      await register(wallet, decoys);
      await followed();
      await expectPoor();
    });

    slowIt("do not hide failures on chain that have yet to be copied", async () => {
      await register(wallet, decoys);
      await followed();
      await stack.restartWorker(async () => {
        await owner().send("recordActions", [{ agentDid: poor, successes: 180, failures: 120 }]);
        await indexed();
        await expectPoor();
      });
      await followed();
      await expectPoor();
    });

    slowIt("do not hide a poor one by being barred in the copies, and no longer on chain", async () => {
      await withVerdict("poor", poor);
      await register(wallet, decoys);
      await callOnEach(wallet, "revokeDelegation", decoys);
      await followed();
      await stack.restartWorker(async () => {
        await callOnEach(wallet, "restoreDelegation", decoys);
        await indexed();
        await expectPoor();
      });
    });
  });
});
