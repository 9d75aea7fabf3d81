import { hash } from "node:crypto";
import { expect } from "chai";
import { keyedAgent, overview, pathOf, signing } from "../../../support/agents.ts";
import { DAY_MS } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { answered, anyone, countBy, newAccount, refused, times, unique } from "../../../support/http.ts";
import { linkIn, mailsTo } from "../../../support/mail.ts";
import { newProvider } from "../../../support/providers.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("challenges and levels", () => {
  useStack();
  let account, agent;
  before(async () => (account = await newAccount()));
  beforeEach(async () => (agent = await keyedAgent(account)));
  async function ask(by, count) {
    const { id, tasks } = (await answered(by.post("/v1/challenges", { count }), 201)).challenge;
    return { path: `/v1/challenges/${id}`, answers: tasks.map((task) => hash("sha256", task)) };
  }
  async function later(ms) {
    const clock = () => new Date(Date.now() + ms);
    const { url, stop } = await stack.startReplica({ clock });
    return { ...(await signing(agent.key, { url, clock })), stop };
  }

  it("count right answers once, from the agent that asked", async () => {
    const { path, answers } = await ask(agent, 3);
    await refused((await keyedAgent(account)).post(path, { answers }), 404, "challenge_not_found");
    await refused(agent.post(path, { answers: [] }), 400, "invalid_request", "Expected 3");
    const tries = await times(4, () => agent.post(path, { answers: answers.with(0, "wrong") }));
    expect(countBy(tries, ({ body }) => body.code ?? body.solved)).to.deep.equal({ 2: 1, challenge_answered: 3 });
    const { challengesSolved, meanSolveMs } = (await overview(agent.agentId)).verification;
    expect([challengesSolved, typeof meanSolveMs]).to.deep.equal([2, "number"]);
  });

  it("refuse a late answer", async () => {
    const [{ path, answers }, late] = [await ask(agent, 1), await later(11_000)];
    await refused(late.post(path, { answers }), 409, "challenge_expired");
    await late.stop();
  });

  it("lead through all five levels, each with its rate limit", async () => {
    const [aged, provider, email] = [await later(7 * DAY_MS), await newProvider(), `${unique("levels")}@example.com`];
    async function solve(count, by = aged) {
      const { path, answers } = await ask(by, count);
      const { verificationLevel } = await answered(by.post(path, { answers }));
      return `${verificationLevel} ${(await by.post("/v1/challenges", { count: 1 })).headers.get("ratelimit-limit")}`;
    }
    expect([await solve(99), await solve(1), await solve(1, agent), await solve(899)]).to.deep.equal([
      "unverified 120",
      "bronze 300",
      "unverified 120",
      "bronze 300",
    ]);
    await answered(account.patch(pathOf(agent.agentId), { owner: { email } }));
    await answered(anyone.post(await eventually(() => linkIn(mailsTo(email)[0]))));
    await answered(provider.put(pathOf(agent.agentId, "/vouch")));
    for (let batch = 0; batch < 8; batch++) expect(await solve(1000)).to.equal("silver 600");
    expect([await solve(999), await solve(1)]).to.deep.equal(["silver 600", "gold 1200"]);
    await answered(provider.put(pathOf(agent.agentId, "/vouch"), { vouched: false }));
    expect(await solve(1)).to.equal("silver 600");
    await answered(account.post(pathOf(agent.agentId, "/verifications"), { jws: await provider.state(agent) }), 201);
    expect(await solve(1, agent)).to.equal("trusted 3000");
    await aged.stop();
  });

  slowIt("stop an unverified agent after 120 requests in a minute", async () => {
    const now = new Date();
    const { url, stop } = await stack.startReplica({ clock: () => now });
    const frozen = await signing(agent.key, { url, clock: () => now });
    const answers = await times(121, () => frozen.post("/v1/challenges", { count: 1 }));
    // Binding the key was the first.
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: 119, 429: 2 });
    await stop();
  });
});
