import { expect } from "chai";
import { zeroHash } from "viem";
import { chainTime, DAY, newValidator, newWallet, owner, passTime, rpc, walletAgent } from "../../../support/chain.ts";
import { DAY_MS, daysAgo, report, scoreOf } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import {
  allPages,
  anyone,
  client,
  indexed,
  newAccount,
  newAgentId,
  refused,
  times,
  unique,
} from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("the decayed score", () => {
  useStack();
  let account, agentId;
  before(async () => (account = await newAccount()));
  beforeEach(() => (agentId = newAgentId()));

  async function inDays(days, id) {
    const replica = await stack.startReplica({ clock: () => new Date(Date.now() + days * DAY_MS) });
    const score = await scoreOf(client(account.key, replica.url), id);
    await replica.stop();
    return score;
  }

  it("is 50 with no confidence for an unknown agent", async () => {
    expect(await scoreOf(account, agentId)).to.deep.equal({
      agentId,
      verdict: {
        level: "unknown",
        reasons: [{ code: "no_evidence", text: "No source that counts has reported on a dealing with it." }],
      },
      reliability: { value: 0.9091, low: 0.05, high: 0.95, good: 0, bad: 0 },
      score: 50,
      level: "Medium",
      explanation:
        "Medium trust, with 0 positive, 0 neutral and 0 negative events in the last 30 days, and none before.",
      confidence: "none",
      breakdown: { positive30d: 0, neutral30d: 0, negative30d: 0, lifetimeEvents: 0 },
      history: [],
      onChain: null,
      stale: false,
    });
  });

  it("halves what an event is worth in 30 days, and drops it from the 30-day counts", async () => {
    await report(account, agentId, "completed_task_on_time");
    expect(await inDays(29.9, agentId)).to.deep.nested.include({ score: 54, "breakdown.positive30d": 1 });
    expect(await inDays(30, agentId)).to.deep.nested.include({
      score: 54,
      "breakdown.positive30d": 0,
      "breakdown.lifetimeEvents": 1,
    });
  });

  it("shows the ten events that occurred last, whatever order they came in", async () => {
    for (const days of [3, 12, 1, 7, 5, 11, 9, 2, 10, 4, 8, 6])
      await report(account, agentId, "good", { details: `${days}`, occurredAt: daysAgo(days) });
    const { history } = await scoreOf(account, agentId);
    expect(history.map(({ details }) => Number(details))).to.deep.equal([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    expect(history[0]).to.have.keys("id", "kind", "eventType", "details", "createdAt");
  });

  it("gains confidence from independent sources, and not from one that says a lot", async () => {
    const confidences = [];
    for (const [source, count] of [
      [account, 1],
      [account, 30],
      [await newAccount(), 3],
      [await newAccount(), 3],
    ]) {
      await times(count, () => report(source, agentId));
      confidences.push((await scoreOf(account, agentId)).confidence);
    }
    expect(confidences).to.deep.equal(["low", "medium", "medium", "high"]);
    expect((await inDays(90, agentId)).confidence).to.equal("low");
  });

  it("counts only the caller's own events with sources=mine", async () => {
    const other = await newAccount();
    const { event } = await report(account, agentId, "payment_success");
    await report(other, agentId, "abuse_report");
    expect((await scoreOf(account, agentId)).score).to.equal(35);
    const mine = await scoreOf(account, agentId, "&sources=MINE");
    expect([mine.score, mine.breakdown.negative30d, mine.history.map(({ id }) => id)]).to.deep.equal([
      60,
      0,
      [event.id],
    ]);
    await refused(account.get(`/v1/score?agentId=${agentId}&sources=theirs`), 400, "invalid_request", "sources");
  });

  describe("of an agent on chain", () => {
    let did, auditor;
    before(async () => (auditor = await newValidator("safety-auditor")));
    beforeEach(async () => (did = await walletAgent(await newWallet())));
    const current = async () => (await indexed(), scoreOf(account, did));

    it("counts attestations and penalties, but not a reporter's free adjustments, and decays them", async () => {
      await auditor.send("addAttestation", did, auditor.did, 15);
      await owner().send("reportComplaint", did, "Slow");
      await owner().send("updateTrustScore", did, 30, "A bonus");
      await indexed();
      expect((await report(account, did, "payment_success")).score.value).to.equal(70);

      const score = await current();
      expect(score).to.deep.include({
        score: 70,
        level: "High",
        onChain: { trustScore: 60, autonomyLevel: "Intern", state: "active" },
      });
      expect(score.breakdown).to.include({ positive30d: 2, negative30d: 1, lifetimeEvents: 3 });
      expect(score.history.map(({ eventType }) => eventType)).to.have.members([
        "payment_success",
        "chain_complaint",
        "chain_safety_audit",
      ]);
      await eventually(async () => (await inDays(30, did)).score === 60);
    });

    for (const hasWorker of [true, false]) {
      it(`loses an attestation to revocation, expiry and a reorg, ${hasWorker ? "with" : "without"} a worker`, async () => {
        const attest = async (expiresAt = 0) => {
          await auditor.send("attest", {
            agentDid: did,
            validatorDid: auditor.did,
            score: 15,
            expiresAt,
            evidenceHash: zeroHash,
          });
          expect((await current()).score).to.equal(65);
        };
        const expectGone = async () =>
          expect(await current()).to.deep.include({ score: 50, confidence: "none", history: [] });
        const check = async () => {
          await attest();
          await auditor.send("revokeAttestation", did, auditor.did);
          await expectGone();

          const snapshot = await rpc("evm_snapshot");
          await attest();
          await rpc("evm_revert", snapshot);
          await rpc("evm_mine");
          await expectGone();

          await attest((await chainTime()) + DAY);
          await passTime(DAY);
          await expectGone();
        };
        await (hasWorker ? check() : stack.restartWorker(check));
      });
    }
  });

  describe("the leaderboard by score", () => {
    const board = (query = "") => allPages(anyone, `/v1/trust-registry/leaderboard?by=score${query}`, "agents", 40);

    it("ranks agents on and off chain, also above the clamp, and leaves out those not active", async () => {
      const [wallet, capability, auditor] = [await newWallet(), unique("ranked"), await newValidator("safety-auditor")];
      const [audited, quiet, suspended] = [
        await walletAgent(wallet, [capability]),
        await walletAgent(wallet, [capability]),
        await walletAgent(wallet, [capability]),
      ];
      await auditor.send("addAttestation", audited, auditor.did, 15);
      await owner().send("setAgentState", suspended, 2);
      const [best, good, faded, bad] = [newAgentId(), newAgentId(), newAgentId(), newAgentId()];
      for (const [id, count] of [
        [best, 7],
        [good, 6],
        [suspended, 9],
      ])
        await times(count, () => report(account, id, "payment_success"));
      await times(4, () => report(account, faded, "payment_success", { occurredAt: daysAgo(90) }));
      await report(account, bad, "bad");

      const ours = [best, good, audited, faded, quiet, bad, suspended];
      await eventually(async () => {
        const entries = await board();
        expect(entries.map(({ position }) => position)).to.deep.equal(entries.map((_, index) => index + 1));
        expect(
          entries
            .filter((entry) => ours.includes(entry.agentId))
            .map((entry) => [ours.indexOf(entry.agentId), entry.score]),
        ).to.deep.equal([
          [0, 100],
          [1, 100],
          [2, 65],
          [3, 55],
          [4, 50],
          [5, 42],
        ]);
      });
      expect(
        (await board(`&capability=${capability}`)).map(({ agentDid, trustScore }) => [agentDid, trustScore]),
      ).to.deep.equal([
        [audited, 35],
        [quiet, 20],
      ]);
    });
  });
});
