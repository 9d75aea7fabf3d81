import { expect } from "chai";
import { claim, claimAs, pathOf } from "../../../support/agents.ts";
import { agentPath, followed, heldAgent, newWallet, walletAgent } from "../../../support/chain.ts";
import { anchoredReviewer, applied, newAddress, newToken } from "../../../support/erc8004.ts";
import { preflight, report, scoreOf } from "../../../support/events.ts";
import { BAD, healthOf, newProfile, rateOften, ratingAgent, review } from "../../../support/feedback.ts";
import { newKeyHolder } from "../../../support/holders.ts";
import { admin, answered, newAccount, newAgentId, newDid, refused, signedUp, times } from "../../../support/http.ts";
import {
  importPayments,
  importRatings,
  newAnchor,
  newSourceId,
  recompute,
  setAnchor,
  withVerdict,
} from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

const UNHEARD_OF = { level: "unknown", score: 50, good: 0, bad: 0 };
const PAID_FOUR_TIMES = { level: "fair", score: 90, good: 4, bad: 0 };

describe("an agent's own side", () => {
  useStack();
  let owner, reader;
  before(async () => (reader = await newAccount({ limits: { scoreReads: 10_000 } })));
  beforeEach(async () => (owner = await newAccount()));

  async function figures(agentId) {
    const { verdict, score, reliability } = await scoreOf(reader, agentId);
    const [good, bad] = [reliability.good, reliability.bad].map((count) => Number(count.toFixed(2)));
    return { level: verdict.level, score, good, bad };
  }
  const pay = (source, agentId) => times(4, () => report(source, agentId, "payment_success"));
  /** The same by import, for a source that cannot post. */
  async function payAsAnchor(sourceId, agentId) {
    await setAnchor(sourceId, 1);
    await importPayments([sourceId], agentId, { count: 4 });
  }
  const handTo = (account, agentId) =>
    answered(admin.post("/v1/admin/claims", { agentId, accountId: account.id }), 201);

  describe("cannot raise it", () => {
    for (const [channel, praise] of [
      ["events", (id) => pay(owner, id)],
      ["feedback", (id) => rateOften(owner, id, 4)],
      ["an endorsement", (id) => answered(owner.post(pathOf(id, "/endorsements"), {}), 201)],
      ["an import", (id) => importPayments([owner.id], id, { count: 4 })],
    ]) {
      it(`by ${channel} from before its claim`, async () => {
        const id = newAgentId();
        await report(await signedUp(), id);
        await praise(id);
        expect((await figures(id)).score).to.be.above(50);
        await answered(claim(owner, id), 201);
        expect(await figures(id)).to.deep.equal(UNHEARD_OF);
        expect((await healthOf(id)).metrics.fraudDetected).to.equal(0);
      });
    }

    it("by any of them after its claim", async () => {
      const id = await newProfile(owner);
      await pay(owner, id);
      await rateOften(owner, id, 4);
      await importPayments([owner.id], id, { count: 4 });
      await refused(owner.post(pathOf(id, "/endorsements"), {}), 403, "self_endorsement");
      await recompute();
      expect(await figures(id)).to.deep.equal(UNHEARD_OF);
      expect((await preflight(reader, id, { amountUsd: 50_000 })).decision).to.equal("review");
    });

    it("from poor", async () => {
      const id = await withVerdict("poor", await newProfile(owner));
      const before = await figures(id);
      await importPayments([owner.id], id, { count: 500 });
      expect(await figures(id)).to.deep.equal({ ...before, level: "poor" });
    });

    it("as the second source that `good` needs", async () => {
      const id = await newProfile(owner);
      await importPayments([owner.id, await newAnchor()], id, { count: 100 });
      expect(await figures(id)).to.include({ level: "fair", good: 50 });
    });

    it("as the account that had it registered on chain, from the first read", async () => {
      const [early, late] = [newDid(), newDid()];
      await pay(owner, early);
      await heldAgent(owner, early);
      expect(await figures(early)).to.deep.equal(UNHEARD_OF);
      await pay(owner, await heldAgent(owner, late));
      expect(await figures(late)).to.deep.equal(UNHEARD_OF);
      await followed();
      expect([await figures(early), await figures(late)]).to.deep.equal([UNHEARD_OF, UNHEARD_OF]);
    });

    it("as the wallet that controls it, or an account that has proven that wallet", async () => {
      const wallet = await newWallet();
      const [direct, proven] = [await walletAgent(wallet), await walletAgent(wallet)];
      await followed();
      await payAsAnchor(`did:pkh:eip155:1:${wallet.address.toLowerCase()}`, direct);
      await pay(owner, proven);
      expect(await figures(proven)).to.deep.equal(PAID_FOUR_TIMES);
      await answered(claimAs(wallet, owner, `did:ethr:${wallet.address.toLowerCase()}`), 201);
      expect([await figures(direct), await figures(proven)]).to.deep.equal([UNHEARD_OF, UNHEARD_OF]);
    });

    it("under another spelling of a key or wallet that it has proven, before or after", async () => {
      const [holder, wallet] = [await newKeyHolder(), await newWallet()];
      const address = wallet.address.toLowerCase();
      await pay(owner, holder.didJwk);
      await answered(claimAs(holder, owner, holder.didKey), 201);
      await answered(claimAs(wallet, owner, `did:ethr:${address}`), 201);
      const spellings = [address, `did:pkh:eip155:8453:${address}`];
      for (const id of spellings) await pay(owner, id);
      for (const id of [holder.didJwk, ...spellings]) expect(await figures(id), id).to.deep.equal(UNHEARD_OF);
    });

    it("once it has been handed over on chain, by the old controller or the new", async () => {
      const [did, heir] = [await heldAgent(owner), await newWallet()];
      await followed();
      await payAsAnchor(`did:ethr:${heir.address.toLowerCase()}`, did);
      expect(await figures(did)).to.deep.equal(PAID_FOUR_TIMES);
      await answered(owner.post(agentPath(did, "/transfer"), { newController: heir.address }));
      await heir.send("acceptController", did, heir.operatorDid);
      await followed();
      await pay(owner, did);
      expect(await figures(did)).to.deep.equal(UNHEARD_OF);
    });

    it("once its profile has gone to another account, whose earlier praise is no fraud", async () => {
      const [id, buyer] = [await newProfile(owner), await newAccount()];
      await pay(owner, id);
      await rateOften(buyer, id, 10);
      expect((await figures(id)).level).to.equal("fair");
      await handTo(buyer, id);
      await pay(owner, id);
      await review();
      expect(await figures(id)).to.deep.equal(UNHEARD_OF);
      expect(await healthOf(id)).to.nested.include({ status: "active", "metrics.fraudDetected": 0 });
    });

    it("through another agent of its owner, even one that was claimed later", async () => {
      const [id, sibling, later] = [await newProfile(owner), await ratingAgent(owner), newAgentId()];
      await setAnchor(sibling.agentId, 1);
      await rateOften(sibling, id, 3);
      await payAsAnchor(later, id);
      expect(await figures(id)).to.deep.equal(PAID_FOUR_TIMES);
      await handTo(owner, later);
      expect(await figures(id)).to.deep.equal(UNHEARD_OF);
    });

    it("through a source that owes its weight to the owner, or to a former one", async () => {
      const [own, sold, others, friend] = [
        await newProfile(owner),
        await newProfile(owner),
        newAgentId(),
        newSourceId(),
      ];
      await handTo(await newAccount(), sold);
      await importRatings([
        [owner.id, friend, "positive", 90],
        ...[own, sold, others].map((id) => [friend, id, "positive", 31]),
      ]);
      await recompute();
      expect([await figures(own), await figures(sold)]).to.deep.equal([UNHEARD_OF, UNHEARD_OF]);
      expect((await figures(others)).good).to.be.above(0);
    });

    it("by ERC-8004 feedback from a wallet that holds the token, held it or buys it later", async () => {
      const [first, buyer] = await times(2, anchoredReviewer);
      const token = await newToken("", first);
      await token.rate(first, 100);
      await token.rate(buyer, 100);
      await applied();
      expect((await figures(token.id)).good).to.equal(1);
      await token.identity("transferToken", first, buyer);
      await token.identity("transferToken", buyer, newAddress());
      await token.rate(first, 100);
      await applied();
      expect(await figures(token.id)).to.deep.equal(UNHEARD_OF);
    });

    it("by events about an ERC-8004 agent, from an account that has proven its owner's wallet", async () => {
      const wallet = await newWallet();
      const token = await newToken("", wallet.address);
      await applied();
      await answered(claimAs(wallet, owner, `did:ethr:${wallet.address.toLowerCase()}`), 201);
      await pay(owner, token.id);
      expect(await figures(token.id)).to.deep.equal(UNHEARD_OF);
    });

    it("out of a quarantine, by the praise of its owner or a former one", async () => {
      const [id, buyer] = [await newProfile(owner), await newAccount()];
      await handTo(buyer, id);
      for (const critic of await times(2, () => newAccount()))
        await rateOften(critic, id, 10, { ...BAD, rating: 0.29 });
      await rateOften(owner, id, 10, { success: true, rating: 1 });
      await rateOften(buyer, id, 10, { success: true, rating: 1 });
      await review();
      expect(await healthOf(id)).to.nested.include({ status: "quarantine", "metrics.successRate": 0 });
    });
  });

  describe("can lower it", () => {
    for (const [channel, blame] of [
      ["events", (id) => times(4, () => report(owner, id, "failed_payment"))],
      ["feedback", (id) => rateOften(owner, id, 4, BAD)],
      ["a report", (id) => answered(owner.post(pathOf(id, "/reports"), { reason: "It leaked a key" }), 201)],
      ["an import", (id) => importPayments([owner.id], id, { count: 4, failing: 1 })],
    ]) {
      it(`by ${channel}`, async () => {
        const id = await newProfile(owner);
        await blame(id);
        const { score, bad } = await figures(id);
        expect(score).to.be.below(50);
        expect(bad).to.be.above(0);
      });
    }

    it("from good to poor, and does no harm with 98 good jobs and 2 bad", async () => {
      const [honest, failing] = await times(2, async () => withVerdict("good", await newProfile(owner)));
      await importPayments([owner.id], honest, { count: 100, failing: 0.02 });
      await importPayments([owner.id], failing, { count: 100, failing: 0.6 });
      expect(await figures(honest)).to.include({ level: "good", score: 100 });
      expect(await figures(failing)).to.include({ level: "poor", bad: 60 });

      const alone = await importPayments([owner.id], await newProfile(owner), { count: 100, failing: 0.02 });
      expect(await figures(alone)).to.deep.equal(UNHEARD_OF);
    });
  });

  it("is told how its word counts, and sees it whole with sources=mine", async () => {
    const id = await newProfile(owner);
    const [{ counts, score }] = await pay(owner, id);
    expect([counts.ownSide, score.value]).to.deep.equal([true, 50]);
    expect(counts.text).to.include("never raise");
    expect((await scoreOf(owner, id, "&sources=mine")).score).to.equal(90);
    expect((await rateOften(owner, id, 1)).counts.ownSide).to.equal(true);
    expect((await report(reader, id)).counts).to.include({ ownSide: false, sourceWeight: 1 });
    expect((await report(await signedUp(), id)).counts).to.include({ ownSide: false, sourceWeight: 0 });
  });

  it("never includes the admin", async () => {
    for (const id of [await newProfile(admin), await heldAgent({ ...admin, operatorDid: newDid("operator") })]) {
      await pay(admin, id);
      expect(await figures(id), id).to.deep.equal(PAID_FOUR_TIMES);
    }
  });

  it("can be claimed, retracted from and reweighed after the smallest rating and the greatest latency", async () => {
    const id = newAgentId();
    await rateOften(owner, id, 1, { success: true, rating: 5e-324, latencyMs: 5e-324 });
    await rateOften(owner, id, 1, { success: true, rating: 5e-324, latencyMs: Number.MAX_VALUE });
    await answered(owner.post(pathOf(id, "/endorsements"), {}), 201);
    await answered(claim(owner, id), 201);
    await answered(owner.delete(pathOf(id, "/endorsements")));
    await rateOften(reader, id, 1, { success: true, rating: 5e-324, latencyMs: 1e308 });
    await setAnchor(owner.id, 5e-324);
    await recompute();
    expect((await healthOf(id)).metrics).to.include({ totalFeedbacks: 3, avgRating: 0, avgLatencyMs: 60_000 });
  });
});
