import { buildHash, type CodePrint, codeHash } from "../upgrade/code-print.ts";
import type { Version } from "../upgrade/versions.ts";
import { buildOf, compiledContract } from "./compiled.ts";
import { storageLayout } from "./storage-layout.ts";

/** What the upgrade command must know of a checkout's contracts, since it has no compiler. */
export function compiledVersion(checkout: string, name = "AgentTrustRegistry"): Version {
  const artifact = compiledContract(checkout, name);
  return {
    build: buildHash(name, (contract) => compiledContract(checkout, contract)),
    code: codePrint(checkout, name),
    layout: storageLayout(buildOf(checkout, artifact), artifact.inputSourceName ?? artifact.sourceName, name),
  };
}

function codePrint(checkout: string, name: string): CodePrint {
  const { deployedBytecode, deployedLinkReferences, immutableReferences = {} } = compiledContract(checkout, name);
  const immutables = Object.values(immutableReferences)
    .flatMap((places) => places.map(({ start }) => start))
    .sort((a, b) => a - b);
  const libraries = Object.values(deployedLinkReferences)
    .flatMap((inFile) => Object.entries(inFile))
    .map(([library, places]) => ({ at: places.map(({ start }) => start), code: codePrint(checkout, library) }));
  return { hash: codeHash(deployedBytecode, { immutables, libraries }), immutables, libraries };
}
