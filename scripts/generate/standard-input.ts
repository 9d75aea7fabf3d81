import type { SolcInput } from "@openzeppelin/upgrades-core";
import { buildOf, compiledContract } from "./compiled.ts";
import { importedBy } from "./storage-layout.ts";

/** The compiler's input for the registry, its libraries and its proxy, as Etherscan and Sourcify take it. */
export function standardInput(checkout: string): SolcInput {
  const sources: SolcInput["sources"] = {};
  const [registry, proxy] = [
    compiledContract(checkout, "AgentTrustRegistry"),
    compiledContract(checkout, "ERC1967Proxy"),
  ];
  for (const artifact of [registry, proxy]) {
    const { input, output } = buildOf(checkout, artifact);
    for (const path of importedBy(artifact.inputSourceName ?? artifact.sourceName, output))
      sources[path] = input.sources[path] ?? {};
  }
  const { input } = buildOf(checkout, registry);
  const outputSelection = { "*": { "*": ["abi", "evm.bytecode", "evm.deployedBytecode", "metadata"] } };
  return { ...input, sources, settings: { ...input.settings, outputSelection } };
}
