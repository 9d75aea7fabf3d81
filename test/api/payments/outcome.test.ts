import { expect } from "chai";
import { newAddress } from "../../support/erc8004.ts";
import { answered, countBy, refused, times } from "../../support/http.ts";
import { DAY, HOUR, LOSS, MINUTE, newOrigin, newPayer, startTimedReplica } from "../../support/payments.ts";
import { watch } from "../../support/receiver.ts";
import { useStack } from "../../support/stack.ts";

describe("a payment's outcome", () => {
  useStack();
  let replica, buyer, shop;
  before(async () => (replica = await startTimedReplica()));
  after(() => replica.stop());
  beforeEach(async () => {
    replica.reset();
    [buyer, shop] = [await newPayer(replica.url), newOrigin()];
  });
  const sums = async () => (await answered(buyer.get(`/v1/payments/sellers?seller=${shop}`))).sellers[0];
  /** For how many hours a seller is paused. */
  async function pauseOf(seller) {
    const { pausedUntil, payment } = await buyer.ask(seller, 0);
    return pausedUntil ? Math.round((Date.parse(pausedUntil) - Date.parse(payment.createdAt)) / HOUR) : 0;
  }

  it("gives the status by the result and the charge", async () => {
    for (const [result, ...statuses] of [
      ["delivered", "delivered", "delivered", "delivered"],
      ["failed", "lost", "not_charged", "open"],
      ["rejected", "lost", "not_charged", "open"],
    ])
      for (const [index, charged] of [true, false, undefined].entries())
        expect(await buyer.statusOf(await buyer.pay(newOrigin(), 1, { result, charged }))).to.equal(statuses[index]);
    expect(await buyer.statusOf(await buyer.pay(shop, 1, { result: "NOT_SENT" }))).to.equal("not_charged");
  });

  it("earns nothing for a free delivery, and takes the seller's word on the amount only against it", async () => {
    await buyer.pay(shop, 1, { result: "delivered", charged: false });
    await buyer.pay(shop, 1, { result: "delivered", amountUsd: 0.2 });
    await buyer.pay(shop, 0.4, { result: "delivered", amountUsd: 50 });
    expect(await sums()).to.include({ deliveredUsd: 0.6, limitUsd: 1.3, deliveries: 3 });
    const { payment } = await buyer.pay(shop, 1, { ...LOSS, amountUsd: 0.01 });
    expect(await sums()).to.include({ lostUsd: 1, limitUsd: 1, openUsd: 0 });
    expect((await answered(buyer.get(`/v1/payments/${payment.id}`))).payment.spentUsd).to.equal(1);
  });

  it("counts a payment that nobody ends as lost after 24 hours, with no pause, until the account ends it", async () => {
    await times(2, () => buyer.pay(shop, 0.5));
    const asked = await buyer.ask(shop, 0.5);
    const { warnings } = await answered(buyer.report(asked, { result: "failed" }));
    expect(warnings.join()).to.include("stays open for 24 hours");
    replica.pass(DAY - MINUTE);
    expect(await buyer.statusOf(asked)).to.equal("open");
    replica.pass(MINUTE);
    expect(await buyer.statusOf(asked)).to.equal("unconfirmed");
    expect(await sums()).to.include({ limitUsd: 1, lostUsd: 0.5, openUsd: 0, pausedUntil: null });
    await buyer.end(asked, { result: "failed", charged: false });
    expect(await sums()).to.include({ limitUsd: 1.5, lostUsd: 0 });
  });

  it("turns a delivery into a loss within 7 days", async () => {
    const [first, second] = [await buyer.pay(shop, 1), await buyer.pay(shop, 1)];
    replica.pass(7 * DAY - MINUTE);
    expect(await buyer.end(first, { result: "failed" })).to.include({ status: "lost", charged: true });
    expect(await sums()).to.include({ deliveredUsd: 1, lostUsd: 1, limitUsd: 1 });
    replica.pass(2 * MINUTE);
    await refused(buyer.report(second, LOSS), 409, "payment_ended", "more than 7 days ago");
  });

  it("refuses any other second outcome, and bad input, and changes nothing", async () => {
    const [delivered, unsent] = [await buyer.pay(shop, 1), await buyer.pay(shop, 1, { result: "not_sent" })];
    const [sent, held] = [await buyer.pay(shop, 0.5, { result: "failed" }), await buyer.ask(shop, 50)];
    const lost = await buyer.pay(shop, 0.5, LOSS);
    const before = [await sums(), await answered(buyer.get("/v1/payments"))];
    for (const [asked, outcome, status, code] of [
      ...["delivered", "rejected", "not_sent"].map((result) => [delivered, { result }, 409, "payment_ended"]),
      [unsent, { result: "delivered" }, 409, "payment_ended"],
      [lost, { result: "delivered" }, 409, "payment_ended"],
      [lost, { result: "failed", charged: false }, 409, "payment_ended"],
      [sent, { result: "not_sent" }, 409, "payment_was_sent"],
      [held, { result: "delivered" }, 409, "payment_not_open"],
      [{ payment: { id: "pay_none" } }, LOSS, 404, "payment_not_found"],
      ...[
        { result: "paid" },
        { result: "not_sent", charged: true },
        { result: "failed", chargd: true },
        { ...LOSS, amountUsd: -1 },
        { ...LOSS, httpStatus: 5 },
        { ...LOSS, authorization: { payer: newAddress(), nonce: "0x1", validBefore: 1 } },
      ].map((outcome) => [sent, outcome, 400, "invalid_request"]),
    ])
      await refused(buyer.report(asked, outcome), status, code);
    await refused((await newPayer()).report(sent, LOSS), 404, "payment_not_found");
    expect([await sums(), await answered(buyer.get("/v1/payments"))]).to.deep.equal(before);
  });

  it("takes one of many outcomes that come at once, and tells the account alone of a loss", async () => {
    const events = ["payment.lost"];
    const [own, others] = [await watch(buyer, { events }), await watch(await newPayer(), { events })];
    const asked = await buyer.ask(shop, 1);
    const answers = await times(8, () => buyer.report(asked, LOSS));
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 200: 1, 409: 7 });
    const told = (await own.all()).map(({ type, payment }) => [type, payment.id, payment.amountUsd]);
    expect([told, await others.all()]).to.deep.equal([[["payment.lost", asked.payment.id, 1]], []]);
  });

  describe("pauses", () => {
    it("a new seller for an hour, which doubles with each loss up to a week", async () => {
      const pauses = [];
      while (pauses.length < 10) {
        await buyer.pay(shop, 0.01, LOSS);
        pauses.push(await pauseOf(shop));
        replica.pass(pauses.at(-1) * HOUR);
      }
      expect(pauses).to.deep.equal([1, 2, 4, 8, 16, 32, 64, 128, 168, 168]);
    });

    it("one that has delivered only at two losses in a row, until a delivery or a person ends that", async () => {
      for (const outcome of [undefined, LOSS, undefined, LOSS]) await buyer.pay(shop, 0.1, outcome);
      const open = await buyer.ask(shop, 0.1);
      await buyer.pay(shop, 0.1, LOSS);
      expect(await pauseOf(shop)).to.equal(1);
      await buyer.end(open, { result: "delivered" });
      expect(await pauseOf(shop)).to.equal(0);
      await times(2, () => buyer.ask(shop, 0.1)).then((both) => times(2, (index) => buyer.end(both[index], LOSS)));
      expect(await pauseOf(shop)).to.equal(1);
      await buyer.changeSeller({ seller: shop, paused: false });
      expect(await pauseOf(shop)).to.equal(0);
    });

    it("the new origins that name a failing wallet, with no doubling, and none that has delivered", async () => {
      const wallet = newAddress();
      const at = (url = newOrigin()) => ({ url, wallet });
      await buyer.pay(shop, 0.01);
      for (let round = 0; round < 2; round++) {
        await buyer.pay(at(), 0.01, LOSS);
        expect([await pauseOf(at()), await pauseOf(at(shop))]).to.deep.equal([1, 0]);
        replica.pass(HOUR);
      }
      await buyer.pay(at(), 0.01, LOSS);
      const chosen = newOrigin();
      await buyer.changeSeller({ seller: chosen, paused: false });
      expect([await pauseOf(at(chosen)), await pauseOf({ wallet })]).to.deep.equal([0, 0]);
    });
  });
});
