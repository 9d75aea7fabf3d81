import { expect } from "chai";
import { artifacts } from "hardhat";
import { agentTrustRegistryAbi } from "../../sdk/src/index.ts";

const withoutInternalTypes = (abi) =>
  JSON.parse(JSON.stringify(abi, (key, value) => (key === "internalType" ? undefined : value)));

describe("the SDK's ABI of the registry", () => {
  it("holds every event and error of the linked libraries", async () => {
    for (const name of ["Attestations", "Conduct", "Names", "Signatures", "Validators"]) {
      const { abi } = await artifacts.readArtifact(name);
      const entries = withoutInternalTypes(abi).filter(({ type }) => type !== "function");
      expect(entries).to.have.length.above(0);
      expect(agentTrustRegistryAbi).to.include.deep.members(entries);
    }
  });
});
