import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import * as fc from "fast-check";
import {
  canonicalAgentId,
  canonicalDid,
  didHash,
  InvalidAgentIdError,
  spellingFault,
  walletOfDid,
} from "../../sdk/src/index.ts";
import { operatorOf } from "../contracts/support/agents.ts";
import { as, id, owner, registry, resetChain } from "../contracts/support/chain.ts";
import { sized, slowIt } from "../support/slow.ts";

const ADDRESS = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed";
const LOWER = ADDRESS.toLowerCase();

const pieces = fc.oneof(
  {
    weight: 12,
    arbitrary: fc.constantFrom(
      ..."abzAFZ019.-_::",
      "0x",
      "0X",
      "%3A",
      "%3a",
      "%C3",
      ADDRESS,
      LOWER,
      `:${LOWER}`,
      LOWER.slice(2),
      LOWER.slice(5),
      "0".repeat(20),
    ),
  },
  { weight: 1, arbitrary: fc.constantFrom("%", "%g0", "%4", "é", "\u212a") },
  { weight: 1, arbitrary: fc.string({ unit: "binary-ascii", minLength: 1, maxLength: 1 }) },
);
const nearDids = fc
  .tuple(
    fc.constantFrom(...Array(12).fill("did:"), "DID:", "dId:", "did", " did:", ""),
    fc.constantFrom(
      "web:",
      "web:",
      "ethr:",
      "ethr:",
      "pkh:",
      "key:",
      "3:",
      "webs:",
      "Web:",
      "ETHR:",
      ":",
      "a-b:",
      "web",
    ),
    fc.array(pieces, { maxLength: 5 }),
  )
  .map((parts) => parts.flat().join(""));

function canonicalOrNull(canonicalize, text) {
  try {
    return canonicalize(text);
  } catch (error) {
    if (error instanceof InvalidAgentIdError) return null;
    throw error;
  }
}

/** "accepted", "refused", or the address whose consent the contract asks for. */
async function verdictOfContract(did) {
  try {
    await as(owner).registerAgent.staticCall(did, operatorOf(owner), []);
    return "accepted";
  } catch (error) {
    const { name, args } = registry.interface.parseError(error.data);
    if (name === "DidProofRequired") return args.wallet.toLowerCase();
    expect(name).to.be.oneOf(["MalformedDid", "NonCanonicalDid"]);
    return "refused";
  }
}
const verdictOfSdk = (did) =>
  canonicalOrNull(canonicalDid, did) === did && !spellingFault(did) ? (walletOfDid(did) ?? "accepted") : "refused";

describe("canonical agent ids", () => {
  before(resetChain);

  for (const [given, canonical] of [
    ["  DID:Web:Example.COM:Agents:Bob\n", "did:web:example.com:Agents:Bob"],
    ["did:web:Example.com%3a8443", "did:web:example.com%3A8443"],
    ["did:example:%41%2f", "did:example:%41%2F"],
    [`did:ethr:${ADDRESS}`, `did:ethr:${LOWER}`],
    [`did:ethr:Sepolia:0XAB:${ADDRESS}`, `did:ethr:Sepolia:0xab:${LOWER}`],
    [`did:pkh:eip155:1:${ADDRESS}`, `did:pkh:eip155:1:${LOWER}`],
    [`did:sol:${ADDRESS}`, `did:sol:${ADDRESS}`],
    ["did:KEY:z6MkAbC", "did:key:z6MkAbC"],
    ["Agent:ACME:wallet:0xABC", "agent:acme:wallet:0xabc"],
    ["CAFE\u0301", "caf\u00e9"],
  ]) {
    it(`turn ${JSON.stringify(given)} into ${canonical}`, () => expect(canonicalAgentId(given)).to.equal(canonical));
  }

  for (const [given, message] of [
    [" ", "empty"],
    ["did:web", "needs an id"],
    ["did:web:a:", "colon"],
    ["did:a-b:c", "method"],
    ["did:web:a/b", "no path"],
    ["did:web:a?b", "no path"],
    ["did:web:a#b", "no path"],
    ["did:web:a%4", "two hex digits"],
    ["did:web:é", "percent-encode"],
    ["a\0b", "control"],
    ["a\ud800", "surrogates"],
  ]) {
    it(`refuse ${JSON.stringify(given)}`, () =>
      expect(() => canonicalAgentId(given)).to.throw(InvalidAgentIdError, message));
  }

  it("have at most 2,048 bytes, and only DIDs go on chain", () => {
    expect(canonicalAgentId("é".repeat(1024))).to.have.length(1024);
    expect(() => canonicalAgentId(`${"é".repeat(1024)}a`)).to.throw(InvalidAgentIdError, "2049");
    expect(() => canonicalDid("agent:acme")).to.throw(InvalidAgentIdError, "Expected a DID");
  });

  it("hash alike exactly when they are the same agent", () => {
    expect(didHash(`did:ethr:${ADDRESS}`)).to.equal(id(`did:ethr:${LOWER}`));
    expect(didHash("did:key:zAb")).not.to.equal(didHash("did:key:zab"));
  });

  it("do not change when made canonical again", async () => {
    const awkward = fc.string({
      unit: fc.constantFrom(..."İıIiΣσςẞßÅ\u212b\u212aǅJ\u030c\u0301\u0307\u0323\u0345 \u2000dD:"),
    });
    const texts = fc.oneof(nearDids, awkward, fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" }));
    const idempotent = fc.property(texts, (text) => {
      const once = canonicalOrNull(canonicalAgentId, text);
      fc.pre(once !== null);
      expect(canonicalAgentId(once)).to.equal(once);
    });
    await fc.assert(idempotent, { seed: 1, numRuns: sized(2000, 10_000) });
  });

  it("come out the same with and without the short cut for plain ones", async () => {
    const plain = fc.string({ unit: fc.constantFrom("did:", "did", "web", "a", "0", ":", ".", "-", "_") });
    // White space in front keeps an id from the short cut.
    const agree = fc.property(
      fc.oneof(nearDids, plain),
      (text) => canonicalOrNull(canonicalAgentId, text) === canonicalOrNull(canonicalAgentId, ` ${text}`),
    );
    await fc.assert(agree, { seed: 4, numRuns: 5000 });
  });

  slowIt("are exactly the DIDs that the contract accepts, naming the same wallets", async () => {
    const seen = { accepted: 0, refused: 0, [LOWER]: 0 };
    const agree = fc.asyncProperty(nearDids, async (text) => {
      for (const did of new Set([text, canonicalOrNull(canonicalDid, text) ?? text])) {
        const verdict = await verdictOfContract(did);
        expect(verdict).to.equal(verdictOfSdk(did));
        seen[verdict]++;
      }
    });
    await fc.assert(agree, { seed: 2, numRuns: 1500 });
    for (const [verdict, count] of Object.entries(seen)) expect(count, verdict).to.be.above(10);
  });

  it("are refused for their spelling by the SDK and the contract alike", async () => {
    const parts = fc.constantFrom(
      ..."aa...::01",
      "255",
      "256",
      "443",
      "0x",
      "1.2.3.",
      "%3A",
      "%3A",
      "%2F",
      "%61",
      "%7E",
      ".well-known",
    );
    const seen = { accepted: 0, refused: 0 };
    const agree = fc.asyncProperty(fc.array(parts, { minLength: 1, maxLength: 5 }), async (id) => {
      const did = `did:web:${id.join("")}`;
      const verdict = await verdictOfContract(did);
      expect(verdict).to.equal(verdictOfSdk(did));
      seen[verdict]++;
    });
    await fc.assert(agree, { seed: 3, numRuns: sized(400, 4000) });
    expect(Math.min(seen.accepted, seen.refused)).to.be.above(30);
  });

  const folder = process.env.PUBLIC_DATA_DIR;
  (folder ? describe : describe.skip)("of the W3C test suite, in PUBLIC_DATA_DIR", () => {
    const load = () => JSON.parse(readFileSync(join(folder, "w3c-dids.json"), "utf8"));

    it("accept its 83 DIDs, as does the contract", async () => {
      const { dids } = load();
      expect(dids).to.have.length(83);
      for (const did of dids)
        expect(await verdictOfContract(canonicalDid(did)), did).to.equal(walletOfDid(did) ?? "accepted");
    });

    it("refuse its 8 invalid DIDs, as does the contract", async () => {
      const { invalidDid } = load();
      expect(invalidDid).to.have.length(8);
      for (const did of invalidDid) {
        expect(() => canonicalDid(did), did).to.throw(InvalidAgentIdError);
        expect(await verdictOfContract(did), did).to.equal("refused");
      }
    });
  });
});
