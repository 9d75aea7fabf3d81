import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { seededDice } from "../contracts/support/dice.ts";
import { NO_LIMITS } from "../e2e/support/api.ts";
import { allPages, times } from "../support/http.ts";

const RISK_CENTS = 500;
const sum = (payments) => payments.reduce((total, { cents }) => total + cents, 0);

/** Pays sellers of which some deliver and others only take, and keeps its own record of what they took. */
export class Buyer {
  #paid = [];
  #refusals = new Set();
  #dice = seededDice(1);
  #key;
  #post;

  /** @param post Repeats a request under one Idempotency-Key until it is answered. */
  static async start(admin, post) {
    const buyer = new Buyer();
    [buyer.#key, buyer.#post] = [await admin.newAccount(NO_LIMITS), post];
    const policy = { riskPerDayUsd: RISK_CENTS / 100, perDayUsd: 1e6 };
    expect((await admin.as(buyer.#key).request("PUT", "/v1/spending-policy", policy)).status).to.equal(200);
    // What the honest sellers earn here lets them be paid once the day's risk is used up.
    for (let round = 0; round < 8; round++) await buyer.#buy(`agent:honest-${round % 2}`, 100, true);
    return buyer;
  }

  /** A few at once. Most of their time passes between asking and ending, so that is where a kill finds them. */
  async pay() {
    const { between, chance } = this.#dice;
    await times(3, (index) =>
      index < 2
        ? this.#buy(`agent:honest-${index}`, between(1, 20), chance(0.9))
        : this.#buy(`agent:thief-${between(1, 1e6)}`, between(1, 100), false),
    );
    return true;
  }

  async #buy(agentId, cents, isDelivered) {
    const asked = await this.#post("/v1/payments", { agentId, amountUsd: cents / 100 }, this.#key);
    if (asked.decision !== "allow") return void this.#refusals.add(asked.reasons[0].code);
    const [{ id }, isThief] = [asked.payment, agentId.includes("thief")];
    this.#paid.push({ id, cents, isDelivered, isThief });
    await sleep(200);
    const outcome = { result: isDelivered ? "delivered" : "failed", charged: true };
    await this.#post(`/v1/payments/${id}/outcome`, outcome, this.#key);
    // An honest seller would stay paused for the rest of the run.
    if (!isDelivered && !isThief)
      await this.#post("/v1/payments/sellers", { seller: agentId, paused: false }, this.#key);
  }

  async expectBoundOnLoss(admin) {
    const { true: delivered, false: lost } = Object.groupBy(this.#paid, ({ isDelivered }) => isDelivered);
    const [stolen, api] = [lost.filter(({ isThief }) => isThief), admin.as(this.#key)];
    expect(sum(lost)).to.be.at.most(RISK_CENTS + sum(delivered) / 2);
    expect(sum(stolen), "lost to sellers that earned nothing").to.be.within(1, RISK_CENTS);
    expect([...this.#refusals]).to.include("over_daily_risk");

    const allowed = (await allPages(api, "/v1/payments", "payments")).filter(({ decision }) => decision === "allow");
    expect(allowed.map(({ id, status }) => `${id} ${status}`)).to.have.members(
      this.#paid.map(({ id, isDelivered }) => `${id} ${isDelivered ? "delivered" : "lost"}`),
    );
    const sellers = await allPages(api, "/v1/payments/sellers", "sellers");
    const total = (field) => sum(sellers.map((seller) => ({ cents: Math.round(seller[field] * 100) })));
    expect(["openUsd", "deliveredUsd", "lostUsd"].map(total)).to.deep.equal([0, sum(delivered), sum(lost)]);
  }
}
