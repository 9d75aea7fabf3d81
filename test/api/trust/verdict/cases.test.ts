import { expect } from "chai";
import { decide, pathOf } from "../../../support/agents.ts";
import {
  chainAgent,
  followed,
  newWallet,
  owner,
  passTime,
  rpc,
  setScore,
  walletAgent,
} from "../../../support/chain.ts";
import { daysAgo, preflight, report, scoreOf } from "../../../support/events.ts";
import { newProfile, rateOften } from "../../../support/feedback.ts";
import { answered, indexed, newAccount, newAgentId, refused, signedUp, times } from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import { watch } from "../../../support/receiver.ts";
import { importPayments, newAnchor, recompute } from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

describe("the verdict", () => {
  useStack();
  let account, services;
  before(async () => ([account, services] = [await newAccount(), await times(3, () => newAnchor())]));

  const paid = (payments, id = newAgentId()) => importPayments(services, id, payments);
  const codesOf = ({ verdict }) => verdict.reasons.map(({ code }) => code);
  async function flawlessAnd(act) {
    const id = await paid({ count: 300 });
    await act(id);
    return id;
  }
  async function onChain(successes, failures) {
    const did = await walletAgent(await newWallet());
    await owner().send("recordActions", [{ agentDid: did, successes, failures }]);
    // Evidence from before the worker has seen a record would make it a latecomer's.
    await followed();
    return did;
  }

  async function atZero() {
    const did = await paid({ count: 300 }, await onChain(1, 0));
    await setScore(did, 0);
    await indexed();
    return did;
  }

  async function paused(meanwhile = async () => {}) {
    const wallet = await newWallet();
    const did = await walletAgent(wallet);
    await followed();
    await paid({ count: 300 }, did);
    await wallet.send("revokeDelegation", did);
    await passTime(600);
    await meanwhile(did);
    await wallet.send("restoreDelegation", did);
    expect((await chainAgent(did)).trustScore).to.equal(0);
    await indexed();
    return did;
  }
  const pausedAndMarked = () => paused((did) => owner().send("updateTrustScore", did, -1, "misconduct"));

  const cases = [
    ["a trust score of 0 from a pause of its own", paused, "good", "allow", "allow", ["proven_record"]],
    ["a trust score of 0 from a pause and a reporter", pausedAndMarked, "caution", "review", "review", ["low_score"]],
    ["good payments and a trust score of 0", atZero, "caution", "review", "review", ["low_score"]],
    ["no evidence", newAgentId, "unknown", "review", "review", ["no_evidence"]],
    ["one good payment", () => paid({ count: 1 }), "fair", "allow", "review", ["thin_record"]],
    ["four good payments", () => paid({ count: 4 }), "fair", "allow", "allow", ["thin_record"]],
    ...[0, 60].flatMap((days) =>
      [
        [0.02, "good", "allow", "proven_record"],
        [0.1, "fair", "allow", "mixed_record"],
        [0.2, "caution", "review", "failure_rate"],
        [0.4, "poor", "block", "failure_rate"],
      ].map(([failing, level, decision, code]) => [
        `300 payments over ${days} days, ${failing * 100}% failed`,
        () => paid({ count: 300, failing, days }),
        ...[level, decision, decision, [code]],
      ]),
    ),
    [
      "300 good payments from one service",
      () => importPayments(services.slice(0, 1), newAgentId(), { count: 300 }),
      ...["fair", "allow", "allow", ["thin_record"]],
    ],
    [
      "300 good payments over 60 days, then 10 failed today",
      async () => paid({ count: 10, failing: 1 }, await paid({ count: 300, days: 60 })),
      ...["caution", "review", "review", ["recent_failures"]],
    ],
    ["300 actions on chain, 40% failed", () => onChain(180, 120), "poor", "block", "block", ["failure_rate"]],
    ["a ban", () => flawlessAnd((id) => decide("ban", id)), "barred", "block", "block", ["banned", "proven_record"]],
    ["a quarantine", () => flawlessAnd((id) => decide("quarantine", id)), "poor", "block", "block", ["quarantined"]],
    [
      "an incident",
      () => flawlessAnd((id) => report(account, id, "abuse_report")),
      "caution",
      "review",
      "review",
      ["incident"],
    ],
  ];
  for (const [evidence, make, level, small, large, codes] of cases) {
    it(`is ${level} for ${evidence}: ${small} at $50, ${large} at $50,000`, async () => {
      const id = await make();
      const answers = await Promise.all([50, 50_000].map((amountUsd) => preflight(account, id, { amountUsd })));
      expect([answers[0].verdict.level, ...answers.map(({ decision }) => decision)]).to.deep.equal([
        level,
        small,
        large,
      ]);
      expect(codesOf(answers[0]).slice(0, codes.length)).to.deep.equal(codes);
    });
  }

  it("gives its reasons in words and numbers, while the score stays what it was", async () => {
    const { score, verdict, reliability } = await scoreOf(account, await paid({ count: 300, failing: 0.4 }));
    expect([score, verdict.reasons[0].text]).to.deep.equal([
      100,
      "Failed 40% of about 300 recent dealings, by 3 independent sources.",
    ]);
    for (const [name, value] of Object.entries({ value: 0.6011, low: 0.5527, high: 0.6453, good: 180, bad: 120 }))
      expectNear(reliability[name], value, value > 1 ? 0.01 : 0.0002);
  });

  it("blocks a payment below the caller's minVerdict", async () => {
    const [fair, good] = [await paid({ count: 4 }), await paid({ count: 60 })];
    const ask = (id) => preflight(account, id, { amountUsd: 50_000, minVerdict: "GOOD" });
    expect([(await ask(fair)).decision, (await ask(good)).decision]).to.deep.equal(["block", "allow"]);
    expect((await ask(fair)).reason).to.include("At least good");
    const path = "/v1/integrations/clawcredit/preflight";
    await refused(account.post(path, { agentId: good, minVerdict: "great" }), 400, "invalid_request", "minVerdict");
  });

  it("takes a feedback by its success, and no neutral event, endorsement, self-rating or source without weight", async () => {
    const [operator, stranger] = [await newAccount(), await signedUp()];
    const id = await newProfile(operator);
    await answered(account.post("/v1/events", { agentId: id, kind: "neutral", eventType: "seen" }), 201);
    await answered(account.post(pathOf(id, "/endorsements"), {}), 201);
    await report(stranger, id, "failed_payment");
    await recompute();
    expect(await scoreOf(account, id)).to.nested.include({
      "verdict.level": "unknown",
      "reliability.bad": 0,
      "reliability.good": 0,
    });

    await rateOften(account, id, 3, { success: true, rating: 0.2 });
    await rateOften(account, id, 2, { success: false, rating: 0.9 });
    await rateOften(operator, id, 1);
    const counts = async () => {
      const { good, bad } = (await scoreOf(account, id)).reliability;
      return [good, bad].map((count) => Number(count.toFixed(3)));
    };
    expect(await counts()).to.deep.equal([3, 2]);
    // A retraction makes that source's figures anew from its evidence.
    await answered(account.delete(pathOf(id, "/endorsements")));
    expect(await counts()).to.deep.equal([3, 2]);
  });

  it("counts an action on chain once, whether or not the worker has copied it, and drops it in a reorg", async () => {
    const did = await onChain(10, 2);
    const counts = async () => {
      const { good, bad } = (await scoreOf(account, did)).reliability;
      return [good, bad].map(Math.round);
    };
    await followed();
    const snapshot = await rpc("evm_snapshot");
    await owner().send("recordActions", [{ agentDid: did, successes: 1, failures: 5 }]);
    for (const arrived of [indexed, followed]) {
      await arrived();
      expect(await counts()).to.deep.equal([11, 7]);
    }
    await rpc("evm_revert", snapshot);
    await owner().send("recordActions", [{ agentDid: did, successes: 6, failures: 0 }]);
    await rpc("evm_mine");
    await followed();
    expect(await counts()).to.deep.equal([16, 2]);
  });

  it("tells a webhook of each new level, also when time alone brings it", async () => {
    const id = newAgentId();
    const hook = await watch(account, { agentIds: [id], events: ["verdict.changed"] });
    await paid({ count: 300 }, id);
    await paid({ count: 1 }, id);
    await report(account, id, "security_flag", { occurredAt: daysAgo(7 - 1 / 86_400) });
    const changes = (await hook.received(3)).toSorted((a, b) => a.timestamp.localeCompare(b.timestamp));
    expect(changes.map(({ previousLevel, level }) => `${previousLevel} ${level}`)).to.deep.equal([
      "unknown good",
      "good caution",
      "caution good",
    ]);
    expect(changes[1].reasons[0].code).to.equal("incident");
  });
});
