import { expect } from "chai";
import { network } from "hardhat";
import registryModule from "../../ignition/modules/Registry.ts";

describe("a gas estimate made in the second of the agent's last write", () => {
  const [agent, validatorDid] = ["did:web:agent.example", "did:web:validator.example"];
  const calls = [
    ["controller", "setCapabilities", agent, ["pay"]],
    ["controller", "setAgentState", agent, 1],
    ["admin", "addAttestation", agent, validatorDid, 5],
    ["admin", "recordAction", agent, false],
    ["admin", "updateTrustScore", agent, 0, ""],
  ];

  it("still covers the call when it is mined later", async () => {
    const { ethers, ignition, provider } = await network.create({ override: { allowBlocksWithSameTimestamp: true } });
    const [admin, controller] = await ethers.getSigners();
    const { registry } = await ignition.deploy(registryModule);
    await registry.addValidator(validatorDid, "Validator", 3, admin, false);
    const time = (await ethers.provider.getBlock("latest")).timestamp + 1000;
    await provider.send("evm_setNextBlockTimestamp", [time]);
    await registry.connect(controller).registerAgent(agent, "did:web:operator.example", []);

    async function gasAt(when, [caller, name, ...args]) {
      const snapshot = await provider.send("evm_snapshot");
      await provider.send("evm_setNextBlockTimestamp", [when]);
      const { gasUsed } = await (
        await registry.connect({ admin, controller }[caller])[name](...args, { gasLimit: 500_000 })
      ).wait();
      await provider.send("evm_revert", [snapshot]);
      return gasUsed;
    }
    for (const call of calls) expect(await gasAt(time + 12, call), call[1]).to.be.at.most(await gasAt(time, call));
  });
});
