import { expect } from "chai";

/** Hardhat's matchers replace chai's `closeTo` with one for whole numbers. */
export function expectNear(actual: number, expected: number, tolerance = 1e-9) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).to.be.at.most(tolerance);
}
