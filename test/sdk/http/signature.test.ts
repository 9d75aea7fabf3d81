import { rejects } from "node:assert/strict";
import { expect } from "chai";
import { readSignature, verifySignature } from "../../../sdk/src/http/signature.ts";
import { itWithPublicData, publicData } from "../../support/public-data.ts";

describe("the signature check", () => {
  itWithPublicData("passes the public Ed25519 vectors, and only for their own authority", async () => {
    const vectors = JSON.parse(publicData("web-bot-auth-vectors.json")).filter(({ key }) => key.crv === "Ed25519");
    expect(vectors.length).to.be.at.least(4);
    for (const { key, target_url: url, signature, signature_input: input, signature_agent: agent, nonce } of vectors) {
      const message = {
        method: "GET",
        url,
        headers: { signature, "signature-input": input, ...(agent && { "signature-agent": agent }) },
      };
      const found = readSignature(message);
      expect(found.nonce).to.equal(nonce);
      await verifySignature(message, found, key);
      await rejects(verifySignature({ ...message, url: "https://other.example/" }, found, key), {
        code: "signature_invalid",
      });
    }
  });

  it("names what is wrong with headers that it cannot use", () => {
    const keyid = `keyid="${"a".repeat(43)}"`;
    for (const [input, reason] of [
      ["((", "cannot be used"],
      ['a=();keyid="short"', "thumbprint"],
      [`b=();${keyid}`, "no bytes"],
      [`a=();${keyid};tag="other"`, "tag"],
      ["a".repeat(9000), "longer"],
    ])
      expect(() => readSignature({ headers: { "signature-input": input, signature: "a=:AAAA:" } })).to.throw(reason);
  });
});
