import { expect } from "chai";
import { crosses, retryDelay } from "../../../api/webhooks/rules.ts";
import { signatureHeaders } from "../../../api/webhooks/signing.ts";
import { itWithPublicData, publicData } from "../../support/public-data.ts";

describe("webhook rules", () => {
  it("fire from above the threshold to the threshold or below", () => {
    const moves = [
      [46, 45],
      [46, 10],
      [45, 44],
      [50, 46],
      [40, 50],
    ];
    expect(moves.map(([previousScore, score]) => crosses(45, { previousScore, score }))).to.deep.equal([
      true,
      true,
      false,
      false,
      false,
    ]);
  });

  it("back off from 5 seconds to a day, and then give up", () => {
    const delays = Array.from({ length: 12 }, (_, index) => retryDelay(index + 1, undefined, 0, new Date()));
    expect([delays[0], delays[10], delays[11]]).to.deep.equal([5, 86_400, null]);
    expect(delays.slice(0, 11)).to.deep.equal(delays.slice(0, 11).toSorted((a, b) => a - b));
  });

  it("wait longer if the receiver asks, up to a day", () => {
    expect(["120", "1", "99999999999", "soon"].map((asked) => retryDelay(1, asked, 0, new Date()))).to.deep.equal([
      120, 5, 86_400, 5,
    ]);
  });

  itWithPublicData("sign the Standard Webhooks vector", () => {
    const { secret, id, timestamp, payload, signature } = JSON.parse(publicData("standard-webhooks-vector.json"));
    const headers = signatureHeaders(secret, {
      webhookId: "wh",
      messageId: id,
      body: payload,
      sentAt: new Date(timestamp * 1000),
    });
    expect(headers).to.include({
      "webhook-id": id,
      "webhook-timestamp": `${timestamp}`,
      "webhook-signature": signature,
    });
  });

  it("wait for a Retry-After that is a date, in each of HTTP's forms, as for seconds", () => {
    const now = new Date("2026-11-06T08:00:00Z");
    const dates = ["Fri, 06 Nov 2026 08:10:00 GMT", "Friday, 06-Nov-26 08:10:00 GMT", "Fri Nov  6 08:10:00 2026"];
    const others = ["Fri, 06 Nov 2026 07:00:00 GMT", "Fri, 13 Nov 2026 08:00:00 GMT", "in 2099"];
    expect([...dates, ...others].map((asked) => retryDelay(1, asked, 0, now))).to.deep.equal([
      600, 600, 600, 5, 86_400, 5,
    ]);
  });
});
