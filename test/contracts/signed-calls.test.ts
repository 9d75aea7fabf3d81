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
        await refused(send(fields, signed), "InvalidAccountNonce", signer, 1);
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

  describe("nonces", () => {
    const { fields, send } = FORMS.Attest;
    const sign = (key, count) =>
      authorize(validator, "Attest", fields, { nonce: (BigInt(key) << 64n) + BigInt(count) });

    it("are in order under one key and free across keys", async () => {
      await refused(send(fields, await sign(7, 1)), "InvalidAccountNonce");
      for (const [key, count] of [
        [9, 0],
        [7, 0],
        [7, 1],
        [0, 0],
      ])
        await send(fields, await sign(key, count));
      expect(await registry["nonces(address,uint192)"](validator, 7)).to.equal((7n << 64n) + 2n);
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
