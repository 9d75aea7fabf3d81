// What is put on a released registry, and the calls that bring all of it to light again.
import { id, ZeroAddress, ZeroHash } from "ethers";

export const DAY = 86_400;
const [ACTIVE, SUSPENDED] = [1, 2];
const did = (name) => `did:web:${name}.example`;
const VALIDATORS = ["auditor", "platform", "regulator", "rater"];
const AGENTS = [
  ...["registered", "junior", "senior", "principal", "suspended", "probation", "decommissioned"],
  ...["offered", "revoked", "doubted", "reclaimed", "peer", "signed"],
];
const PROMOTE = { Promote: ["string agentDid", "uint8 level", "uint256 nonce", "uint256 deadline"].map(field) };
const NONCE_KEY = 7n;

function field(text) {
  const [type, name] = text.split(" ");
  return { type, name };
}

export function chainHistory(registry, signers) {
  const [admin, relayer, owner, other, heir, validator, rival, reporter] = signers;
  const walletDid = `did:ethr:${owner.address.toLowerCase()}`;
  const as = (account) => registry.connect(account);
  const attestation = (agent, by, score, expiresAt = 0) => [did(agent), did(by), score, expiresAt, id("evidence")];

  async function promotion(level, nonce) {
    const { name, version, chainId, verifyingContract } = await registry.eip712Domain();
    const fields = { agentDid: did("signed"), level, nonce, deadline: 2 ** 40 };
    const signature = await owner.signTypedData({ name, version, chainId, verifyingContract }, PROMOTE, fields);
    return [did("signed"), level, [owner.address, nonce, fields.deadline, signature]];
  }
  let usedPromotion, unusedPromotion;

  async function write(now: number, hook: string) {
    await registry.grantRole(id("REPORTER_ROLE"), reporter);
    await registry.revokeRole(id("CURATOR_ROLE"), relayer);
    for (const [type, name] of VALIDATORS.entries())
      await registry.addValidator(did(name), name, type, validator, false);
    await registry.addValidator(did("rival"), "rival", 0, rival, false);
    await registry.addValidator(did("hook"), "hook", 0, hook, true);
    await registry.addValidator(did("struck"), "struck", 2, rival, false);
    await registry.addValidator(did("struck-rater"), "struck-rater", 3, rival, false);

    for (const name of AGENTS) {
      const [account, operator] = name === "peer" ? [other, "others"] : [owner, "operator"];
      await as(account).registerAgent(did(name), did(operator), ["search", name.repeat(4)]);
      if (name !== "registered") await as(account).setAgentState(did(name), ACTIVE);
    }
    await as(owner).registerAgent(walletDid, walletDid, []);
    await registry.setAgentProven(did("junior"), owner, true);
    await registry.setOperatorProven(did("operator"), owner, true);

    const earners = ["junior", "senior", "principal", "probation", "peer", "signed"];
    await registry.recordActions(earners.map((name) => [did(name), 5000, 3]));
    for (const name of earners) await registry.updateTrustScore(did(name), 45, "good work");
    for (const passed of [true, true, false]) await registry.recordVerification(did("junior"), passed);
    await registry.reportComplaint(did("junior"), "slow");
    await registry.reportScopeViolation(did("registered"), "strayed");

    for (const [index, name] of VALIDATORS.entries()) {
      const expiresAt = name === "rater" ? 0 : now + 100 * (index + 1) * DAY;
      await as(validator).attest(attestation("principal", name, 10 - index, expiresAt));
    }
    await as(other).attest(attestation("principal", "peer", 4));
    await as(validator).attest(attestation("offered", "auditor", 6));
    await as(rival).attest(attestation("offered", "struck", 9));
    await as(rival).attest(attestation("offered", "struck-rater", 9));
    await as(validator).attest(attestation("reclaimed", "rater", 9));
    await as(owner).setValidatorConsent(did("offered"), did("rival"), true);
    for (const [index, name] of ["junior", "senior", "principal"].entries())
      await as(owner).promoteAgent(did(name), index + 1);

    usedPromotion = await promotion(1, 0n);
    await registry.promoteAgentBySig(...usedPromotion);
    await as(owner).cancelNonce(NONCE_KEY);
    unusedPromotion = await promotion(2, (NONCE_KEY << 64n) + 1n);

    for (const name of ["suspended", "probation"]) await registry.setAgentState(did(name), SUSPENDED);
    await registry.setAgentState(did("probation"), ACTIVE);
    await as(owner).decommissionAgent(did("decommissioned"));
    await as(owner).proposeController(did("offered"), heir);
    await as(owner).revokeDelegation(did("revoked"));
    await as(reporter).reportDelegation(did("doubted"), false);
    await registry.reclaimAgentDid(did("reclaimed"), heir);
    await registry.reclaimOperatorDid(did("others"), heir);
    for (const name of ["struck", "struck-rater"]) await registry.removeValidator(did(name));
    await registry.pause();
  }

  const roles = [ZeroHash, ...["REPORTER_ROLE", "GUARDIAN_ROLE", "CURATOR_ROLE"].map(id)];
  const views = [
    ...[...AGENTS.map(did), walletDid].flatMap((agent) => [
      ["getAgent", agent],
      ["getAgentHolding", agent],
      ["isTrusted", agent, 0, 0],
    ]),
    ...[did("operator"), did("others"), walletDid].map((operator) => ["getOperatorHolding", operator]),
    ...[...VALIDATORS, "rival", "hook", "struck", "new"].map((name) => ["getValidator", did(name)]),
    ...roles.flatMap((role) => [admin, relayer, reporter].map(({ address }) => ["hasRole", role, address])),
    ["nonces(address)", owner.address],
    ["nonces(address,uint192)", owner.address, NONCE_KEY],
    ["eip712Domain"],
    ["paused"],
  ];

  /** No view shows consents, votes, offers, probation or counters. Each call gives its refusal, if it should meet one. */
  const probes = () => [
    [admin, "recordAction", [did("junior"), true], "EnforcedPause"],
    [admin, "unpause", []],
    [admin, "initialize", [heir.address, ZeroAddress], "InvalidInitialization"],
    [admin, "promoteAgentBySig", usedPromotion, "InvalidAccountNonce"],
    [admin, "promoteAgentBySig", unusedPromotion],
    [owner, "promoteAgent", [did("probation"), 1], "SuspendedRecently"],
    [rival, "attest", [attestation("principal", "rival", 12)], "ReplacementNeedsConsent"],
    [rival, "attest", [attestation("offered", "rival", 12)]],
    [admin, "pruneAttestation", [did("offered"), did("struck-rater")]],
    [other, "acceptController", [did("offered"), did("heirs")], "NotProposedController"],
    [heir, "acceptController", [did("offered"), did("heirs")]],
    [other, "revokeAttestation", [did("principal"), did("peer")]],
    [validator, "attest", [attestation("principal", "rater", 2)]],
    [reporter, "recordVerification", [did("junior"), true]],
    [owner, "restoreDelegation", [did("revoked")]],
    [reporter, "reportDelegation", [did("doubted"), true]],
    [heir, "registerAgent", [did("reclaimed"), did("others"), ["search", "new"]]],
    [validator, "revokeAttestation", [did("reclaimed"), did("rater")], "NoSuchAttestation"],
    [admin, "addValidator", [did("new"), "new", 1, rival.address, false]],
    [rival, "attest", [attestation("senior", "new", 5)]],
  ];

  return { write, views, probes };
}
