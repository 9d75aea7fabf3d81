import { expect } from "chai";
import { authorize } from "./support/signing.ts";
import {
  activeAgent,
  AGENT,
  attestFor,
  AUDITOR,
  listValidators,
  operatorOf,
  PEER,
  PLATFORM,
  raise,
  walletDid,
} from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  id,
  Level,
  nextBlockAt,
  now,
  other,
  owner,
  refused,
  registry,
  resetChain,
  stranger,
  validator,
} from "./support/chain.ts";

const registration = (fields = {}) => ({
  agentDid: PEER,
  operatorDid: operatorOf(owner),
  capabilities: ["a", "b"],
  controller: owner.address,
  activate: true,
  ...fields,
});
const relay = as(stranger);

const FORMS = {
  Register: {
    signer: owner,
    fields: registration(),
    altered: [
      { agentDid: `${PEER}2` },
      { operatorDid: PEER },
      { capabilities: ["ab"] },
      { controller: stranger.address },
      { activate: false },
    ],
    send: (fields, signed) => relay.registerAgentBySig(fields, [signed]),
    event: "AgentRegistered",
    wrongSigner: "ControllerConsentRequired",
  },
  Promote: {
    signer: owner,
    fields: { agentDid: AGENT, level: Level.Junior },
    altered: [{ agentDid: PEER }, { level: Level.Senior }],
    send: ({ agentDid, level }, signed) => relay.promoteAgentBySig(agentDid, level, signed),
    event: "AgentPromoted",
    wrongSigner: "NotController",
  },
  Attest: {
    signer: validator,
    fields: { agentDid: AGENT, validatorDid: AUDITOR, score: 9, expiresAt: 0, evidenceHash: id("report") },
    altered: [
      { agentDid: PEER },
      { validatorDid: PLATFORM },
      { score: 10 },
      { expiresAt: 1 },
      { evidenceHash: id("") },
    ],
    send: (fields, signed) => relay.attestBySig(fields, signed),
    event: "AttestationAdded",
    wrongSigner: "NotAttester",
  },
  Revoke: {
    signer: validator,
    fields: { agentDid: AGENT, validatorDid: AUDITOR },
    altered: [{ agentDid: PEER }, { validatorDid: PLATFORM }],
    send: ({ agentDid, validatorDid }, signed) => relay.revokeAttestationBySig(agentDid, validatorDid, signed),
    event: "AttestationRevoked",
    wrongSigner: "NotAttester",
  },
};

describe("signed calls", () => {
  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
    await attestFor(DAY, AUDITOR, 5);
    await raise(Level.Intern, 85);
  });

  for (const [type, { signer, fields, altered, send, event, wrongSigner }] of Object.entries(FORMS)) {
    describe(type, () => {
      const sign = (overrides?, account = signer) => authorize(account, type, fields, overrides);

      it("works once, with another account paying", async () => {
        const signed = await sign();
        await expect(send(fields, signed)).to.emit(registry, event);
        await refused(send(fields, signed), "InvalidAccountNonce", signer, await registry["nonces(address)"](signer));
      });

      it("works at its deadline and not after", async () => {
        const deadline = (await now()) + 100;
        await nextBlockAt(deadline);
        await expect(send(fields, await sign({ deadline }))).to.emit(registry, event);
        await refused(send(fields, await sign({ deadline })), "SignatureExpired", deadline);
      });

      it("binds every field, the chain and the contract", async () => {
        const signed = await sign();
        for (const change of altered) await refused(send({ ...fields, ...change }, signed), "InvalidSignature", signer);
        for (const change of [{ nonce: 1n << 64n }, { deadline: signed.deadline + 1 }, { signature: "0x" }]) {
          await refused(send(fields, { ...signed, ...change }), "InvalidSignature", signer);
        }
        for (const domain of [{ chainId: 1 }, { verifyingContract: other.address }, { version: "2" }]) {
          await refused(send(fields, await sign({ domain })), "InvalidSignature", signer);
        }
      });

      it("needs the right signer, whatever roles another has", async () => {
        await refused(send(fields, await sign({}, admin)), wrongSigner);
        await refused(send(fields, await sign({ signer: signer.address }, admin)), "InvalidSignature", signer);
        await refused(
          send(fields, { ...(await sign()), signer: ethers.ZeroAddress, signature: "0x" }),
          "InvalidSignature",
        );
      });
    });
  }

  describe("that were held back", () => {
    const readNonce = (account, key) => registry["nonces(address,uint192)"](account, key);
    const sign = async (type, key = 0, fields = FORMS[type].fields) =>
      authorize(FORMS[type].signer, type, fields, { nonce: await readNonce(FORMS[type].signer, key) });
    const send = (type, signed) => FORMS[type].send(FORMS[type].fields, signed);
    const reclaimAgent = async () => {
      await registry.reclaimAgentDid(AGENT, owner);
      await activeAgent();
      await attestFor(DAY, AUDITOR, 5);
      await raise(Level.Intern, 85);
    };
    const attesterCauses = {
      "its validator revokes": () =>
        as(validator)
          .revokeAttestation(AGENT, AUDITOR)
          .then(() => attestFor(DAY, AUDITOR, 5)),
      "its validator revokes under another key": async () => {
        await send("Revoke", await sign("Revoke", 9));
        await attestFor(DAY, AUDITOR, 5);
      },
      "its validator attests anew": () => attestFor(DAY, AUDITOR, 6),
      "its validator signs a lower score": async () => {
        const lower = { ...FORMS.Attest.fields, score: 1 };
        await FORMS.Attest.send(lower, await sign("Attest", 9, lower));
      },
      "its validator is removed and listed again": async () => {
        await registry.removeValidator(AUDITOR);
        await registry.addValidator(AUDITOR, "Again", 0, validator, false);
        await attestFor(DAY, AUDITOR, 5);
      },
      "the agent's DID is reclaimed": reclaimAgent,
    };
    for (const [type, causes] of Object.entries({
      Attest: attesterCauses,
      Revoke: attesterCauses,
      Promote: { "the agent's DID is reclaimed": reclaimAgent },
      Register: {
        "the agent's DID is reclaimed": () =>
          activeAgent(PEER).then(() => registry.reclaimAgentDid(PEER, ethers.ZeroAddress)),
        "the operator's DID is reclaimed": () => registry.reclaimOperatorDid(operatorOf(owner), ethers.ZeroAddress),
      },
    })) {
      for (const [what, cause] of Object.entries(causes)) {
        it(`void ${type} under every key once ${what}, and a new one works`, async () => {
          const heldBack = { 0: await sign(type), 7: await sign(type, 7) };
          await cause();
          const { signer, event } = FORMS[type];
          for (const [key, signed] of Object.entries(heldBack))
            await refused(send(type, signed), "InvalidAccountNonce", signer, await readNonce(signer, key));
          await expect(send(type, await sign(type))).to.emit(registry, event);
        });
      }
    }

    it("void a review once its reviewer's DID is reclaimed", async () => {
      const fields = { ...FORMS.Attest.fields, validatorDid: PEER, score: 5 };
      await activeAgent(PEER, other);
      const signed = await authorize(other, "Attest", fields);
      await registry.reclaimAgentDid(PEER, other);
      await activeAgent(PEER, other);
      await registry.updateTrustScore(PEER, 70, "");
      await refused(relay.attestBySig(fields, signed), "InvalidAccountNonce");
      await expect(relay.attestBySig(fields, await authorize(other, "Attest", fields))).to.emit(
        registry,
        "AttestationAdded",
      );
    });

    it("outlast what happens to other agents and attestations", async () => {
      const signed = await sign("Attest");
      await activeAgent(PEER);
      await as(validator).addAttestation(PEER, AUDITOR, 5);
      await as(validator).revokeAttestation(PEER, AUDITOR);
      await registry.reclaimAgentDid(PEER, other);
      await registry.removeValidator(PLATFORM);
      await expect(send("Attest", signed)).to.emit(registry, "AttestationAdded");
    });

    it("outlast a revocation that was signed to go before them", async () => {
      const first = await readNonce(validator, 0);
      for (const [count, type] of ["Revoke", "Attest", "Revoke", "Attest"].entries()) {
        const [{ fields, event }, nonce] = [FORMS[type], first + BigInt(count)];
        await expect(send(type, await authorize(validator, type, fields, { nonce }))).to.emit(registry, event);
      }
    });

    it("cannot be dated ahead", async () => {
      const nonce = await readNonce(validator, 0);
      const signed = await authorize(validator, "Attest", FORMS.Attest.fields, { nonce: nonce + (1n << 32n) });
      await refused(send("Attest", signed), "InvalidAccountNonce", validator, nonce);
    });
  });

  describe("nonces", () => {
    const { fields, send } = FORMS.Attest;
    let epoch;
    beforeEach(async () => (epoch = await registry["nonces(address)"](validator)));
    const sign = (key, count) =>
      authorize(validator, "Attest", fields, { nonce: (BigInt(key) << 64n) + epoch + BigInt(count) });

    it("are in order under one key and free across keys", async () => {
      await refused(send(fields, await sign(7, 1)), "InvalidAccountNonce");
      for (const [key, count] of [
        [9, 0],
        [7, 0],
        [7, 1],
        [0, 0],
      ])
        await send(fields, await sign(key, count));
      expect(await registry["nonces(address,uint192)"](validator, 7)).to.equal((7n << 64n) + epoch + 2n);
    });

    it("can be cancelled by their signer alone", async () => {
      for (const key of [0, 7]) {
        await as(stranger).cancelNonce(key);
        await as(validator).cancelNonce(key);
        await refused(send(fields, await sign(key, 0)), "InvalidAccountNonce");
        await expect(send(fields, await sign(key, 1))).to.emit(registry, "AttestationAdded");
      }
    });
  });

  it("registers for the signer, not the payer, and activates on request", async () => {
    await relay.registerAgentBySig(registration(), [await authorize(owner, "Register", registration())]);
    expect((await registry.getAgentHolding(PEER)).holder).to.equal(owner);
    expect(await registry.isTrusted(PEER, 20, 0)).to.equal(true);
  });

  it("needs a signature from each wallet that a DID names", async () => {
    const fields = registration({ agentDid: walletDid(other), operatorDid: walletDid(owner) });
    const signatures = [await authorize(owner, "Register", fields), await authorize(other, "Register", fields)];
    await refused(
      relay.registerAgentBySig(fields, signatures.slice(0, 1)),
      "DidProofRequired",
      walletDid(other),
      other,
    );
    await relay.registerAgentBySig(fields, signatures);
    expect((await registry.getAgentHolding(walletDid(other))).toArray()).to.deep.equal([owner.address, 0n, 2n]);
  });

  it("does not lend the payer's claimed operator DID to a signer", async () => {
    const fields = registration({ controller: other.address });
    await refused(
      as(owner).registerAgentBySig(fields, [await authorize(other, "Register", fields)]),
      "OperatorDidTaken",
    );
  });

  it("takes a contract wallet's word by ERC-1271", async () => {
    const { target: address } = await ethers.deployContract("ContractWallet", [owner]);
    const fields = registration({ agentDid: walletDid({ address }), operatorDid: PEER, controller: address });
    const send = async (account) =>
      relay.registerAgentBySig(fields, [await authorize(account, "Register", fields, { signer: address })]);
    await refused(send(other), "InvalidSignature", address);
    await send(owner);
    expect((await registry.getAgentHolding(fields.agentDid)).toArray()).to.deep.equal([address, 0n, 2n]);
  });
});
