import { expect } from "chai";
import { spellingFault } from "../../sdk/src/index.ts";
import { AGENT, operatorOf, PEER, register, walletDid } from "./support/agents.ts";
import { admin, as, eventsOf, id, now, other, owner, Proof, refused, registry, resetChain } from "./support/chain.ts";

describe("registration", () => {
  beforeEach(resetChain);

  it("makes a Registered Intern with 20 points, controlled by the caller", async () => {
    const events = await eventsOf(as(owner).registerAgent(AGENT, "did:web:acme.example", ["a", "b c"]));
    const time = BigInt(await now());
    expect((await registry.getAgent(AGENT)).toArray(true)).to.deep.equal([
      AGENT,
      "did:web:acme.example",
      20n,
      0n,
      0n,
      time,
      time,
      0n,
      0n,
      ["a", "b c"],
    ]);
    expect(events).to.deep.equal([
      ["OperatorClaimed", id("did:web:acme.example"), owner.address, Proof.Claimed, "did:web:acme.example"],
      ["AgentRegistered", AGENT, "did:web:acme.example"],
      ["AgentClaimed", id(AGENT), owner.address, Proof.Claimed, 0, ["a", "b c"]],
    ]);
  });

  it("knows nothing of an unregistered DID", async () => {
    await refused(registry.getAgent(AGENT), "UnknownAgent", AGENT);
    await refused(registry.recordAction(AGENT, true), "UnknownAgent", AGENT);
    await refused(registry.refresh(AGENT), "UnknownAgent", AGENT);
    for (const did of [AGENT, "", "\0"]) expect(await registry.isTrusted(did, 0, 0)).to.equal(false);
  });

  it("registers a DID once", async () => {
    await register();
    for (const account of [owner, other]) await refused(register(AGENT, account), "AgentAlreadyRegistered", AGENT);
  });

  it("keeps an operator DID to the first address that uses it", async () => {
    await register();
    await refused(as(other).registerAgent(PEER, operatorOf(owner), []), "OperatorDidTaken", operatorOf(owner), owner);
    await expect(register(PEER)).not.to.emit(registry, "OperatorClaimed");
  });

  for (const [did, error, position] of [
    ["agent:acme", "MalformedDid", 0],
    ["did:web", "MalformedDid", 7],
    ["did::x", "MalformedDid", 4],
    ["did:web:", "MalformedDid", 8],
    ["did:web:a#key", "MalformedDid", 9],
    ["did:web:a\0b", "MalformedDid", 9],
    ["did:web:a%3", "MalformedDid", 11],
    ["DID:web:a", "NonCanonicalDid", 0],
    ["did:Web:a", "NonCanonicalDid", 4],
    ["did:web:A", "NonCanonicalDid", 8],
    ["did:web:a%3a", "NonCanonicalDid", 11],
    ["did:pkh:eip155:1:0xAb", "NonCanonicalDid", 17],
  ]) {
    it(`refuses ${JSON.stringify(did)} as an agent or an operator`, async () => {
      await refused(register(did), error, did, position);
      await refused(registry.registerAgent(AGENT, did, []), error, did, position);
    });
  }

  const [theirs, mine] = [other, owner].map(({ address }) => address.toLowerCase());
  for (const [did, plain] of [
    ...[
      ...["%65xample.com", "example%2Ecom", "example.com.", "example.com%3A443", "example.com.%3A443"],
      ...["example.com%3A0443", "example.com%3A", "example.com%3A%34%34%33", "example.com:.well-known"],
      ...["example.com:a:..", "example.com:.", "%EF%BD%85xample.com", "me%40example.com", "example.com%2F"],
    ].map((id) => [`did:web:${id}`, "did:web:example.com"]),
    ...["%61:b", "a%2Fb", "a::b", "a:.:b"].map((path) => [`did:web:example.com:${path}`, "did:web:example.com:a:b"]),
    ["did:web:example.com%3A08443", "did:web:example.com%3A8443"],
    ["did:web:b%C3%BCcher.example", "did:web:xn--bcher-kva.example"],
    ...["2130706433", "127.1", "0x7f.0.0.1", "127.0.0.01"].map((host) => [`did:web:${host}`, "did:web:127.0.0.1"]),
    ["did:key:%7A6Mk", "did:key:z6Mk"],
    [`did:ethr:%30${mine.slice(1)}`, `did:ethr:${mine}`],
    ...["did:web:.example.com", "did:web:example..com", "did:web:example.com%3A65536", "did:web:1.2.3.4.5"].map(
      (did) => [did],
    ),
    ...[
      ...[theirs.slice(2), theirs.slice(2).toUpperCase(), `x${theirs.slice(2)}`, `0${theirs}`, theirs.slice(0, -1)],
      ...["0x0", "0x00", `0x${"0".repeat(24)}`, `0x02${"0".repeat(24)}`].map((start) => start + theirs.slice(2)),
      ...["mainnet.", "mainnet-", "mainnet_", ".", "-"].map((start) => start + theirs),
      `${theirs}0`,
    ].flatMap((id) => [[`did:ethr:${id}`], [`did:pkh:eip155:1:${id}`]]),
    ...[`${theirs}:${mine}`, `x${theirs}-:${mine}`, `${theirs}.${mine}`, `${theirs}:agent`].flatMap((id) => [
      [`did:ethr:${id}`],
      [`did:pkh:eip155:1:${id}`],
    ]),
  ]) {
    it(`refuses ${did} as an agent, an operator or a validator`, async () => {
      await refused(register(did), "NonCanonicalDid");
      await refused(as(owner).registerAgent(AGENT, did, []), "NonCanonicalDid");
      await refused(registry.addValidator(did, "Validator", 0, owner, false), "NonCanonicalDid");
      expect(spellingFault(did).plain).to.equal(plain);
      if (plain) await expect(register(plain)).to.emit(registry, "AgentRegistered");
    });
  }

  it("takes a DID of 2,048 bytes and no more", async () => {
    await expect(register("did:key:".padEnd(2048, "z"))).to.emit(registry, "AgentRegistered");
    await refused(register("did:key:".padEnd(2049, "z")), "DidTooLong", 2049, 2048);
  });

  it("has one agent for an address in any case, and two for keys that differ in case", async () => {
    await register(walletDid(owner));
    await refused(register(`did:ethr:${owner.address}`), "NonCanonicalDid");
    await register("did:key:zAbc");
    await register("did:key:zabc", other);
    expect((await registry.getAgentHolding("did:key:zAbc")).holder).to.equal(owner);
    expect((await registry.getAgentHolding("did:key:zabc")).holder).to.equal(other);
  });

  for (const prefix of ["did:ethr:", "did:ethr:0x89:", "did:ethr:sepolia:", "did:pkh:eip155:1:"]) {
    it(`proves ${prefix}<address> by its wallet and refuses anyone else`, async () => {
      const did = prefix + owner.address.toLowerCase();
      await refused(register(did, other), "DidProofRequired", did, owner);
      await refused(as(other).registerAgent(AGENT, did, []), "DidProofRequired", did, owner);
      await as(owner).registerAgent(did, did, []);
      expect((await registry.getAgentHolding(did)).proof).to.equal(Proof.Wallet);
      expect((await registry.getOperatorHolding(did)).proof).to.equal(Proof.Wallet);
      await refused(as(other).registerAgent(AGENT, did, []), "DidProofRequired", did, owner);
    });
  }

  it("only claims a DID that holds a public key, or an address under another method", async () => {
    for (const did of [
      `did:ethr:0x02${"ab".repeat(32)}`,
      "did:ethr:0xabc",
      `did:pkh:sui:mainnet:0x${"ab".repeat(32)}`,
      `did:sol:${owner.address.toLowerCase()}`,
    ]) {
      await register(did);
      expect((await registry.getAgentHolding(did)).proof).to.equal(Proof.Claimed);
    }
  });

  describe("capabilities", () => {
    const many = (count) => Array.from({ length: count }, (_, i) => `${i} ~`.padEnd(64, "x"));

    it("holds 32 of 64 bytes, and a shorter list replaces them all", async () => {
      await as(owner).registerAgent(AGENT, operatorOf(owner), many(32));
      expect([...(await registry.getAgent(AGENT)).capabilities]).to.deep.equal(many(32));
      await expect(as(owner).setCapabilities(AGENT, ["b"]))
        .to.emit(registry, "CapabilitiesChanged")
        .withArgs(id(AGENT), ["b"]);
      expect([...(await registry.getAgent(AGENT)).capabilities]).to.deep.equal(["b"]);
    });

    it("refuses a 33rd, and one that is empty, too long or not printable ASCII", async () => {
      await refused(registry.registerAgent(AGENT, operatorOf(owner), many(33)), "TooManyCapabilities", 33, 32);
      await register();
      for (const bad of ["", "x".repeat(65), "a\0b", "\x1f", "\x7f", "é"]) {
        await refused(as(owner).setCapabilities(AGENT, ["fine", bad]), "InvalidCapability", 1);
      }
    });

    it("lets only the controller change them", async () => {
      await register();
      await refused(registry.setCapabilities(AGENT, []), "NotController", AGENT, admin);
    });
  });
});
