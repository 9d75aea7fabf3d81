import { expect } from "chai";
import { matchOf, weightedMean } from "../../../api/search/ranking.ts";
import { termsOf } from "../../../api/search/terms.ts";
import { qualityPointsOf, qualityOf } from "../../../api/trust/standing/quality.ts";
import { NO_METRICS } from "../../../api/trust/standing/rules.ts";

describe("the factors of search", () => {
  const match = (query, agent) => matchOf(termsOf(query), termsOf(agent));

  it("make a weighted mean", () => {
    const qualityPoints = qualityPointsOf({ successRate: 0.92, rating: 0.88, honesty: 0.99, latency: 1 });
    expect(
      weightedMean({ intent: 1, geography: 0.3, description: 0.8, categories: 1, tags: 0.6 }, qualityPoints).toFixed(3),
    ).to.equal("0.794");
  });

  it("value an intent by its dotted parts", () => {
    const offered = [
      "Travel.Flight.Book",
      "travel.flight.cancel",
      "travel.flight",
      "travel.hotel.book",
      "travel",
      "travelling.flight.book",
    ];
    expect(
      offered.map((intent) => match({ intents: ["food", "travel.flight.book"] }, { intents: [intent] }).intent),
    ).to.deep.equal([1, 0.6, 0.6, 0.3, 0.3, 0]);
  });

  it("value a place by its parts", () => {
    const offered = ["sao paulo,BRAZIL", "Brazil", "Rio, Brazil", "Global", "Lisbon", undefined];
    expect(
      offered.map((locationScope) => match({ locationScope: "São Paulo, Brazil" }, { locationScope }).geography),
    ).to.deep.equal([1, 0.55, 0.55, 0.3, 0.2, 0.2]);
  });

  it("find words in any script, ignoring case and accents", () => {
    const pairs = [
      ["CAFE strasse", "Ein Café an der Straße."],
      ["ΟΔΟΣ", "οδός"],
      ["перевод", "Быстрый ПЕРЕВОД"],
      ["翻译", "我们提供翻译服务"],
      ["ホテル", "東京のホテルを予約"],
      ["كتاب", "كِتَاب جديد"],
    ];
    for (const [wanted, offered] of pairs)
      expect(match({ description: wanted }, { description: offered }).description, wanted).to.equal(1);
    expect(
      match({ description: "cheap night flights, cheap" }, { description: "Flights by night" }).description,
    ).to.equal(2 / 3);
  });

  it("start from a prior that one slight voice cannot move far", () => {
    expect(qualityOf(NO_METRICS)).to.deep.equal({ successRate: 0.5, rating: 0.5, honesty: 1, latency: 0.5 });
    const after = (weight, avgLatencyMs) =>
      qualityOf({ ...NO_METRICS, successRate: 1, avgRating: 0, avgLatencyMs, weight, latencyWeight: weight });
    expect(after(1, 500)).to.include({ successRate: 0.75, rating: 0.25, latency: 0.75 });
    expect([after(1, 15_250).latency, after(1, 45_000).latency, after(0.01, 0).successRate < 0.51]).to.deep.equal([
      0.5,
      0.25,
      true,
    ]);
  });
});
