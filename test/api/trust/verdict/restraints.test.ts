import { expect } from "chai";
import { claim, claimAs, decide } from "../../../support/agents.ts";
import { agentPath, followed, heldAgent, newWallet, walletAgent } from "../../../support/chain.ts";
import { preflight, report, scoreOf } from "../../../support/events.ts";
import { healthOf, newProfile, rateInALoop, rateOften, ratingAgent, review } from "../../../support/feedback.ts";
import { newDomain, newKeyHolder } from "../../../support/holders.ts";
import { admin, answered, newAccount, newAgentId, refused, times, unique } from "../../../support/http.ts";
import { importRatings, newAnchor, newSourceId, recompute, setAnchor, weightOf } from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

describe("what a trusted party decided about an id", () => {
  useStack();
  let first, second;
  beforeEach(async () => ([first, second] = await times(2, () => newAccount())));
  const barOf = async (agentId) => {
    const { decision, reason } = await preflight(first, agentId);
    return decision === "block" ? reason : null;
  };
  const suspend = (did) => answered(admin.post(agentPath(did, "/suspend"), {}));
  const didsOf = ({ address }) =>
    ["did:ethr:", "did:ethr:mainnet:", "did:pkh:eip155:8453:", ""].map((start) => start + address.toLowerCase());

  it("outlasts a claim from a second and a third account, until it is lifted", async () => {
    const holder = await newKeyHolder();
    await heldAgent(first, holder.didKey);
    const service = await newAccount();
    await times(3, () => report(service, holder.didKey, "payment_success"));
    await suspend(holder.didKey);
    for (const account of [first, second, await newAccount()]) {
      await answered(claimAs(holder, account, holder.didKey), 201);
      expect(await barOf(holder.didKey)).to.equal("The agent is suspended on chain.");
    }
    await followed();
    expect(await barOf(holder.didJwk)).to.include("another spelling");
    await answered(admin.post(agentPath(holder.didKey, "/lift"), {}));
    expect((await preflight(first, holder.didKey)).trust.score).to.equal(60);
    expect([await barOf(holder.didKey), await barOf(holder.didJwk)]).to.deep.equal([null, null]);
  });

  it("holds if the profile moved before it", async () => {
    const holder = await newKeyHolder();
    await heldAgent(first, holder.didKey);
    await answered(claimAs(holder, second, holder.didKey), 201);
    await suspend(holder.didKey);
    expect(await barOf(holder.didKey)).to.include("suspended");
  });

  it("holds for every DID of a wallet, on chain or off", async () => {
    const [suspended, banned] = await times(2, () => newWallet());
    const did = await walletAgent(suspended, [], didsOf(suspended)[0]);
    await followed();
    await suspend(did);
    await report(first, didsOf(banned)[1]);
    await decide("ban", didsOf(banned)[1]);
    for (const id of didsOf(suspended)) expect(await barOf(id), id).to.include("suspended");
    for (const id of didsOf(banned)) expect(await barOf(id), id).to.include("banned");

    await decide("reactivate", didsOf(banned)[1]);
    expect(await barOf(didsOf(banned)[0])).to.equal(null);
  });

  it("holds for every roundabout spelling of a did:web, which nobody can claim, and never passes back", async () => {
    const host = `${unique("e")}.example.com`;
    const plain = await newProfile(first, { agentId: `did:web:${host}` });
    const spellings = [`%65${host.slice(1)}`, `${host}.`, `${host}%3A443`, `${host}%3A0443`, `${host}:.well-known`];
    await report(second, `did:web:${host}.`);
    await decide("ban", `did:web:${host}.`);
    expect(await barOf(plain)).to.equal(null);

    await decide("ban", plain);
    for (const id of spellings.map((spelling) => `did:web:${spelling}`)) {
      expect(await barOf(id), id).to.include("banned");
      await refused(claim(second, id), 400, "invalid_request", plain);
    }
  });

  it("does not reach a key's holder through a stranger's record under another spelling", async () => {
    const holder = await newKeyHolder();
    await answered(claimAs(holder, first, holder.didKey), 201);
    await heldAgent(second, holder.didJwk);
    await answered(second.post(agentPath(holder.didJwk, "/delegation/revoke")));
    await suspend(holder.didJwk);
    await followed();
    expect(await barOf(holder.didKey)).to.equal(null);
  });

  it("takes a banned agent's weight as a source, an anchor's too, and gives it back", async () => {
    const [speaker, subject] = [await ratingAgent(first), newAgentId()];
    await setAnchor(speaker.agentId, 1);
    await rateOften(speaker, subject, 1, { success: true, rating: 1 });
    const state = async () => [await weightOf(speaker.agentId), (await scoreOf(first, subject)).score];
    expect(await state()).to.deep.equal([1, 55]);
    await decide("ban", speaker.agentId);
    expect(await state()).to.deep.equal([0, 50]);
    expect((await setAnchor(speaker.agentId, 0.4)).source.reason).to.include("barred");
    await decide("reactivate", speaker.agentId);
    expect(await state()).to.deep.equal([0.4, 52]);
  });

  it("takes a suspended agent's earned weight, and what it passed on", async () => {
    const [did, friend] = [await heldAgent(first), newSourceId()];
    await importRatings([
      [await newAnchor(), did, "positive", 60],
      [did, friend, "positive", 60],
      [friend, newAgentId()],
    ]);
    const weights = async () => (await recompute(), [await weightOf(did), await weightOf(friend)]);
    expect(await weights()).to.deep.equal([0.5, 0.25]);
    await suspend(did);
    await followed();
    expect(await weights()).to.deep.equal([0, 0]);
  });

  describe("when a squatter with weight has had the id banned for rating it", () => {
    let holder, domain;
    beforeEach(async () => {
      holder = await newKeyHolder();
      domain = await newDomain([{ publicKeyJwk: holder.publicKey }]);
    });
    afterEach(() => domain.close());
    async function banForFraud() {
      await rateInALoop(first, domain.did);
      await review();
      expect((await healthOf(domain.did)).status).to.equal("banned");
    }

    for (const [how, takeOver] of [
      ["proves it", () => claimAs(holder, second, domain.did)],
      ["is given it", () => admin.post("/v1/admin/claims", { agentId: domain.did, accountId: second.id })],
    ]) {
      it(`is not held against the holder who ${how}`, async () => {
        await newProfile(first, { agentId: domain.did });
        await banForFraud();
        await answered(takeOver(), 201);
        expect(await healthOf(domain.did)).to.nested.include({ status: "active", "metrics.fraudDetected": 0 });
        expect(await barOf(domain.did)).to.equal(null);
      });
    }

    it("is not held against it once the curator has reclaimed the DID", async () => {
      await heldAgent(first, domain.did);
      await banForFraud();
      await answered(admin.post(agentPath(domain.did, "/reclaim"), {}));
      await followed();
      expect((await healthOf(domain.did)).status).to.equal("active");
    });

    it("leaves the admin's own quarantine", async () => {
      await newProfile(first, { agentId: domain.did });
      await decide("quarantine", domain.did);
      await banForFraud();
      await answered(claimAs(holder, second, domain.did), 201);
      await review();
      expect((await healthOf(domain.did)).status).to.equal("quarantine");
    });

    it("stays if that was the proven holder itself, which now uses another account", async () => {
      await answered(claimAs(holder, first, domain.did), 201);
      await banForFraud();
      await answered(claimAs(holder, second, domain.did), 201);
      expect((await healthOf(domain.did)).status).to.equal("banned");
    });
  });
});
