import { expect } from "chai";
import { decide, riskOf } from "../../../../api/gates/preflight/policy.ts";
import { newWallet, owner, walletAgent } from "../../../support/chain.ts";
import { daysAgo, preflight, report, scoreOf } from "../../../support/events.ts";
import { answered, indexed, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("the payment preflight", () => {
  useStack();
  let account, agentId;
  before(async () => (account = await newAccount()));
  beforeEach(() => (agentId = newAgentId()));
  const earn = (id) => times(12, () => report(account, id, "payment_success"));

  it("adds up the risks, to 60 at most", () => {
    expect([999.99, 1000, 9999.99, 10_000].map((amountUsd) => riskOf({ amountUsd }))).to.deep.equal([0, 5, 5, 15]);
    const flags = ["newPayee", "firstTimeCounterparty", "highPrivilegeAction", "exposesApiKeys"];
    expect(flags.map((flag) => riskOf({ amountUsd: 0, [flag]: true }))).to.deep.equal([5, 5, 15, 20]);
    expect(riskOf({ amountUsd: 1e9, ...Object.fromEntries(flags.map((flag) => [flag, true])) })).to.equal(60);
  });

  it("blocks below 35 and reviews below 55", () => {
    const ruling = (score) =>
      decide({ score, verdict: { level: "fair", reasons: [] }, barred: null, incidentAt: null }, { amountUsd: 1000 });
    expect([39, 40, 59, 60].map((score) => ruling(score).decision)).to.deep.equal([
      "block",
      "review",
      "review",
      "allow",
    ]);
    expect(ruling(2).adjustedScore).to.equal(0);
  });

  it("reviews $2,500 to a new payee and first-time counterparty at a score of 63", async () => {
    await report(account, agentId, "completed_task_on_time");
    await report(account, agentId, "good");
    expect(
      await preflight(account, agentId, { amountUsd: 2500, newPayee: true, firstTimeCounterparty: true }),
    ).to.deep.equal({
      integration: "clawcredit",
      decision: "review",
      reason: "A score of 63 less a risk of 15 leaves 48, which is below 55.",
      limitUsd: 1,
      verdict: (await scoreOf(account, agentId)).verdict,
      trust: {
        agentId,
        score: 63,
        level: "Medium",
        explanation: "Medium trust, with 2 positive, 0 neutral and 0 negative events in the last 30 days.",
      },
      policy: { adjustedScore: 48, riskPenalty: 15, thresholds: { blockBelow: 35, reviewBelow: 55 } },
      stale: false,
    });
  });

  it("reviews for 7 days after an incident that the clamp hides, unless that is retracted", async () => {
    await earn(agentId);
    await report(account, agentId, "failed_payment");
    await report(account, agentId, "api_key_leak", { occurredAt: daysAgo(7.01) });
    expect((await preflight(account, agentId)).decision).to.equal("allow");

    const { event } = await report(account, agentId, "security_flag", { occurredAt: daysAgo(6.99) });
    const { decision, reason, trust } = await preflight(account, agentId);
    expect([decision, trust.score, reason.includes("incident")]).to.deep.equal(["review", 100, true]);
    await answered(account.delete(`/v1/events/${event.id}`));
    expect((await preflight(account, agentId)).decision).to.equal("allow");
  });

  it("blocks a barred agent whatever its score, and counts a suspension as an incident", async () => {
    const wallet = await newWallet();
    const did = await walletAgent(wallet);
    await earn(did);
    const after = async (sending) => {
      await sending;
      await indexed();
      const { decision, reason } = await preflight(account, did);
      return decision === "block" ? reason : decision;
    };
    expect(await after(wallet.send("revokeDelegation", did))).to.equal("The agent has no valid delegation on chain.");
    expect(await after(wallet.send("restoreDelegation", did))).to.equal("allow");
    expect(await after(owner().send("setAgentState", did, 2))).to.equal("The agent is suspended on chain.");
    expect(await after(owner().send("setAgentState", did, 1))).to.equal("review");
    expect(await after(wallet.send("decommissionAgent", did))).to.equal("The agent is decommissioned on chain.");
  });

  it("refuses an amount or a flag that it cannot read, rather than take it for no risk", async () => {
    for (const payment of [{ amountUsd: -1 }, { amountUsd: "2500" }, { amountUsd: null }, { newPayee: "yes" }]) {
      await refused(
        account.post("/v1/integrations/clawcredit/preflight", { agentId, ...payment }),
        400,
        "invalid_request",
        Object.keys(payment)[0],
      );
    }
  });
});
