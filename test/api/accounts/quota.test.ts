import { expect } from "chai";
import { heldAgent } from "../../support/chain.ts";
import { post, preflight, report, scoreOf } from "../../support/events.ts";
import {
  admin,
  answered,
  anyone,
  client,
  countBy,
  newAccount,
  newAgentId,
  newDid,
  refused,
  times,
} from "../../support/http.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("plans and quotas", () => {
  useStack();
  let replica, now;
  before(async () => (replica = await stack.startReplica({ clock: () => now ?? new Date() })));
  afterEach(() => (now = undefined));
  after(() => replica.stop());
  const spread = (account, index) => client(account.key, index % 2 ? replica.url : stack.url);
  const usage = (caller) => answered(caller.get("/v1/usage"));

  it("are public", async () => {
    const { plans } = await answered(anyone.get("/v1/plans"));
    expect(Object.entries(plans).map(([name, plan]) => [name, ...Object.values(plan)])).to.deep.equal([
      ["free", 5, 100, 200, 30, 120, false, false, "basic"],
      ["starter", 100, 5000, 10_000, 300, 1200, true, false, "email"],
      ["pro", 1000, 100_000, 200_000, 1200, 5000, true, true, "priority"],
    ]);
  });

  it("store exactly 100 of 200 concurrent writes on a quota of 100, across replicas", async () => {
    const [account, agentId] = [await newAccount({ plan: "free", limits: { eventWrites: 1000 } }), newAgentId()];
    const answers = await times(200, (index) => post(spread(account, index), agentId));
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: 100, 402: 100 });
    expect((await scoreOf(admin, agentId)).breakdown.lifetimeEvents).to.equal(100);
    expect(await usage(account)).to.include({ eventsLogged: 100, trackedAgents: 1 });
  });

  it("answer exactly as many concurrent checks as the quota has", async () => {
    const account = await newAccount({ limits: { maxChecksPerMonth: 70 } });
    const answers = await times(150, (index) => spread(account, index).get("/v1/score?agentId=any"));
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 200: 70, 402: 80 });
    expect((await usage(account)).scoreChecks).to.equal(70);
  });

  it("track exactly as many agents as allowed, and go on taking events about those", async () => {
    const account = await newAccount({ plan: "free" });
    const answers = await times(12, (index) => post(spread(account, index), newAgentId()));
    expect(countBy(answers, ({ status, body }) => body.limit ?? status)).to.deep.equal({ 201: 5, maxAgents: 7 });
    await report(account, answers.find(({ status }) => status === 201).body.event.agentId);
    await scoreOf(account, newAgentId());
    expect(await usage(account)).to.include({ trackedAgents: 5, eventsLogged: 6, scoreChecks: 1 });
  });

  it("name the limit, the reset and the plan that lifts it, and roll over at the end of the UTC month", async () => {
    const { key } = await newAccount({
      plan: "free",
      limits: { maxEventsPerMonth: 1, maxChecksPerMonth: 1, maxAgents: 1 },
    });
    const account = client(key, replica.url);
    now = new Date("2031-12-31T23:59:59.999Z");
    await report(account, newAgentId());
    await preflight(account, "any");
    const problem = await refused(
      post(account, newAgentId()),
      402,
      "quota_exceeded",
      /maxEventsPerMonth is 1.*2032-01-01T00:00:00.000Z.*starter plan allows 5000/,
    );
    expect(problem).to.include({
      limit: "maxEventsPerMonth",
      resetsAt: "2032-01-01T00:00:00.000Z",
      upgradeTo: "starter",
    });
    await refused(account.get("/v1/score?agentId=any"), 402, "quota_exceeded", "maxChecksPerMonth");
    expect(await usage(account)).to.include({ month: "2031-12", eventsLogged: 1, scoreChecks: 1 });

    now = new Date("2032-01-01T00:00:00.000Z");
    expect(await usage(account)).to.include({ month: "2032-01", eventsLogged: 0, scoreChecks: 0, trackedAgents: 0 });
    await report(account, newAgentId());
    await scoreOf(account, "any");
  });

  it("limit writes and reads by the minute, separately, and a 429 uses no quota", async () => {
    const [account, agentId] = [await newAccount({ plan: "free" }), newAgentId()];
    const answers = await times(35, (index) => post(spread(account, index), agentId));
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: 30, 429: 5 });
    const { headers, body } = answers.find(({ status }) => status === 429);
    expect([headers.get("ratelimit-limit"), headers.get("ratelimit-remaining"), body.code]).to.deep.equal([
      "30",
      "0",
      "rate_limited",
    ]);
    expect(Number(headers.get("retry-after"))).to.be.within(1, 60);

    expect((await account.get(`/v1/score?agentId=${agentId}`)).headers.get("ratelimit-remaining")).to.equal("119");
    await refused(account.get("/v1/score"), 400, "invalid_request", "agentId");
    expect(await usage(account)).to.include({ eventsLogged: 30, scoreChecks: 1 });
  });

  it("count relayed writes as events, unless they are refused", async () => {
    const account = await newAccount({ limits: { maxEventsPerMonth: 2 } });
    const register = (agentDid) =>
      account.post("/v1/trust-registry/agents", { agentDid, operatorDid: account.operatorDid });
    await refused(register(await heldAgent(account)), 409, "agent_already_registered");
    await heldAgent(account);
    await refused(register(newDid()), 402, "quota_exceeded", "maxEventsPerMonth");
    expect(await usage(account)).to.include({ eventsLogged: 2, trackedAgents: 2 });
  });

  it("do not meter the admin", async () => {
    const response = await admin.get("/v1/score?agentId=any");
    expect([response.status, response.headers.get("ratelimit-limit"), (await usage(admin)).scoreChecks]).to.deep.equal([
      200,
      null,
      0,
    ]);
  });
});
