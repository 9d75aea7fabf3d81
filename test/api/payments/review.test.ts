import { expect } from "chai";
import { newAddress } from "../../support/erc8004.ts";
import { answered, countBy, refused, times } from "../../support/http.ts";
import { DAY, HOUR, LOSS, newOrigin, newPayer, startTimedReplica } from "../../support/payments.ts";
import { watch } from "../../support/receiver.ts";
import { useStack } from "../../support/stack.ts";

describe("a payment's review", () => {
  useStack();
  let replica, owner, agent, shop;
  before(async () => (replica = await startTimedReplica()));
  after(() => replica.stop());
  beforeEach(async () => {
    replica.reset();
    owner = await newPayer(replica.url);
    [agent, shop] = [await owner.newPayKey(), { url: newOrigin(), wallet: newAddress() }];
  });
  async function approved(amountUsd) {
    const asked = await agent.ask(shop, amountUsd);
    await answered(owner.decide("approve", asked));
    return asked;
  }

  it("is one item and one webhook however often it is asked for, and another for other terms", async () => {
    const hook = await watch(owner, { events: ["payment.review"] });
    const repeats = await times(5, (index) => agent.ask({ ...shop, url: `${shop.url}/${index}` }, 30));
    const others = [await agent.ask(shop, 31), await agent.ask({ ...shop, wallet: newAddress() }, 30)];
    const ids = [...new Set([...repeats, ...others].map(({ payment }) => payment.id))];
    expect(ids).to.have.length(3);
    const told = (await hook.all()).map(({ payment }) => payment);
    expect(told.map(({ id }) => id)).to.have.members(ids);
    expect(told[0]).to.include({ status: "in_review", keyName: "Shopper" });
    expect(await agent.limitOf(shop)).to.equal(1);
  });

  it("lets an approval be used once, by that key, for that seller and wallet, up to that amount", async () => {
    const item = await approved(30);
    const misses = [
      agent.ask(shop, 30.01),
      agent.ask({ ...shop, wallet: newAddress() }, 30),
      agent.ask({ ...shop, url: newOrigin() }, 30),
      (await owner.newPayKey()).ask(shop, 30),
      owner.ask(shop, 30),
    ];
    expect((await Promise.all(misses)).map(({ decision }) => decision)).to.deep.equal(Array(5).fill("review"));
    const answers = await times(6, () => agent.ask(shop, 29));
    expect(countBy(answers, ({ decision }) => decision)).to.deep.equal({ allow: 1, review: 5 });
    const used = answers.find(({ decision }) => decision === "allow");
    expect(used.payment).to.include({ status: "open", approvalId: item.payment.id });

    await agent.end(used, LOSS);
    expect(await agent.codeOf(newOrigin(), 1), "outside the daily risk").to.equal("new_seller");
  });

  it("lifts no block", async () => {
    await approved(30);
    await agent.pay(shop, 0.01, LOSS);
    expect(await agent.codeOf(shop, 30)).to.equal("paused");
    await owner.changeSeller({ seller: shop.url, paused: false });
    await owner.setPolicy({ perDayUsd: 20 });
    expect(await agent.codeOf(shop, 30)).to.equal("over_budget");
  });

  it("expires after a day, and an approval after an hour", async () => {
    const [approval, waiting] = [await approved(30), await agent.ask(shop, 40)];
    replica.pass(HOUR);
    expect(await agent.codeOf(shop, 30)).to.equal("over_limit");
    expect([await agent.statusOf(approval), await agent.statusOf(waiting)]).to.deep.equal(["expired", "in_review"]);
    replica.pass(DAY);
    await refused(owner.decide("approve", waiting), 409, "payment_not_in_review", "expired");
  });

  it("can be denied, also after an approval that has not been used, and only by its own account", async () => {
    const item = await approved(30);
    for (const verb of ["approve", "deny"]) {
      await refused((await newPayer()).decide(verb, item), 404, "payment_not_found");
      await refused(agent.decide(verb, item), 403, "pay_key_only");
    }
    expect((await answered(owner.decide("deny", item))).payment.status).to.equal("denied");
    expect(await agent.codeOf(shop, 30)).to.equal("over_limit");
    await refused(owner.decide("approve", item), 409, "payment_not_in_review", "denied");
    await refused(owner.decide("approve", await agent.ask(shop, 400)), 409, "payment_not_in_review", "refused");
  });
});
