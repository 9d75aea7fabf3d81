import { expect } from "chai";
import { addReceipt, claim, claimAs, decide, overview, pathOf } from "../../../support/agents.ts";
import { agentPath, followed, heldAgent, newWallet, owner, walletAgent } from "../../../support/chain.ts";
import { daysAgo, preflight, report, scoreOf } from "../../../support/events.ts";
import { BAD, healthOf, newProfile, rateInALoop, rateOften, ratingAgent, review } from "../../../support/feedback.ts";
import { newKeyHolder } from "../../../support/holders.ts";
import {
  admin,
  allPages,
  answered,
  anyone,
  client,
  countBy,
  indexed,
  newAccount,
  newAgentId,
  newDid,
  refused,
  signedUp,
  times,
} from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { importRatings, newSourceId, setAnchor } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("somebody with no weight and no proof", () => {
  useStack();
  let service, stranger;
  beforeEach(async () => ([service, stranger] = [await newAccount(), await signedUp()]));

  async function wellPaid(agentId = newDid()) {
    await times(3, () => report(service, agentId, "payment_success"));
    return agentId;
  }
  const ruling = async (agentId) => {
    const { decision, trust } = await preflight(service, agentId);
    return [decision, trust.score];
  };

  describe("who registers a DID that has a reputation", () => {
    let did, wallet;
    beforeEach(async () => {
      [did, wallet] = [await wellPaid(), await newWallet()];
      await walletAgent(wallet, [], did);
    });

    it("changes no answer by revoking its delegation and decommissioning it, and sets off no webhook", async () => {
      const hook = await watch(service, { threshold: 75, events: ["score.dropped", "agent.state_changed"] });
      const before = [await scoreOf(service, did), await overview(did)];
      await wallet.sendAll(["revokeDelegation", "restoreDelegation", "revokeDelegation"].map((name) => [name, did]));
      await wallet.send("decommissionAgent", did);
      for (const arrived of [indexed, followed]) {
        await arrived();
        expect([await scoreOf(service, did), await overview(did)]).to.deep.equal(before);
      }
      expect([await ruling(did), await hook.all()]).to.deep.equal([["allow", 80], []]);
      const board = await allPages(anyone, "/v1/trust-registry/leaderboard?by=score", "agents");
      expect(board.find(({ agentId }) => agentId === did))
        .to.include({ score: 80 })
        .and.not.have.property("state");
    });

    for (const [what, act] of [
      ["a suspension", () => owner().send("setAgentState", did, 2)],
      ["a guardian's decommissioning", () => owner().send("decommissionAgent", did)],
      ["a reporter's revocation", () => owner().send("reportDelegation", did, false)],
    ]) {
      it(`does not shield it from ${what}`, async () => {
        await act();
        await indexed();
        expect((await ruling(did))[0]).to.equal("block");
        expect((await overview(did)).onChain.controller).to.equal(wallet.address);
      });
    }

    it("has its own decommissioning count once a guardian marks the record", async () => {
      await wallet.send("decommissionAgent", did);
      await owner().send("reportScopeViolation", did, "Found out later");
      await indexed();
      expect(await ruling(did)).to.deep.equal(["block", 65]);
    });
  });

  it("cannot make a record late by speaking of its DID first", async () => {
    const did = newDid();
    await report(stranger, did);
    await heldAgent(service, did);
    await answered(service.post(agentPath(did, "/delegation/revoke")));
    expect((await ruling(did))[0]).to.equal("block");
  });

  it("cannot have the relayer register a DID whose profile is another's", async () => {
    const agentDid = await newProfile(service, { agentId: newDid() });
    const hook = await watch(service, { events: ["agent.state_changed"] });
    const registration = { agentDid, operatorDid: stranger.operatorDid };
    await refused(stranger.post("/v1/trust-registry/agents", registration), 409, "agent_id_taken", "claim its profile");
    await heldAgent(service, agentDid);
    await followed();
    expect(await hook.all()).to.have.length(1);
  });

  it("tells the owner's webhooks nothing by registering that DID itself", async () => {
    const did = await newProfile(service, { agentId: newDid() });
    const hook = await watch(service, { events: ["agent.state_changed"] });
    await walletAgent(await newWallet(), [], did);
    await followed();
    expect(await hook.all()).to.deep.equal([]);
  });

  for (const [how, squat] of [
    ["its profile", (id) => newProfile(stranger, { agentId: id })],
    ["its record", (id) => heldAgent(stranger, id)],
  ]) {
    it(`cannot get an id banned by taking ${how} and rating it`, async () => {
      const id = await squat(newDid());
      await rateInALoop(stranger, id);
      await review();
      expect(await healthOf(id)).to.nested.include({ status: "active", "metrics.fraudDetected": 0 });
    });
  }

  it("is still to blame for rating an agent that is surely its own", async () => {
    const holder = await newKeyHolder();
    await answered(claimAs(holder, stranger, holder.didKey), 201);
    for (const id of [await newProfile(stranger), holder.didKey]) {
      await rateInALoop(stranger, id);
      expect((await healthOf(id)).metrics).to.include({ fraudDetected: 26, fraudPercentage: 100 });
    }
  });

  it("cannot ban an agent with the leaked key of its sibling", async () => {
    const [leaked, other] = [await ratingAgent(service), await newProfile(service)];
    await rateOften(await newAccount(), other, 10);
    const before = await healthOf(other);
    await rateInALoop(leaked, other, BAD);
    await review();
    expect(await healthOf(other)).to.deep.equal({ ...before, metrics: { ...before.metrics, totalFeedbacks: 20 } });
    const logged = await allPages(admin, `/v1/admin/fraud?agentId=${other}&source=${leaked.agentId}`, "entries");
    expect(countBy(logged, ({ type, byOwnSide }) => `${type} ${byOwnSide}`)).to.deep.equal({
      "self_rating false": 10,
      "spam false": 10,
    });
  });

  it("cannot undo the admin's reactivation, and neither can praise or a change of weights", async () => {
    const [id, second] = [await newProfile(await newAccount()), await newAccount()];
    for (const source of [service, second]) await rateOften(source, id, 10, BAD);
    expect((await healthOf(id)).status).to.equal("quarantine");
    await decide("reactivate", id);

    expect((await rateOften(stranger, id, 1, BAD)).status).to.equal("active");
    expect((await rateOften(await newAccount(), id, 1)).status).to.equal("active");
    await setAnchor(second.id, 0.99);
    await review();
    expect((await healthOf(id)).status).to.equal("active");
    expect((await rateOften(await newAccount(), id, 1, BAD)).status).to.equal("quarantine");
  });

  it("leaves an id free by naming it, and so does a private receipt", async () => {
    const [named, rating, noted] = [newAgentId(), newSourceId(), newDid()];
    await report(stranger, named, "abuse_report");
    await importRatings([[rating, named]]);
    await addReceipt(service, noted);
    const claimant = await newAccount();
    for (const id of [named, rating, noted]) await answered(claim(claimant, id), 201);
    await refused(claim(claimant, await wellPaid()), 403, "approval_required");
  });

  it("is left out of the sentence and the history, until it has weight or is asked for", async () => {
    const id = await wellPaid(newAgentId());
    const said = async (query?) => {
      const { explanation, history } = await scoreOf(service, id, query);
      return [explanation, history.map(({ eventType }) => eventType)];
    };
    const before = await said();
    await times(12, () => report(stranger, id, "abuse_report"));
    expect(await said()).to.deep.equal(before);
    expect(before[0]).to.include("3 positive, 0 neutral and 0 negative");
    expect(await said("&history=all")).to.deep.equal([before[0], Array(10).fill("abuse_report")]);

    await setAnchor(stranger.id, 0.01);
    expect((await said())[0]).to.include("12 negative");
    await setAnchor(stranger.id, null);
    expect(await said()).to.deep.equal(before);
  });

  it("takes nothing out of the sentence as its evidence grows old", async () => {
    const id = await wellPaid(newAgentId());
    for (const source of [service, stranger, stranger]) await report(source, id, "good", { occurredAt: daysAgo(29.5) });
    const later = await stack.startReplica({ clock: () => new Date(daysAgo(-1)) });
    const reader = client(service.key, later.url);
    expect((await scoreOf(reader, id)).explanation).to.include("3 positive");
    expect((await report(reader, id, "bad")).score.explanation).to.include("3 positive, 0 neutral and 1 negative");
    await later.stop();
  });

  it("cannot crowd out an endorsement that has weight", async () => {
    const id = await newProfile(await newAccount());
    await answered(service.post(pathOf(id, "/endorsements"), {}), 201);
    await times(10, async () => answered((await ratingAgent(stranger)).post(pathOf(id, "/endorsements"), {}), 201));
    expect((await overview(id)).endorsements[0]).to.include({ source: service.id, weight: 1 });
  });
});

describe("a quarantine by two sources", () => {
  useStack();

  for (const [second, status] of [
    [{ success: true, rating: 0.55 }, "active"],
    [{ success: true, rating: 0.25 }, "quarantine"],
  ]) {
    it(`needs both to be adverse: beside ten 0s, ten ratings of ${second.rating} leave it ${status}`, async () => {
      const id = await newProfile(await newAccount());
      await rateOften(await newAccount(), id, 10, { success: false, rating: 0 });
      expect((await rateOften(await newAccount(), id, 10, second)).status).to.equal(status);
    });
  }
});
