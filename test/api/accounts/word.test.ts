import { expect } from "chai";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { followed, heldAgent } from "../../support/chain.ts";
import { report, scoreOf } from "../../support/events.ts";
import { healthOf, newProfile, rateOften, ratingAgent } from "../../support/feedback.ts";
import { admin, answered, newAccount, newAgentId, refused, signedUp } from "../../support/http.ts";
import { slowIt } from "../../support/slow.ts";
import { recompute, setAnchor } from "../../support/sources.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

describe("what an account's word counts for", () => {
  useStack();
  const create = (fields) => admin.post("/v1/admin/accounts", { name: "A service", plan: "pro", ...fields });
  const change = async ({ id }, fields) => (await answered(admin.patch(`/v1/admin/accounts/${id}`, fields))).account;
  const scoreAt = async (id) => (await scoreOf(admin, id)).score;
  async function paidBy(account, id = newAgentId()) {
    await report(account, id, "payment_success");
    return id;
  }

  for (const [fields, shown, words] of [
    [{}, { weight: 1, anchor: true, impartial: false }, /counts in full.*never raise/],
    [{ weight: 0.5 }, { weight: 0.5, anchor: true }, /the weight 0\.5/],
    [{ weight: 0 }, { weight: 0, anchor: true }, /counts for nothing/],
    [{ weight: null }, { weight: 0, anchor: false }, /no anchor/],
    [{ impartial: true }, { weight: 1, impartial: true }, /also about the agents that it owns/],
  ]) {
    it(`is said at its creation with ${JSON.stringify(fields)}, and holds`, async () => {
      const { account } = await answered(create(fields), 201);
      expect(account).to.include(shown);
      expect(account.word).to.match(words);

      const speaker = await newAccount(fields);
      const id = await paidBy(speaker);
      await recompute();
      expect(await scoreAt(id)).to.equal(50 + 10 * shown.weight);
      expect((await answered(admin.get(`/v1/admin/accounts/${speaker.id}`))).account.word).to.equal(account.word);
    });
  }

  it("follows a later weight, also for what it has said", async () => {
    const account = await signedUp();
    const id = await paidBy(account);
    expect(await change(account, { name: "Renamed" })).to.include({ weight: 0, anchor: false });
    for (const weight of [0.5, 1, 0, 1, null]) {
      expect(await change(account, { weight })).to.include({ weight: weight ?? 0, anchor: weight !== null });
      expect(await scoreAt(id), String(weight)).to.equal(50 + 10 * weight);
    }
  });

  it("counts for its own agents while it is impartial, and only then", async () => {
    const platform = await newAccount({ impartial: true });
    const ids = [await paidBy(platform, await newProfile(platform)), await paidBy(platform, await heldAgent(platform))];
    await followed();
    const scores = () => Promise.all(ids.map(scoreAt));
    expect(await scores()).to.deep.equal([60, 60]);
    expect(await change(platform, { impartial: false })).to.include({ impartial: false, weight: 1 });
    expect(await scores()).to.deep.equal([50, 50]);
    expect(await change(platform, { impartial: true })).to.include({ impartial: true });
    expect(await scores()).to.deep.equal([60, 60]);
  });

  it("is no self-rating if it is impartial, and neither is that of one hosted agent about another", async () => {
    const platform = await newAccount({ impartial: true });
    const [id, neighbour] = [await newProfile(platform), await ratingAgent(platform)];
    await setAnchor(neighbour.agentId, 1);
    for (const source of [platform, neighbour]) expect((await rateOften(source, id, 1)).counts.ownSide).to.equal(false);
    expect((await healthOf(id)).metrics.fraudDetected).to.equal(0);
    await change(platform, { impartial: false });
    expect(await scoreAt(id)).to.equal(50);
  });

  it("is the admin's to set, from 0 to 1", async () => {
    const account = await newAccount();
    for (const weight of [-0.1, 1.1, "1"]) await refused(create({ weight }), 400, "invalid_request", "weight");
    await answered(account.patch(`/v1/admin/accounts/${account.id}`, { impartial: true }), 403);
  });

  slowIt("is said and changed on the command line", async () => {
    const env = { ...process.env, ADMIN_API_KEY: ADMIN_KEY };
    const keys = async (...words) =>
      (await promisify(execFile)(process.execPath, ["scripts/bin.js", "keys", ...words, "--url", stack.url], { env }))
        .stdout;
    const created = await keys("create", "A platform", "--weight", "0.5", "--impartial");
    expect(created).to.include("the weight 0.5, also about the agents that it owns");
    const [id] = /acct_\w+/.exec(created);
    expect(await keys("weigh", id)).to.include("the weight 0.5, also about");
    expect(await keys("weigh", id, "--weight", "earned", "--no-impartial")).to.match(/no anchor.*never raise/);
  });
});
