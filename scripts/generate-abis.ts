import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { readArtifact } from "./artifacts.ts";
import { PACKAGE_ROOT } from "./package-root.ts";

const CONTRACTS = {
  agentTrustRegistryAbi: "AgentTrustRegistry",
  agentValidatorAbi: "IAgentValidator",
  auditReportValidatorAbi: "AuditReportValidator",
};

const file = join(PACKAGE_ROOT, "sdk/src/abi.generated.ts");
const withoutInternalTypes = (key: string, value: unknown): unknown => (key === "internalType" ? undefined : value);
const source = [
  '// Generated from the compiled contracts by "npm run generate".',
  ...Object.entries(CONTRACTS).map(
    ([name, contract]) =>
      `export const ${name} = ${JSON.stringify(readArtifact(contract).abi, withoutInternalTypes)} as const;`,
  ),
].join("\n\n");

writeFileSync(file, await format(source, { ...(await resolveConfig(file)), filepath: file }));
