import { expect } from "chai";
import { agentPath, chainAgent, heldAgent, newWallet, relayerNonce } from "../../../support/chain.ts";
import { admin, answered, newAccount, newDid, refused } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

const ACTIONS = "/v1/trust-registry/actions";

describe("a reporter's routes", () => {
  useStack();
  let reporter, operator, did;
  before(async () => ([reporter, operator] = [await newAccount({ reporter: true }), await newAccount()]));
  beforeEach(async () => (did = await heldAgent(operator)));

  const everyReport = (caller, agentDid) => [
    caller.post(ACTIONS, { actions: [{ agentDid, success: true }] }),
    caller.post(agentPath(agentDid, "/verifications"), { passed: true }),
    caller.post(agentPath(agentDid, "/delegation-checks"), { valid: true }),
    caller.post(agentPath(agentDid, "/violations"), { reason: "x" }),
    caller.post(agentPath(agentDid, "/complaints"), { reason: "x" }),
  ];

  it("are closed to an account until the admin makes it a reporter, and again after", async () => {
    const account = await newAccount();
    for (const request of everyReport(account, did)) await refused(request, 403, "reporter_required");
    await answered(admin.patch(`/v1/admin/accounts/${account.id}`, { reporter: true }));
    for (const request of everyReport(account, did)) await answered(request);
    await answered(admin.patch(`/v1/admin/accounts/${account.id}`, { reporter: false }));
    for (const request of everyReport(account, did)) await refused(request, 403, "reporter_required");
  });

  it("are closed for the reporter's own agents, also in a batch and after a hand-over", async () => {
    const own = await heldAgent(reporter);
    await refused(
      reporter.post(ACTIONS, { actions: [did, own].map((agentDid) => ({ agentDid, success: true })) }),
      403,
      "own_agent",
      own,
    );

    const wallet = await newWallet();
    await answered(reporter.post(agentPath(own, "/transfer"), { newController: wallet.address }));
    await wallet.send("acceptController", own, wallet.operatorDid);
    for (const request of everyReport(reporter, own)) await refused(request, 403, "own_agent");
  });

  it("send a batch of actions as one transaction", async () => {
    const second = await heldAgent(operator);
    const nonce = await relayerNonce();
    const actions = [
      { agentDid: did, success: true, count: 8 },
      { agentDid: second, success: false },
      { agentDid: did.toUpperCase(), success: false },
    ];
    expect(await answered(reporter.post(ACTIONS, { actions }))).to.include({ recorded: 10, agents: 2 });

    expect(await relayerNonce()).to.equal(nonce + 1);
    expect(await chainAgent(did)).to.include({ totalActions: 9, successfulActions: 8, trustScore: 36 });
    expect(await chainAgent(second)).to.include({ totalActions: 1, successfulActions: 0 });
  });

  it("record none of a batch that names an unknown agent, or too many", async () => {
    const unknown = newDid();
    const batchOf = (dids) =>
      reporter.post(ACTIONS, { actions: dids.map((agentDid) => ({ agentDid, success: true })) });
    await refused(batchOf([did, unknown]), 404, "agent_not_found", unknown);
    await refused(batchOf(Array.from({ length: 201 }, () => newDid())), 400, "invalid_request", "At most 200");
    await refused(batchOf([]), 400, "invalid_request", "actions");
    expect((await chainAgent(did)).totalActions).to.equal(0);
  });

  it("apply each penalty", async () => {
    const reports = [
      ["/verifications", { passed: false }, -5],
      ["/complaints", { reason: "Rude" }, -10],
      ["/violations", { reason: "Overspent" }, -25],
      ["/delegation-checks", { valid: false }, -35],
    ];
    for (const [rest, body, adjustment] of reports) {
      expect((await answered(reporter.post(agentPath(did, rest), body))).agent.breakdown.adjustment).to.equal(
        adjustment,
      );
    }
  });

  it("send nothing for a delegation check that changes nothing", async () => {
    const check = async (valid) => {
      const { agent, write } = await answered(reporter.post(agentPath(did, "/delegation-checks"), { valid }));
      return [agent.delegationValid, write !== null];
    };
    expect([await check(true), await check(false), await check(false), await check(true)]).to.deep.equal([
      [true, false],
      [false, true],
      [false, false],
      [true, true],
    ]);
  });

  it("count a reason in bytes", async () => {
    await answered(reporter.post(agentPath(did, "/complaints"), { reason: "é".repeat(128) }));
    await refused(
      reporter.post(agentPath(did, "/complaints"), { reason: "é".repeat(129) }),
      400,
      "invalid_request",
      "256 bytes",
    );
  });
});
