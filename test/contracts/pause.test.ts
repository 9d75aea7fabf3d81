import { expect } from "chai";
import { act, activeAgent, AGENT, AUDITOR, listValidators } from "./support/agents.ts";
import {
  as,
  curator,
  ethers,
  guardian,
  other,
  owner,
  refused,
  registry,
  reporter,
  resetChain,
  State,
} from "./support/chain.ts";

// These belong to the guardian, the curator or the admin, or write to no agent themselves.
const OPEN_IN_A_PAUSE = [
  ...["unpause", "addValidator", "removeValidator", "setAgentProven", "setOperatorProven"],
  ...["reclaimAgentDid", "reclaimOperatorDid", "grantRole", "revokeRole", "renounceRole", "upgradeToAndCall"],
  ...["initialize", "multicall", "cancelNonce", "pause"],
];

function blank(param) {
  if (param.isArray()) return [];
  if (param.isTuple()) return param.components.map(blank);
  return { string: AGENT, bool: false, address: owner, bytes: "0x", bytes32: ethers.ZeroHash }[param.type] ?? 0;
}

describe("the pause", () => {
  beforeEach(async () => {
    await resetChain();
    await activeAgent();
    await expect(as(guardian).pause()).to.emit(registry, "Paused").withArgs(guardian);
  });

  // The functions come from the ABI, so that a new one is covered unless it is listed above.
  for (const { name, inputs } of registry.interface.fragments.filter(
    (fragment) => fragment.type === "function" && !fragment.constant && !OPEN_IN_A_PAUSE.includes(fragment.name),
  )) {
    it(`stops ${name}`, () => refused(as(reporter)[name](...inputs.map(blank)), "EnforcedPause"));
  }

  it("leaves the views, the guardian and the curator working", async () => {
    expect([await registry.paused(), await registry.isTrusted(AGENT, 20, 0)]).to.deep.equal([true, true]);
    await listValidators();
    await as(curator).removeValidator(AUDITOR);
    await as(guardian).setAgentState(AGENT, State.Suspended);
    await expect(as(guardian).decommissionAgent(AGENT)).to.emit(registry, "AgentDecommissioned");
    await expect(as(curator).reclaimAgentDid(AGENT, other)).to.emit(registry, "AgentDidReclaimed");
  });

  it("begins once and ends once", async () => {
    await refused(as(guardian).pause(), "EnforcedPause");
    await expect(as(guardian).unpause()).to.emit(registry, "Unpaused").withArgs(guardian);
    await refused(as(guardian).unpause(), "ExpectedPause");
    await expect(act(1)).to.emit(registry, "ActionsRecorded");
  });
});
