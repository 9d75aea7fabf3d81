import { expect } from "chai";
import { sized } from "../support/slow.ts";
import {
  act,
  activeAgent,
  AGENT,
  attestFor,
  AUDITOR,
  listValidators,
  operatorOf,
  PEER,
  PLATFORM,
  RATER,
  register,
  REGULATOR,
  scoreOf,
} from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  eventsOf,
  id,
  Kind,
  nextBlockAt,
  now,
  other,
  owner,
  refused,
  registry,
  resetChain,
  rival,
  stranger,
  validator,
  wait,
  waitUntil,
} from "./support/chain.ts";

const RIVAL = "did:web:rival.example";

describe("attestations by validators", () => {
  const attest = (did, score, account = validator) => as(account).addAttestation(AGENT, did, score);
  const attestUntil = (did, expiresAt) => as(validator).attest([AGENT, did, 10, expiresAt, ethers.ZeroHash]);

  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
  });

  for (const [did, kind, max, best, worst] of [
    [AUDITOR, Kind.Audit, 15, 35, 20],
    [PLATFORM, Kind.Capability, 10, 30, 20],
    [REGULATOR, Kind.Compliance, 10, 30, 20],
    [RATER, Kind.Rating, 10, 25, 15],
  ]) {
    describe(`from ${did}`, () => {
      it(`run to ${max}, with the type's default life`, async () => {
        await refused(attest(did, max + 1), "ScoreOutOfRange", max + 1, max);
        const [added] = await eventsOf(attest(did, max));
        const expiresAt = kind === Kind.Rating ? 0 : (await now()) + 365 * DAY;
        expect(added).to.deep.equal([
          "AttestationAdded",
          id(AGENT),
          id(did),
          kind,
          max,
          expiresAt,
          ethers.ZeroHash,
          did,
        ]);
        expect(await scoreOf()).to.equal(best);
      });

      it("count a 0 after full marks once, and leave both in the log", async () => {
        await attest(did, max);
        await attest(did, 0);
        expect(await scoreOf()).to.equal(worst);
        const history = await registry.queryFilter(registry.filters.AttestationAdded(id(AGENT)));
        expect(history.map(({ args }) => Number(args.score))).to.deep.equal([max, 0]);
      });

      it("are given and revoked by the validator's address alone", async () => {
        await attest(did, max);
        for (const account of [admin, owner, stranger]) {
          await refused(attest(did, 1, account), "NotAttester", did, account);
          await refused(as(account).revokeAttestation(AGENT, did), "NotAttester", did, account);
        }
        await expect(as(validator).revokeAttestation(AGENT, did))
          .to.emit(registry, "AttestationRevoked")
          .withArgs(id(AGENT), id(did), kind);
        expect(await scoreOf()).to.equal(20);
        await refused(as(validator).revokeAttestation(AGENT, did), "NoSuchAttestation", AGENT, did);
      });

      it("cannot go to an agent that the validator controls", async () => {
        await register(PEER, validator);
        await refused(as(validator).addAttestation(PEER, did, 1), "SelfAttestation", PEER);
      });
    });
  }

  it("add up to 25 at most, after a bad rating is taken off", async () => {
    for (const did of [AUDITOR, PLATFORM, REGULATOR]) await attest(did, 10);
    await attest(RATER, 0);
    expect(await scoreOf()).to.equal(45);
    await attest(REGULATOR, 9);
    expect(await scoreOf()).to.equal(44);
  });

  it("sum ratings to between -5 and 5", async () => {
    await registry.addValidator(RIVAL, "Rival", 3, rival, false);
    for (const [first, second, score] of [
      [10, 10, 25],
      [0, 0, 15],
      [10, 2, 22],
    ]) {
      await attest(RATER, first);
      await attest(RIVAL, second, rival);
      expect(await scoreOf()).to.equal(score);
    }
  });

  describe("expiry", () => {
    it("ends the points at its second, with no transaction", async () => {
      const expiry = await attestFor(DAY, AUDITOR, 15);
      await waitUntil(expiry - 1);
      expect([await scoreOf(), await registry.isTrusted(AGENT, 35, 0)]).to.deep.equal([35, true]);
      await waitUntil(expiry);
      expect([await scoreOf(), await registry.isTrusted(AGENT, 21, 0)]).to.deep.equal([20, false]);
    });

    it("lies between the next second and 3,650 days ahead", async () => {
      let time = (await now()) + 100;
      const tooLate = 3650 * DAY + 1;
      for (const expiry of [() => time, () => time + tooLate, () => 2 ** 40 + time + DAY, () => 2n ** 64n - 1n]) {
        await nextBlockAt(++time);
        await refused(attestUntil(AUDITOR, expiry()), "ExpiryOutOfRange", expiry(), time + 1, time + 3650 * DAY);
      }
      await nextBlockAt(++time);
      await expect(attestUntil(AUDITOR, time + 3650 * DAY)).to.emit(registry, "AttestationAdded");
    });

    it("does not apply to ratings", async () => {
      await refused(attestUntil(RATER, (await now()) + DAY), "ExpiryOutOfRange");
      await attest(RATER, 10);
      await wait(4000 * DAY);
      expect(await scoreOf()).to.equal(35);
    });
  });

  describe("replacing another validator's", () => {
    const consent = (given, account = owner) => as(account).setValidatorConsent(AGENT, RIVAL, given);
    const needsConsent = (call) => refused(call, "ReplacementNeedsConsent", AGENT, Kind.Audit);

    beforeEach(async () => {
      await registry.addValidator(RIVAL, "Rival", 0, rival, false);
      await attestFor(10 * DAY, AUDITOR, 15);
    });

    it("needs the controller's consent, which works once", async () => {
      await needsConsent(attest(RIVAL, 3, rival));
      await refused(consent(true, rival), "NotController", AGENT, rival);
      await consent(true);
      await attest(RIVAL, 3, rival);
      expect(await scoreOf()).to.equal(23);
      await refused(as(validator).revokeAttestation(AGENT, AUDITOR), "NoSuchAttestation");
      await as(owner).setValidatorConsent(AGENT, AUDITOR, true);
      await attest(AUDITOR, 15);
      await needsConsent(attest(RIVAL, 3, rival));
    });

    it("is refused after the consent is withdrawn, or the agent changes hands", async () => {
      await consent(true);
      await consent(false);
      await needsConsent(attest(RIVAL, 3, rival));
      await consent(true);
      await as(owner).proposeController(AGENT, other);
      await as(other).acceptController(AGENT, operatorOf(other));
      await needsConsent(attest(RIVAL, 3, rival));
    });

    it("brings nothing older back when the replacement ends", async () => {
      await consent(true);
      await attest(RIVAL, 3, rival);
      await as(rival).revokeAttestation(AGENT, RIVAL);
      expect(await scoreOf()).to.equal(20);
    });

    it("needs no consent once the other has expired", async () => {
      await wait(10 * DAY);
      await attest(RIVAL, 3, rival);
      expect(await scoreOf()).to.equal(23);
    });
  });

  const batches = sized(2, 27);
  it(`cost reads and writes no more gas at ${1 + 37 * batches} than at one`, async () => {
    const gasOf = async (name, ...args) => {
      const data = registry.interface.encodeFunctionData(name, [AGENT, ...args]);
      return (await (await admin.sendTransaction({ to: registry, data })).wait()).gasUsed;
    };
    const costs = async () => [
      await gasOf("getAgent"),
      await gasOf("isTrusted", 1, 0),
      await gasOf("recordAction", true),
    ];
    await act(100);
    await attest(RATER, 10);
    const atOne = await costs();

    const encode = (name, ...args) => registry.interface.encodeFunctionData(name, args);
    for (let batch = 0; batch < batches; batch++) {
      const dids = Array.from({ length: 37 }, (_, i) => `did:web:${batch}-${i}`);
      await registry.multicall(
        dids.flatMap((did) => [
          encode("addValidator", did, "r", 3, admin.address, false),
          encode("addAttestation", AGENT, did, 10),
        ]),
      );
    }
    expect(await registry.queryFilter("AttestationAdded")).to.have.length(1 + 37 * batches);
    for (const [i, gas] of (await costs()).entries()) expect(gas).to.be.at.most(atOne[i]);
  });
});
