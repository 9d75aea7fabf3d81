import { buildModule } from "@nomicfoundation/ignition-core";

/** The registry's code with its linked libraries. On its own, this is what an upgrade deploys. */
export default buildModule("Implementation", (m) => {
  const libraries = Object.fromEntries(
    ["Attestations", "Conduct", "Names", "Signatures", "Validators"].map((name) => [name, m.library(name)]),
  );
  return { implementation: m.contract("AgentTrustRegistry", [], { libraries }) };
});
