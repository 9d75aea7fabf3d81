import { expect } from "chai";
import { createWalletClient, custom, parseAbi } from "viem";
import { revertOf, signAuditReport, writeRegistry } from "../../sdk/src/index.ts";
import { activeAgent, AGENT, PEER, register, scoreOf } from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  now,
  owner,
  provider,
  refused,
  registry,
  resetChain,
  rival,
  validator,
  wait,
} from "./support/chain.ts";

const HOOK = "did:web:reports.example";
const TYPES = {
  AuditReport: [
    { name: "agentDid", type: "string" },
    { name: "score", type: "uint8" },
    { name: "issuedAt", type: "uint64" },
    { name: "deadline", type: "uint64" },
  ],
};

describe("AuditReportValidator", () => {
  let hook;
  const submit = (data) => as(owner).requestValidation(AGENT, HOOK, data);
  const rejects = (data, error, ...args) =>
    refused(submit(data), "HookReverted", hook.interface.encodeErrorResult(error, args));
  const withdraw = (account = validator) => hook.connect(account).withdraw(AGENT, HOOK);

  async function report(fields = {}, signer = validator) {
    const time = await now();
    const message = { agentDid: AGENT, score: 12, issuedAt: time, deadline: time + DAY, ...fields };
    const domain = { name: "AuditReportValidator", version: "1", chainId: 31337, verifyingContract: hook.target };
    const values = [
      message.score,
      message.issuedAt,
      message.deadline,
      await signer.signTypedData(domain, TYPES, message),
    ];
    return ethers.AbiCoder.defaultAbiCoder().encode(["uint8", "uint64", "uint64", "bytes"], values);
  }

  beforeEach(async () => {
    await resetChain();
    await activeAgent();
    hook = await ethers.deployContract("AuditReportValidator", [registry, validator]);
    await registry.addValidator(HOOK, "Reports", 0, hook, true);
  });

  it("takes a report that the SDK signs, and the SDK names the hook's refusal of a repeat", async () => {
    const walletOf = ({ address }) =>
      createWalletClient({ account: address, transport: custom(provider, { retryCount: 0 }) });
    const data = await signAuditReport(walletOf(validator), { hook: hook.target, agentDid: AGENT, score: 12 });
    const call = { registry: registry.target, functionName: "requestValidation", args: [AGENT, HOOK, data] };
    await writeRegistry(walletOf(owner), call);
    expect(await scoreOf()).to.equal(32);
    const error = await writeRegistry(walletOf(owner), call).catch((thrown) => thrown);
    const revert = revertOf(error, parseAbi(["error Another()"]));
    expect([revert.data.errorName, revert.hook.errorName]).to.deep.equal(["HookReverted", "ReportNotNewer"]);
    expect(revert.message).to.match(/ReportNotNewer\(\d+, \d+\)/);
  });

  it("takes a report once, and then only a newer one", async () => {
    const issuedAt = await now();
    await submit(await report({ issuedAt }));
    expect(await scoreOf()).to.equal(32);
    for (const time of [issuedAt, issuedAt - 1])
      await rejects(await report({ issuedAt: time }), "ReportNotNewer", time, issuedAt);
    await submit(await report({ issuedAt: issuedAt + 1, score: 4 }));
    expect(await scoreOf()).to.equal(24);
  });

  it("answers only the registry", async () => {
    await expect(hook.validateAgent(AGENT, await report()))
      .to.be.revertedWithCustomError(hook, "NotRegistry")
      .withArgs(admin);
  });

  it("refuses a report that is late, from the future, by another signer or about another agent", async () => {
    const time = await now();
    await rejects(await report({ deadline: time }), "ReportExpired", time);
    await rejects(await report({ issuedAt: time + DAY }), "ReportFromTheFuture", time + DAY);
    await rejects(await report({}, rival), "ReportNotSignedByAuditor");
    await rejects(await report({ agentDid: PEER }), "ReportNotSignedByAuditor");
  });

  it("refuses the auditor's own agent", async () => {
    await register(PEER, validator);
    const call = as(validator).requestValidation(PEER, HOOK, await report({ agentDid: PEER }));
    await refused(call, "HookReverted", hook.interface.encodeErrorResult("AuditorControlsAgent", [PEER]));
  });

  it("lets the auditor alone withdraw a standing report", async () => {
    await submit(await report());
    await expect(withdraw(owner)).to.be.revertedWithCustomError(hook, "NotAuditor").withArgs(owner);
    await withdraw();
    expect(await scoreOf()).to.equal(20);
  });

  it("voids a report that was never submitted, even one dated ahead of the chain", async () => {
    const issuedAt = (await now()) + 1800;
    const heldBack = await report({ issuedAt });
    await withdraw();
    await rejects(heldBack, "ReportNotNewer", issuedAt, (await now()) + 3600);
    await wait(3601);
    await expect(submit(await report())).to.emit(hook, "ReportAccepted");
  });

  it("does not pass off a refused revocation as done", async () => {
    await submit(await report());
    await registry.removeValidator(HOOK);
    await refused(withdraw(), "NotAttester");
  });

  it("refuses a report on whoever had the DID before a reclaim", async () => {
    const issuedAt = await now();
    const heldBack = await report({ issuedAt });
    await registry.reclaimAgentDid(AGENT, owner);
    await activeAgent();
    await rejects(heldBack, "ReportOfEarlierHolder", issuedAt);
    await expect(submit(await report())).to.emit(hook, "ReportAccepted");
  });
});
