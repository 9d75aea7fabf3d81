import { buildModule } from "@nomicfoundation/ignition-core";
import { zeroAddress } from "viem";
import implementationModule from "./Implementation.ts";

/** A new registry. The proxy is initialised as it is created, so nobody can get there first. */
export default buildModule("Registry", (m) => {
  const admin = m.getParameter("admin", m.getAccount(0));
  const relayer = m.getParameter("relayer", zeroAddress);
  const { implementation } = m.useModule(implementationModule);

  const initialize = m.encodeFunctionCall(implementation, "initialize", [admin, relayer]);
  const proxy = m.contract("ERC1967Proxy", [implementation, initialize]);
  return { registry: m.contractAt("AgentTrustRegistry", proxy) };
});
