import { expect } from "chai";
import { artifacts } from "hardhat";
import { agentTrustRegistryAbi, agentValidatorAbi, auditReportValidatorAbi } from "../../sdk/src/index.ts";

const withoutInternalTypes = (abi) =>
  JSON.parse(JSON.stringify(abi, (key, value) => (key === "internalType" ? undefined : value)));

describe("the SDK's ABIs", () => {
  for (const [name, abi] of Object.entries({
    AgentTrustRegistry: agentTrustRegistryAbi,
    IAgentValidator: agentValidatorAbi,
    AuditReportValidator: auditReportValidatorAbi,
  })) {
    it(`match the compiled ${name}`, async () => {
      expect(abi).to.deep.equal(withoutInternalTypes((await artifacts.readArtifact(name)).abi));
    });
  }

  it("hold every event and error of the linked libraries", async () => {
    for (const name of ["Attestations", "Conduct", "Names", "Validators"]) {
      const { abi } = await artifacts.readArtifact(name);
      const entries = withoutInternalTypes(abi).filter(({ type }) => type !== "function");
      expect(entries).to.have.length.above(0);
      expect(agentTrustRegistryAbi).to.include.deep.members(entries);
    }
  });
});
