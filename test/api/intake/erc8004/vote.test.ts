import { expect } from "chai";
import * as fc from "fast-check";
import { ratingOf, TagScales } from "../../../../api/intake/erc8004/tags.ts";
import { sharesOf } from "../../../../api/intake/erc8004/vote.ts";
import { DAY_MS } from "../../../../api/core/time.ts";
import { scaleAt } from "../../../../api/trust/evidence/decay.ts";
import { readSettings } from "../../../../scripts/settings/settings.ts";
import { expectNear } from "../../../support/near.ts";

describe("ERC-8004 tag scales", () => {
  const rating = (setting, tag1, value, decimals = 0) =>
    ratingOf(TagScales.parse(setting), { tag1, value: String(value), decimals });

  it("score only the empty tag and the standard's examples with a range by default", () => {
    expect([rating("", "", 0), rating("", "starred", 875, 1), rating("", "starred", 100)]).to.deep.equal([0, 0.875, 1]);
    expect([rating("", "uptime", 9950, 2), rating("", "successRate", 89), rating("", "reachable", 1)]).to.deep.equal([
      0.995, 0.89, 1,
    ]);
    expect([-155_000, 101, 10n ** 38n].map((value) => rating("", "starred", value))).to.deep.equal(
      Array(3).fill("out_of_range"),
    );
    expect(rating("", "reachable", 100)).to.equal("out_of_range");
    expect(["trust", "constructor"].map((tag) => rating("", tag, 1))).to.deep.equal(["unknown_tag", "unknown_tag"]);
  });

  it("take a possible value beyond the scale for its end", () => {
    const under = (setting, ...values) => values.map((value) => rating(setting, setting.split("=")[0], value));
    expect(under("uptime=90..99", 0, 100, 101, -1)).to.deep.equal([0, 1, "out_of_range", "out_of_range"]);
    expect(under("responseTime=5000..100", 60_000, 20, -1)).to.deep.equal([0, 1, "out_of_range"]);
    expect(under("stars=1..5", 0, 3, 87, -50)).to.deep.equal([0, 0.5, "out_of_range", "out_of_range"]);
  });

  it("take further tags, a direction, and changes to the defaults", () => {
    const setting = " responseTime = 5000..0 , =-1..1, starred=off,";
    expect([
      rating(setting, "responseTime", 1000),
      rating(setting, "", 0),
      rating(setting, "starred", 5),
    ]).to.deep.equal([0.8, 0.5, "unknown_tag"]);
  });

  it("are refused by name when malformed", () => {
    for (const entry of ["uptime", "uptime=5..5", "uptime=0-100"])
      expect(() => readSettings({ ERC8004_TAGS: `a=0..1,${entry}` })).to.throw(/^ERC8004_TAGS: Entry 2 /);
  });
});

describe("A reviewer's feedback on the chain", () => {
  const dated = ([tag, day]) => ({ tag, time: new Date(Date.UTC(2026, 0) + day * DAY_MS) });

  it("adds up to one vote, as of the last time, whatever its number, tags and dates", async () => {
    const said = fc.array(fc.tuple(fc.constantFrom("", "uptime", "starred"), fc.nat(400)), { minLength: 1 });
    const property = fc.property(said, (given) => {
      const vote = given.map(dated);
      const sizes = vote.map(({ time }) => scaleAt(time));
      const mass = sharesOf(vote).reduce((sum, share, index) => sum + share * sizes[index], 0);
      expectNear(mass / Math.max(...sizes), 1, 1e-9);
    });
    await fc.assert(property, { seed: 8004 });
  });

  it("gives one review as much as ten pings", () => {
    const [review, ...pings] = sharesOf([["starred", 0], ...Array(10).fill(["reachable", 0])].map(dated));
    expectNear(review, 0.5, 1e-9);
    expectNear(pings[0], 0.05, 1e-9);
  });
});
