import { expect } from "chai";
import {
  decodeAbiParameters,
  numberToHex,
  parseAbiParameters,
  parseSignature,
  serializeCompactSignature,
  signatureToCompactSignature,
} from "viem";
import { readArtifact } from "../../../scripts/deploy/artifacts.ts";
import {
  signAttestation,
  signAuditReport,
  signPromotion,
  signRegistration,
  signRevocation,
} from "../../../sdk/src/index.ts";
import { claim, pathOf, proofBy } from "../../support/agents.ts";
import { agentPath, heldAgent, newValidator, newWallet, rpc, walletAgent } from "../../support/chain.ts";
import { answered, indexed, newAccount, newDid, refused } from "../../support/http.ts";
import { stack, useStack } from "../../support/stack.ts";

const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
const withV = (signature, vOf) =>
  signature.slice(0, -2) + vOf(parseSignature(signature).yParity).toString(16).padStart(2, "0");

const FORMS = {
  "a v of 0 or 1": (signature) => withV(signature, (parity) => parity),
  "a v with a chain id": (signature) => withV(signature, (parity) => 35 + 2 * 8453 + parity),
  "64 bytes": (signature) => serializeCompactSignature(signatureToCompactSignature(parseSignature(signature))),
  "a high s": (signature) => {
    const { r, s, yParity } = parseSignature(signature);
    return r + numberToHex(CURVE_ORDER - BigInt(s), { size: 32 }).slice(2) + (28 - yParity).toString(16);
  },
  "upper case": (signature) => signature.toUpperCase(),
  "no 0x": (signature) => signature.slice(2),
};

describe("the forms of a wallet's signature", () => {
  useStack();
  let account;
  before(async () => (account = await newAccount()));

  const inForm = (form, signed) => ({ ...signed, signature: form(signed.signature) });
  const signed = async (form, sign, wallet, call) =>
    inForm(form, await sign(wallet, { registry: stack.registry, ...call }));
  async function register(form, signers, agentDid, operatorDid = newDid()) {
    const call = { agentDid, operatorDid, capabilities: [], controller: signers[0].account.address };
    const authorizations = await Promise.all(signers.map((wallet) => signed(form, signRegistration, wallet, call)));
    return account.post("/v1/trust-registry/agents", { ...call, authorizations });
  }
  async function claimIn(form, wallet, agentId) {
    return claim(account, agentId, { proof: inForm(form, await proofBy(wallet, account, agentId)) });
  }

  for (const [name, form] of Object.entries(FORMS))
    it(`claim and register with ${name}, and only for their signer`, async () => {
      const [wallet, operator] = [await newWallet(), await newWallet()];
      const did = `did:ethr:${wallet.address}`;
      const forger = { ...wallet, account: { ...operator.account, address: wallet.address } };
      await refused(claimIn(form, operator, did), 403, "proof_invalid");
      await answered(claimIn(form, wallet, did), 201);
      await refused(register(form, [forger], did), 403, "signature_invalid");
      await answered(register(form, [wallet, operator], did, `did:ethr:${operator.address}`), 201);
    });

  it("attest, revoke and promote", async () => {
    const validator = await newValidator("platform");
    const [own, agentDid] = [await walletAgent(validator), await heldAgent(account)];
    await indexed();
    const relay = async (path, form, sign, call) =>
      account.post(path, { ...call, authorization: await signed(FORMS[form], sign, validator, call) });
    const about = { agentDid, validatorDid: validator.did };
    await answered(
      relay(agentPath(agentDid, "/attestations"), "64 bytes", signAttestation, { ...about, score: 5 }),
      201,
    );
    await answered(relay(agentPath(agentDid, "/attestations/revoke"), "a v of 0 or 1", signRevocation, about));
    // The contract looks at the requirements only once it has taken the signature.
    const promotion = { agentDid: own, targetLevel: "junior" };
    const { unmet } = await answered(relay(pathOf(own, "/promote"), "a high s", signPromotion, promotion), 409);
    expect(unmet).to.not.have.length(0);
  });

  /** A wallet with code, for which `key` signs. */
  const smartWallet = (key, address) => ({ ...key, account: { ...key.account, address } });

  it("are mended for a smart wallet that takes only the plain one", async () => {
    const key = await newWallet();
    const hash = await key.deployContract({ ...readArtifact("ContractWallet"), args: [key.address] });
    const wallet = smartWallet(key, (await key.getTransactionReceipt({ hash })).contractAddress);
    const did = `did:ethr:${wallet.account.address}`;
    await answered(claimIn(FORMS["a v of 0 or 1"], key, did), 201);
    await answered(register(FORMS["a v of 0 or 1"], [wallet], did), 201);
  });

  it("stay as they are for a smart wallet that means something else by them", async () => {
    const wallet = smartWallet(await newWallet(), (await newWallet()).address);
    // Answers ERC-1271's magic value if the signature's 65th byte is below 2, as it is in a Safe's approvals.
    await rpc("hardhat_setCode", wallet.account.address, "0x600260a43560f81c10631626ba7e0260e01b60005260206000f3");
    await refused(register(FORMS["upper case"], [wallet], newDid()), 403, "signature_invalid");
    await answered(register(FORMS["a v of 0 or 1"], [wallet], newDid()), 201);
  });

  it("come out of the SDK plain, for those who call a contract themselves", async () => {
    const wallet = await newWallet();
    const signTypedData = async (data) => FORMS["a v of 0 or 1"](await wallet.account.signTypedData(data));
    const hardware = { ...wallet, account: { ...wallet.account, signTypedData } };
    const call = {
      registry: stack.registry,
      agentDid: newDid(),
      operatorDid: newDid(),
      capabilities: [],
      deadline: 4_102_444_800,
    };
    expect(await signRegistration(hardware, call)).to.deep.equal(await signRegistration(wallet, call));
    const report = await signAuditReport(hardware, { hook: stack.registry, agentDid: newDid(), score: 5 });
    expect(decodeAbiParameters(parseAbiParameters("uint8, uint64, uint64, bytes"), report)[3]).to.match(/1[bc]$/);
  });
});
