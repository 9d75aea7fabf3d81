import { expect } from "chai";
import { signAttestation, signRevocation } from "../../../../sdk/src/index.ts";
import {
  agentPath,
  chainTime,
  DAY,
  heldAgent,
  newValidator,
  newWallet,
  profile,
  setScore,
  walletAgent,
} from "../../../support/chain.ts";
import { admin, allPages, answered, anyone, newAccount, newDid, refused } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

const VALIDATORS = "/v1/trust-registry/validators";

describe("validators' routes", () => {
  useStack();
  let account, did;
  before(async () => (account = await newAccount()));
  beforeEach(async () => (did = await heldAgent(account)));

  async function attest(signer, fields) {
    const call = { validatorDid: signer.did, ...fields };
    const authorization = await signAttestation(signer, { registry: stack.registry, agentDid: did, ...call });
    return account.post(agentPath(did, "/attestations"), { ...call, authorization });
  }

  it("list and remove a validator, for the admin alone", async () => {
    const wallet = await newWallet();
    const fields = { validatorDid: newDid(), name: "Acme", type: "REGULATOR", address: wallet.address.toLowerCase() };
    await refused(account.post(VALIDATORS, fields), 403, "admin_required");
    const { validator } = await answered(admin.post(VALIDATORS, fields), 201);
    expect(validator).to.include({ name: "Acme", type: "regulator", address: wallet.address, contractAddress: null });
    expect(await allPages(anyone, VALIDATORS, "validators", 7)).to.deep.include(validator);
    await refused(admin.post(VALIDATORS, fields), 409, "validator_already_listed");

    await answered(attest({ ...wallet, did: fields.validatorDid }, { score: 10 }), 201);
    await refused(account.delete(`${VALIDATORS}/${fields.validatorDid}`), 403, "admin_required");
    await answered(admin.delete(`${VALIDATORS}/${fields.validatorDid}`));
    expect(await profile(did)).to.deep.include({ trustScore: 20, attestations: [] });
    await refused(admin.delete(`${VALIDATORS}/${fields.validatorDid}`), 404, "validator_not_found");
  });

  it("want one address that can be a validator", async () => {
    const { address } = await newWallet();
    const add = (more) => admin.post(VALIDATORS, { validatorDid: newDid(), name: "Acme", type: "platform", ...more });
    await refused(add({}), 400, "invalid_request", "either address");
    await refused(add({ address, contractAddress: address }), 400, "invalid_request", "either address");
    await refused(add({ address: stack.relayer.replace("C", "c") }), 400, "invalid_request", "checksum");
    await refused(add({ contractAddress: address }), 400, "invalid_validator_address");
  });

  it("relay an attestation with its expiry and evidence, and its revocation", async () => {
    const auditor = await newValidator("safety-auditor");
    const [expiresAt, evidenceHash] = [new Date(((await chainTime()) + 10 * DAY) * 1000), `0x${"ab".repeat(32)}`];
    const { agent } = await answered(attest(auditor, { score: 15, expiresAt, evidenceHash }), 201);
    expect(agent.attestations[0]).to.include({ score: 15, expiresAt: expiresAt.toISOString(), evidenceHash });

    const revoke = async () => {
      const authorization = await signRevocation(auditor, {
        registry: stack.registry,
        agentDid: did,
        validatorDid: auditor.did,
      });
      return account.post(agentPath(did, "/attestations/revoke"), { validatorDid: auditor.did, authorization });
    };
    expect((await answered(revoke())).agent.trustScore).to.equal(20);
    await refused(revoke(), 404, "attestation_not_found");
  });

  it("say why the contract would refuse an attestation", async () => {
    const [platform, rater] = [await newValidator("platform"), await newValidator("rating-provider")];
    await refused(attest(platform, { score: 11 }), 400, "score_out_of_range", "0 to 10");
    await refused(
      attest(platform, { score: 1, expiresAt: new Date("9999-12-31T23:59:59Z") }),
      400,
      "expiry_out_of_range",
      "Must be from",
    );
    await refused(
      attest(rater, { score: 1, expiresAt: new Date("2999-01-01T00:00:00Z") }),
      400,
      "expiry_out_of_range",
      "do not expire",
    );
    await refused(attest(rater, { score: 1, validatorDid: platform.did }), 403, "not_attester");
    await refused(attest(rater, { score: 1, validatorDid: newDid() }), 404, "validator_not_found");
  });

  it("replace another validator's attestation only with the operator's consent", async () => {
    const [first, second] = [await newValidator("platform"), await newValidator("platform")];
    await answered(attest(first, { score: 10 }), 201);
    await refused(attest(second, { score: 2 }), 409, "consent_required");
    await answered(account.post(agentPath(did, "/consents"), { validatorDid: second.did }));
    expect((await answered(attest(second, { score: 2 }), 201)).agent.trustScore).to.equal(22);
  });

  it("relay a peer review from an agent above 80", async () => {
    const wallet = await newWallet();
    const reviewer = { ...wallet, did: await walletAgent(wallet) };
    await refused(attest(reviewer, { score: 5 }), 403, "reviewer_not_eligible");
    await setScore(reviewer.did, 81);
    expect((await answered(attest(reviewer, { score: 5 }), 201)).agent.attestations[0]).to.include({
      type: "peer-review",
      expiresAt: null,
    });
  });
});
