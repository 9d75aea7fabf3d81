import { expect } from "chai";
import { newAddress } from "../../support/erc8004.ts";
import { eventually } from "../../support/eventually.ts";
import { answered, signedUp } from "../../support/http.ts";
import { expectNear } from "../../support/near.ts";
import { idOfOrigin, LOSS, newOrigin, newPayer, paying } from "../../support/payments.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("shared outcomes", () => {
  useStack();
  let replica, buyer, shop;
  // All of a test's payments fall into one hour.
  before(async () => {
    const now = new Date();
    replica = await stack.startReplica({ clock: () => now });
  });
  after(() => replica.stop());
  beforeEach(async () => {
    [buyer, shop] = [await newPayer(replica.url), newOrigin()];
    await buyer.setPolicy({ shareOutcomes: true });
  });
  /** The hours that an account has shared, once the ledger has them. */
  async function shared({ id } = buyer) {
    const due = "select from app.shared_hour where account_id = $1 and is_due";
    await eventually(async () => (await stack.sql.query(due, [id])).rowCount === 0);
    return (await stack.sql.query("select * from app.shared_hour where account_id = $1", [id])).rows;
  }
  const lookUp = (url = shop) => answered(buyer.get(`/v1/verdict?url=${url}`));

  it("make an hour's charged payments one dealing of the origin's own id, in reliability alone", async () => {
    const wallet = newAddress();
    const paid = [];
    for (const outcome of [undefined, undefined, undefined, { result: "rejected", charged: true }, undefined])
      paid.push(await buyer.pay({ url: shop, wallet }, 0.1, outcome));
    await buyer.pay({ url: shop, wallet }, 0.1, { result: "failed", charged: false });
    await buyer.end(paid[0], { result: "failed" });
    await shared();

    const { agentId, reliability, score } = await lookUp();
    expectNear(reliability.good, 0.75, 0.001);
    expectNear(reliability.bad, 0.25, 0.001);
    expect([agentId, score]).to.deep.equal([idOfOrigin(shop), 50]);
    expect((await answered(buyer.get(`/v1/verdict?wallet=${wallet}`))).verdict.level).to.equal("unknown");
    expect(await answered(buyer.get("/v1/usage"))).to.include({ eventsLogged: 0, trackedAgents: 0 });
  });

  it("leave a URL as it was for an account that does not share, one with no weight, and plain HTTP", async () => {
    const [silent, stranger, plain] = [await newPayer(), paying(await signedUp()), shop.replace("https", "http")];
    await stranger.setPolicy({ shareOutcomes: true });
    await Promise.all([silent.pay(shop, 1, LOSS), stranger.pay(shop, 1, LOSS), buyer.pay(plain, 1, LOSS)]);
    expect([await shared(silent), await shared(), (await shared(stranger)).length]).to.deep.equal([[], [], 1]);
    const { agentId, verdict } = await lookUp();
    expect([agentId, verdict.level]).to.deep.equal([null, "unknown"]);
  });
});
