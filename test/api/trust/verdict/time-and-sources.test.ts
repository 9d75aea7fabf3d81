import { expect } from "chai";
import { followed, newWallet, owner, walletAgent } from "../../../support/chain.ts";
import { daysAgo, report, scoreOf } from "../../../support/events.ts";
import { newProfile } from "../../../support/feedback.ts";
import { client, newAccount, newAgentId, signedUp, times } from "../../../support/http.ts";
import { importPayments, importRatings, newAnchor } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("the independent sources of a verdict", () => {
  useStack();
  let reader, first, second, third;
  before(async () => ([reader, first, second, third] = [await newAccount(), ...(await times(3, () => newAnchor()))]));
  const verdictOn = async (id) => (await scoreOf(reader, id)).verdict;

  for (const [what, payments, level, words] of [
    ["complains once", { count: 1, failing: 1 }, "fair", "by one source"],
    ["fails as often as not", { count: 2, failing: 0.5 }, "fair", "by one source"],
    ["spoke years ago", { count: 1, until: 1000 }, "fair", "by one source"],
    ["praised it much, years ago", { count: 300, until: 730 }, "fair", "by one source"],
    ["praises it too", { count: 1 }, "good", "by 2 independent sources"],
  ]) {
    it(`make it ${level} if one praises and a second ${what}`, async () => {
      const id = await importPayments([first], newAgentId(), { count: 100, days: 10, until: 3 });
      const verdict = await verdictOn(await importPayments([second], id, payments));
      expect(verdict.level).to.equal(level);
      expect(verdict.reasons[0].text).to.include(words);
    });
  }

  it("leave out one that has no weight, or reported no dealing", async () => {
    const id = await importPayments([first], newAgentId(), { count: 100 });
    await report(await signedUp(), id, "payment_success");
    await importRatings([[second, id, "neutral"]]);
    expect((await verdictOn(id)).reasons[0].text).to.include("by one source. A second source would have to agree.");
  });

  it("are only those that complained, in a sentence about failures", async () => {
    const id = await importPayments([first, second], newAgentId(), { count: 60 });
    const sentence = async () => (await verdictOn(id)).reasons[0].text;
    await importPayments([third], id, { count: 40, failing: 1 });
    expect(await sentence()).to.equal(
      "Failed 40% of about 100 recent dealings, with the failures reported by one source.",
    );
    await importPayments([second], id, { count: 20, failing: 1 });
    expect(await sentence()).to.match(/^Failed 50% .* by 2 independent sources\.$/);
  });
});

describe("a bad record that only grows old", () => {
  useStack();
  const AGES = [0, 10, 30, 60, 90, 120, 180, 270, 365, 450, 540, 730, 1500];
  const AT_BEST_UNKNOWN = ["poor", "caution", "unknown"];
  let account, services, later, daysAhead;
  before(async () => {
    [account, services] = [await newAccount({ limits: { scoreReads: 10_000 } }), await times(3, () => newAnchor())];
    daysAhead = 0;
    later = await stack.startReplica({ clock: () => new Date(daysAgo(-daysAhead)) });
  });
  after(() => later.stop());

  async function levelIn(days, id) {
    daysAhead = days;
    return (await scoreOf(client(account.key, later.url), id)).verdict.level;
  }
  async function expectNeverAboveUnknown(id, firstLevel) {
    const levels = [];
    for (const days of AGES) levels.push(await levelIn(days, id));
    expect([levels[0], levels.at(-1)]).to.deep.equal([firstLevel, "unknown"]);
    expect(AT_BEST_UNKNOWN, levels.join()).to.include.members(levels);
  }
  const paid = (payments, id = newAgentId()) => importPayments(services, id, payments);

  async function byIncidents(count) {
    const id = await paid({ count: 4 });
    await times(count, () => report(account, id, "api_key_leak"));
    return id;
  }
  async function byActions(successes, failures) {
    const agentDid = await walletAgent(await newWallet());
    await owner().send("recordActions", [{ agentDid, successes, failures }]);
    await followed();
    return agentDid;
  }
  async function byItsOwner() {
    const id = await paid({ count: 40 }, await newProfile(account));
    return importPayments([account.id], id, { count: 40, failing: 1 });
  }

  for (const [cause, level, make] of [
    ["its rate", "poor", () => paid({ count: 300, failing: 0.4 })],
    ["its rate", "caution", () => paid({ count: 300, failing: 0.2, days: 60 })],
    [
      "failures long after its good dealings",
      "poor",
      async () => paid({ count: 30, failing: 1 }, await paid({ count: 100, until: 90 })),
    ],
    ["its score", "poor", () => byIncidents(2)],
    ["its actions on chain", "poor", () => byActions(180, 120)],
    ["its owner's word", "poor", byItsOwner],
  ]) {
    it(`stays at unknown or below, if it was ${level} by ${cause}`, async () =>
      expectNeverAboveUnknown(await make(), level));
  }

  it("stays there if it is imported when it is old already", async () => {
    for (const until of [180, 365, 540, 1000]) {
      const id = await paid({ count: 100, failing: 0.4, until });
      expect(await levelIn(0, id), `${until} days`).to.be.oneOf(AT_BEST_UNKNOWN);
    }
  });

  it("is lifted by new good dealings, and not by the word of its owner or of a source without weight", async () => {
    const id = await paid({ count: 300, failing: 0.4, until: 540 }, await newProfile(account));
    for (const source of [account, await signedUp()]) await report(source, id, "payment_success");
    expect(await levelIn(0, id)).to.equal("unknown");
    expect(await levelIn(0, await paid({ count: 4 }, id))).to.equal("fair");
    expect(await levelIn(0, await paid({ count: 60 }, id))).to.equal("good");
  });

  it("is not mistaken for a good one that has faded", async () => {
    expect(await levelIn(365, await paid({ count: 300, failing: 0.02 }))).to.equal("fair");
  });
});
