import { expect } from "chai";
import * as fc from "fast-check";
import { recordHashOf } from "../../../../api/chain/index.ts";
import { didHash } from "../../../../sdk/src/agent-id.ts";

describe("the hash by which the API finds a chain record", () => {
  it("is the SDK's, for a DID of any length and spelling", async () => {
    const dids = fc.stringMatching(/^(did|DID):(web|key):[\w.-]{1,600}$/, { size: "max" });
    await fc.assert(
      fc.property(dids, (did) => recordHashOf(did) === didHash(did)),
      { seed: 1, numRuns: 300 },
    );
  });

  it("is null for another id", () => expect(recordHashOf("agent:acme")).to.equal(null));
});
