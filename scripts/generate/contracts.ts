import { readArtifact } from "../deploy/artifacts.ts";

const ABIS = {
  agentTrustRegistryAbi: "AgentTrustRegistry",
  agentValidatorAbi: "IAgentValidator",
  auditReportValidatorAbi: "AuditReportValidator",
  verdictGatedPaymentsAbi: "VerdictGatedPayments",
};

export function abiSource(): string {
  const withoutInternalTypes = (key: string, value: unknown): unknown => (key === "internalType" ? undefined : value);
  return Object.entries(ABIS)
    .map(
      ([name, contract]) =>
        `export const ${name} = ${JSON.stringify(readArtifact(contract).abi, withoutInternalTypes)} as const;`,
    )
    .join("\n\n");
}

/** What deploying takes, with the libraries that are linked in. */
export function deployableArtifacts(): string {
  const names = new Set(["AgentTrustRegistry", "ERC1967Proxy", "AuditReportValidator", "VerdictGatedPayments"]);
  const lines: string[] = [];
  for (const name of names) {
    const { contractName, sourceName, abi, bytecode, linkReferences } = readArtifact(name);
    for (const library of Object.values(linkReferences).flatMap(Object.keys)) names.add(library);
    lines.push(
      `${JSON.stringify(name)}: ${JSON.stringify({ contractName, sourceName, abi, bytecode, linkReferences })}`,
    );
  }
  return `{\n${lines.join(",\n")}\n}\n`;
}
