import { expect } from "chai";
import { isDelivery, isLoss, parsePurchases, replayPurchases } from "../../../scripts/bench/payments/replay.ts";
import { createClient } from "../../../sdk/src/rest/client.ts";
import { newAccount } from "../../support/http.ts";
import { itWithPublicData, publicData } from "../../support/public-data.ts";
import { slowDescribe } from "../../support/slow.ts";
import { stack, useStack } from "../../support/stack.ts";

slowDescribe("real purchases", () => {
  useStack();

  itWithPublicData("have half of their losses stopped, and few deliveries refused", async () => {
    let now = new Date();
    const [replica, { key }] = [await stack.startReplica({ clock: () => now }), await newAccount()];
    const replayed = await replayPurchases(
      createClient({ url: replica.url, apiKey: key }),
      parsePurchases(publicData("x402-purchases.csv")),
      { setClock: (time) => (now = time), knowsCharge: true },
    ).finally(replica.stop);
    const refused = replayed.filter(({ refusal }) => refusal);
    expect(refused.filter(isLoss)).to.have.length.at.least(18);
    expect(refused.filter(isDelivery)).to.have.length.at.most(4);
  });
});
