import { buildModule } from "@nomicfoundation/ignition-core";
import implementationModule from "./Implementation.ts";

/** Moves an existing registry to this code. The deploying account must be its admin. */
export default buildModule("Upgrade", (m) => {
  const { implementation } = m.useModule(implementationModule);
  const registry = m.contractAt("AgentTrustRegistry", m.getParameter<string>("registry"));
  m.call(registry, "upgradeToAndCall", [implementation, m.encodeFunctionCall(implementation, "startVersion")]);
  return { registry };
});
