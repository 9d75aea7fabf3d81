import { expect } from "chai";
import { betterTerms, termsFor } from "../../../../api/chain/relayer/terms.ts";

describe("a waiting transaction's terms", () => {
  const old = termsFor(100_000n, { baseFee: 100n, tip: 10n });
  const after = (changes, terms = old) => betterTerms(terms, { baseFee: 100n, tip: 10n, isOverdue: false, ...changes });

  it("bear a doubled base fee, and follow a higher one at once", () => {
    expect(after({ baseFee: 200n })).to.equal(undefined);
    expect(after({ baseFee: 201n })).to.deep.equal({ gas: 100_000n, maxFeePerGas: 412n, maxPriorityFeePerGas: 12n });
  });

  it("follow the tip once blocks have left it out, and no further than the market", () => {
    expect([after({ tip: 11n, baseFee: 90n }), after({ isOverdue: true })]).to.deep.equal([undefined, undefined]);
    expect(after({ tip: 30n, isOverdue: true }).maxPriorityFeePerGas).to.equal(30n);
  });

  it("stop rising however often the node refuses them", () => {
    const last = (refusal, terms = old) => {
      const next = after({ refusal, isOverdue: true }, terms);
      return next ? last(refusal, next) : terms;
    };
    expect(Number(last("fee too low").maxFeePerGas)).to.be.within(420, 475);
    expect(last("gas too low").gas).to.equal(12_060_000n);
  });

  it("take the gas limit from a new estimate", () => {
    expect([after({ estimate: 90_000n }), after({ estimate: 200_000n }).gas]).to.deep.equal([undefined, 360_000n]);
    expect(after({ estimate: 50_000n, refusal: "gas too high" }).gas).to.equal(55_000n);
  });
});
