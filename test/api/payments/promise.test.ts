import { expect } from "chai";
import { seededDice } from "../../contracts/support/dice.ts";
import { newAddress } from "../../support/erc8004.ts";
import { allPages, client, newAccount, times } from "../../support/http.ts";
import { DAY, HOUR, idOfOrigin, MINUTE, newOrigin, paying } from "../../support/payments.ts";
import { sized, slowIt } from "../../support/slow.ts";
import { withVerdict } from "../../support/sources.ts";
import { stack, useStack } from "../../support/stack.ts";

const CENT = 10_000;
const sum = (payments) => payments.reduce((total, { micros }) => total + micros, 0);

// The test keeps its own record of what sellers really took, and no figure of the product enters the bound.
describe("the promise on loss", () => {
  useStack();
  let now, replicas;
  // The second replica's clock is behind.
  before(async () => {
    now = Date.now();
    replicas = await times(2, (index) => stack.startReplica({ clock: () => new Date(now - index * 2000) }));
  });
  after(() => Promise.all(replicas.map(({ stop }) => stop())));

  async function play(seed) {
    const { between, pick, chance, weighted } = seededDice(seed);
    const account = await newAccount({ limits: { scoreReads: 100_000 } });
    const buyers = replicas.map(({ url }) => paying(client(account.key, url)));
    const policy = { newSellerUsd: pick([1, 2]), goodSellerUsd: 5, riskPerDayUsd: pick([2, 4]), perDayUsd: 60 };
    await buyers[0].setPolicy(policy);
    const wallets = Array.from({ length: 4 }, newAddress);
    // A con delivers whatever is cheap.
    const sellers = [0.95, 0.8, 0.5, "con", "con", 0].map((honesty) => ({ url: newOrigin(), honesty }));
    await withVerdict("good", idOfOrigin(sellers[3].url));
    const [paid, late] = [[], []];

    async function buy() {
      const { url, honesty } = chance(0.3) ? { url: newOrigin(), honesty: 0 } : pick(sellers);
      const micros =
        weighted([
          [4, between(1, 50)],
          [4, between(50, 150)],
          [1, between(150, 900)],
        ]) * CENT;
      const isDelivered = honesty === "con" ? micros < 80 * CENT : chance(honesty);
      const isCharged = chance(0.9);
      const outcome = {
        result: isDelivered ? "delivered" : pick(["failed", "rejected"]),
        charged: isDelivered || chance(0.7) ? isCharged : undefined,
        amountUsd: weighted([
          [4, undefined],
          [1, 0.01],
          [1, 500],
        ]),
      };
      const [asker, teller, telling] = [
        pick(buyers),
        pick(buyers),
        weighted([
          [7, "now"],
          [2, "late"],
          [1, "never"],
        ]),
      ];
      const asked = await asker.ask({ url, wallet: chance(0.8) ? pick(wallets) : newAddress() }, micros / 1e6);
      if (asked.decision !== "allow") return;
      const payment = { micros: isCharged ? micros : 0, isDelivered, at: Date.parse(asked.payment.createdAt) };
      paid.push(payment);
      const tell = () => teller.end(asked, outcome).then(() => (payment.acceptedAt = isDelivered ? now : undefined));
      if (telling === "now") await tell();
      if (telling === "late") late.push(tell);
    }

    for (let round = 0; round < sized(25, 60); round++) {
      const telling = chance(0.3) ? late.splice(0) : [];
      await Promise.all([times(between(1, 14), buy), ...telling.map((tell) => tell())]);
      now += weighted([
        [6, 0],
        [4, between(1, 90) * MINUTE],
        [3, between(20, 25) * HOUR],
        [1, between(2, 95) * DAY],
      ]);
    }
    return { policy, paid, buyer: buyers[0] };
  }

  for (const seed of [1, 2, 3, 4, 5, 6, 7, 8])
    (seed === 2 ? it : slowIt)(
      `holds for any sellers, prices, outcomes and times, with buyers at once on two replicas, seed ${seed}`,
      async () => {
        const { policy, paid, buyer } = await play(seed);
        const [risk, losses] = [policy.riskPerDayUsd * 1e6, paid.filter(({ isDelivered }) => !isDelivered)];
        const earnedBy = (time) => sum(paid.filter(({ acceptedAt }) => acceptedAt <= time + 2000)) / 2;
        const between = (some, from, to) => some.filter(({ at }) => at >= from && at <= to);

        for (const { at: from } of losses)
          for (const { at: to } of between(losses, from, Infinity)) {
            const days = Math.floor((to - from) / DAY) + 1;
            expect(sum(between(losses, from, to))).to.be.at.most(days * risk + earnedBy(to));
          }
        for (const { at } of paid) expect(sum(between(paid, at - DAY + 1, at))).to.be.at.most(policy.perDayUsd * 1e6);

        // The run reached the bound, and the running sums equal what the payments add up to.
        const stored = await allPages(buyer, "/v1/payments", "payments");
        expect(stored.filter(({ reasons }) => reasons[0].code === "over_daily_risk")).to.have.length.above(0);
        expect([sum(losses), earnedBy(now)]).to.satisfy((sums) => sums.every((micros) => micros > 0));
        for (const seller of await allPages(buyer, "/v1/payments/sellers", "sellers")) {
          const total = (...statuses) =>
            stored
              .filter((one) => one.seller === seller.seller && statuses.includes(one.status))
              .reduce((micros, { spentUsd }) => micros + Math.round(spentUsd * 1e6), 0) / 1e6;
          expect(seller).to.include({ openUsd: total("open"), lostUsd: total("lost", "unconfirmed") });
        }
      },
    );
});
