import { expect } from "chai";
import * as fc from "fast-check";
import { sharedWeights } from "../../../../api/trust/evidence/votes.ts";
import { earnWeights } from "../../../../api/trust/weights/earn.ts";
import { expectNear } from "../../../support/near.ts";

const DAY_MS = 86_400_000;

/** @param edges [from, to, strength, days ago] */
function earn(anchors: Record<number, number>, edges) {
  const count = Math.max(...Object.keys(anchors).map(Number), ...edges.flatMap(([from, to]) => [from, to])) + 1;
  const sorted = edges.toSorted((a, b) => a[0] - b[0]);
  const steps = earnWeights({
    anchorWeights: Float64Array.from({ length: count }, (_, source) => anchors[source] ?? NaN),
    firstEdge: Uint32Array.from({ length: count + 1 }, (_, source) => sorted.filter(([from]) => from < source).length),
    to: Uint32Array.from(sorted, (edge) => edge[1]),
    strength: Float32Array.from(sorted, (edge) => edge[2] ?? 1),
    ageMs: Float32Array.from(sorted, (edge) => (edge[3] ?? 100) * DAY_MS),
  });
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

const weights = (earned, sources) => sources.map((source) => earned.get(source)?.weight ?? 0);
const range = (from, count) => Array.from({ length: count }, (_, index) => from + index);

/** What these sources together count for when all speak of one agent. */
function voiceOf(earned, sources, agent, isPraise) {
  const voices = sources
    .filter((source) => earned.has(source))
    .map((source) => {
      const { weight, branch, without } = earned.get(source);
      return {
        source: {
          key: `${source}`,
          anchorWeight: null,
          earnedWeight: weight,
          branch: `${branch}`,
          weightWithout: Object.fromEntries(without),
        },
        isPraise,
      };
    });
  return sharedWeights({ key: `${agent}`, ownerKey: null }, voices).reduce((sum, weight) => sum + weight, 0);
}

describe("earning weight", () => {
  it("halves at each step from an anchor, by the strength of the vouch, and reaches nobody else", () => {
    const earned = earn({ 0: 0.8 }, [
      [0, 1],
      [1, 2],
      [0, 3, 0.5],
      [4, 5],
      [5, 4],
      [5, 1],
    ]);
    expect(weights(earned, [1, 2, 3, 4, 5])).to.deep.equal([0.4, 0.2, 0.2, 0, 0]);
  });

  it("adds up independent vouchers, takes off doubters, and stays within the weightiest voucher's weight", () => {
    const vouchers = [1, 2, 3].map((source) => [0, source]);
    const earned = earn({ 0: 1, 9: 1 }, [
      ...vouchers,
      [1, 4],
      [2, 4],
      [1, 5],
      [2, 5],
      [3, 5],
      [0, 6],
      [9, 6],
      [0, 7],
      [9, 7, -1],
    ]);
    expect(weights(earned, [4, 5, 6, 7])).to.deep.equal([0.5, 0.5, 1, 0]);
  });

  it("gives an established source's new vouch almost nothing, and its full worth after 30 days", () => {
    const after = (days) =>
      earn({ 0: 1 }, [
        [0, 1, 1, 200],
        [1, 2, 1, days],
      ]).get(2)?.weight ?? 0;
    expect([after(0), after(30)]).to.deep.equal([0, 0.25]);
    expect(after(2)).to.be.within(0.001, 0.003);
  });

  it("needs no probation in a network that is itself new", () => {
    expect(
      weights(
        earn({ 0: 1 }, [
          [0, 1, 1, 0],
          [1, 2, 1, 0],
        ]),
        [1, 2],
      ),
    ).to.deep.equal([0.5, 0.25]);
  });

  it("gives an established anchor's newcomers one vote together, and a smaller one the more they are", () => {
    const newcomers = (count) =>
      voiceOf(
        earn({ 0: 1 }, [[0, 1, 1, 200], ...range(2, count).map((source) => [0, source, 1, 0])]),
        range(2, count),
        999,
        true,
      );
    expectNear(newcomers(1), 0.5);
    expectNear(newcomers(3), 0.5);
    expect(newcomers(30)).to.be.below(0.06);
  });

  const edge = (from, to) => fc.tuple(from, to, fc.constantFrom(1, 1, 0.4, -1), fc.constantFrom(0, 2, 20, 200));
  const distinct = (edges) => [
    ...new Map(edges.filter(([from, to]) => from !== to).map((one) => [`${one[0]} ${one[1]}`, one])).values(),
  ];
  const honest = fc.array(edge(fc.nat(11), fc.nat(11)), { minLength: 10, maxLength: 40 }).map(distinct);
  const puppet = fc.integer({ min: 20, max: 34 });

  it("is not changed by anything that unvouched sources say", async () => {
    const property = fc.property(
      honest,
      fc.array(edge(puppet, fc.oneof(fc.nat(11), puppet)), { maxLength: 60 }).map(distinct),
      (edges, fakes) => {
        expect(earn({ 0: 1, 1: 0.5 }, [...edges, ...fakes])).to.deep.equal(earn({ 0: 1, 1: 0.5 }, edges));
      },
    );
    await fc.assert(property, { seed: 31, numRuns: 200 });
  });

  it("gains a source nothing from puppets, however they are wired, and their praise of it is worth nothing", async () => {
    let withWeight = 0;
    const wiring = fc
      .array(edge(fc.oneof(fc.constant(5), puppet), fc.oneof({ weight: 5, arbitrary: puppet }, fc.constant(5))), {
        minLength: 10,
        maxLength: 80,
      })
      .map(distinct);
    const property = fc.property(honest, wiring, (others, puppets) => {
      const edges = distinct([...others.filter(([from]) => from !== 5), [0, 5, 1, 200]]);
      const [alone, split] = [earn({ 0: 1, 1: 0.5 }, edges), earn({ 0: 1, 1: 0.5 }, [...edges, ...puppets])];
      expect(voiceOf(split, [5, ...range(20, 15)], 999, true)).to.be.at.most(voiceOf(alone, [5], 999, true) + 1e-9);
      expect(voiceOf(split, range(20, 15), 5, true)).to.equal(0);
      withWeight += Number(range(20, 15).some((source) => split.has(source)));
    });
    await fc.assert(property, { seed: 32, numRuns: 300 });
    expect(withWeight).to.be.above(100);
  });
});
