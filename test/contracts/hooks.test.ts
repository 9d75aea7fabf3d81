import { expect } from "chai";
import { activeAgent, AGENT, attestFor, AUDITOR, listValidators, PEER, scoreOf } from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  eventsOf,
  id,
  Kind,
  now,
  owner,
  refused,
  registry,
  resetChain,
  State,
} from "./support/chain.ts";

const HOOK = "did:web:hook.example";
const Mode = { Answer: 0, Revert: 1, BurnGas: 2, Call: 3, CallAndSwallow: 4 };
const coder = ethers.AbiCoder.defaultAbiCoder();
const answer = (valid, score) => coder.encode(["uint256", "uint256"], [valid, score]);
const script = ({ mode = Mode.Answer, output = answer(1, 12), padding = 0, input = "0x" } = {}) =>
  coder.encode(["uint8", "bytes", "uint256", "bytes"], [mode, output, padding, input]);
const callOf = (name, ...args) => registry.interface.encodeFunctionData(name, args);

describe("hook validators", () => {
  let hook;
  const run = (options?, account = owner) =>
    as(account).requestValidation(AGENT, HOOK, script(options), { gasLimit: 5_000_000 });

  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
    hook = await ethers.deployContract("ScriptedHook");
    await registry.addValidator(HOOK, "Hook", 0, hook, true);
  });

  it("turn a valid answer into an attestation, with the request as consent and evidence", async () => {
    await attestFor(DAY, AUDITOR, 3);
    const [added] = await eventsOf(run());
    expect(added).to.deep.equal([
      "AttestationAdded",
      id(AGENT),
      id(HOOK),
      Kind.Audit,
      12,
      (await now()) + 365 * DAY,
      ethers.keccak256(script()),
      HOOK,
    ]);
    expect(await scoreOf()).to.equal(32);
    expect(await hook.gasReceived()).to.be.within(499_000, 500_000);
  });

  it("run only at the controller's request, and only if listed as hooks", async () => {
    await refused(run({}, admin), "NotController", AGENT, admin);
    await refused(as(owner).requestValidation(AGENT, AUDITOR, "0x"), "NotAHook", AUDITOR);
    await refused(as(owner).requestValidation(AGENT, PEER, "0x"), "UnknownValidator", PEER);
  });

  const ownAttestation = callOf("addAttestation", AGENT, HOOK, 15);
  for (const [what, options, ...error] of [
    ["says no", { output: answer(0, 12) }, "HookRefused"],
    ["scores above its range", { output: answer(1, 16) }, "ScoreOutOfRange", 16, 15],
    ["reverts", { mode: Mode.Revert, output: "0xbeef" }, "HookReverted", "0xbeef"],
    [
      "reverts at length",
      { mode: Mode.Revert, output: `0x${"ab".repeat(900)}` },
      "HookReverted",
      `0x${"ab".repeat(256)}`,
    ],
    ["burns its gas", { mode: Mode.BurnGas }, "HookReverted", "0x"],
    ["returns nothing", { output: "0x" }, "HookAnswerMalformed"],
    ["returns a byte too little", { output: answer(1, 0).slice(0, -2) }, "HookAnswerMalformed"],
    ["returns a byte too much", { padding: 1 }, "HookAnswerMalformed"],
    ["returns 300 kB", { padding: 300_000 }, "HookAnswerMalformed"],
    ["returns 2 for a boolean", { output: answer(2, 12) }, "HookAnswerMalformed"],
    ["returns a score that overflows a byte", { output: answer(1, 256 + 12) }, "HookAnswerMalformed"],
    ["re-enters to attest", { mode: Mode.Call, input: ownAttestation }, "HookReentered"],
    ["re-enters and ignores the outcome", { mode: Mode.CallAndSwallow, input: ownAttestation }, "HookReentered"],
    ["re-enters by multicall", { mode: Mode.Call, input: callOf("multicall", [ownAttestation]) }, "HookReentered"],
    ["re-enters to register", { mode: Mode.Call, input: callOf("registerAgent", PEER, PEER, []) }, "HookReentered"],
  ]) {
    it(`change nothing if one ${what}`, async () => {
      await refused(run(options), ...error);
      expect([await scoreOf(), await hook.runs()]).to.deep.equal([20, 0n]);
    });
  }

  it("cannot re-enter as guardian or curator either", async () => {
    for (const role of ["GUARDIAN_ROLE", "CURATOR_ROLE"]) await registry.grantRole(id(role), hook);
    for (const input of [
      callOf("setAgentState", AGENT, State.Suspended),
      callOf("removeValidator", HOOK),
      callOf("pause"),
    ]) {
      await refused(run({ mode: Mode.CallAndSwallow, input }), "HookReentered");
    }
  });

  it("gain nothing by swallowing a refused write, and may read", async () => {
    await run({ mode: Mode.CallAndSwallow, input: callOf("updateTrustScore", AGENT, 50, "") });
    expect(await scoreOf()).to.equal(32);
    await run({ mode: Mode.Call, input: callOf("getAgent", AGENT), output: answer(1, 2) });
    expect(await scoreOf()).to.equal(22);
  });

  it("can run twice in one transaction", async () => {
    await as(owner).multicall(
      [3, 7].map((score) => callOf("requestValidation", AGENT, HOOK, script({ output: answer(1, score) }))),
    );
    expect([await scoreOf(), await hook.runs()]).to.deep.equal([27, 2n]);
  });
});
