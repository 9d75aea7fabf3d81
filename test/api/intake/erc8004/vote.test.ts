import { expect } from "chai";
import * as fc from "fast-check";
import { ratingOf, TagScales } from "../../../../api/intake/erc8004/tags.ts";
import { voteOf } from "../../../../api/intake/erc8004/vote.ts";
import { DAY_MS } from "../../../../api/core/time.ts";
import { scaleAt } from "../../../../api/trust/evidence/decay.ts";
import { readSettings } from "../../../../scripts/settings/settings.ts";
import { expectNear } from "../../../support/near.ts";

describe("ERC-8004 tag scales", () => {
  const rating = (setting, tag1, value, decimals = 0) =>
    ratingOf(TagScales.parse(setting), { tag1, value: String(value), decimals });

  it("score only starred and the empty tag by default, from 0 to 100", () => {
    expect([rating("", "", 0), rating("", "starred", 875, 1), rating("", "starred", 100)]).to.deep.equal([0, 0.875, 1]);
    expect([-155_000, 101, 10n ** 38n].map((value) => rating("", "starred", value))).to.deep.equal(
      Array(3).fill("out_of_range"),
    );
    expect(["reachable", "constructor"].map((tag) => rating("", tag, 1))).to.deep.equal(["unknown_tag", "unknown_tag"]);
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
  it("adds up to one vote, as of the last time, whatever its number and dates", async () => {
    const property = fc.property(fc.array(fc.nat(400), { minLength: 1, maxLength: 60, size: "max" }), (days) => {
      const logs = days
        .toSorted((a, b) => a - b)
        .map((day, index) => ({
          sequence: index,
          time: new Date(Date.UTC(2026, 0) + day * DAY_MS),
          facts: { name: "NewFeedback", index: String(index), value: "90", decimals: 0, tag1: "" },
        }));
      const mass = voteOf(logs, TagScales.parse("")).reduce((sum, { share, time }) => sum + share * scaleAt(time), 0);
      expectNear(mass / scaleAt(logs.at(-1).time), 1, 1e-9);
    });
    await fc.assert(property, { seed: 8004 });
  });
});
