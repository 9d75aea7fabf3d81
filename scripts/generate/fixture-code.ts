import { readArtifact } from "../deploy/artifacts.ts";

const literal = (code: string): string => `hex"${code.replace(/^0x/, "").replace(/__\$\w{34}\$__/g, "0".repeat(40))}"`;

/** The registry's bytecode as Solidity, so that a consumer's tests need neither our compiler nor a file to read. */
export function fixtureCodeSource(): string {
  const { bytecode, linkReferences } = readArtifact("AgentTrustRegistry");
  const libraries = Object.values(linkReferences).flatMap((inFile) => Object.entries(inFile));
  const branches = libraries.map(([name, references], index) => {
    const places = references.map(({ start }) => start.toString(16).padStart(4, "0")).join("");
    return `        if (index == ${index}) (code, places) = (${literal(readArtifact(name).bytecode)}, ${literal(places)});`;
  });
  return `// SPDX-License-Identifier: MIT
// Generated from the compiled contracts by "npm run generate".
pragma solidity ^0.8.20;

library RegistryCode {
    uint256 internal constant LIBRARIES = ${libraries.length};

    function implementation() internal pure returns (bytes memory) {
        return ${literal(bytecode)};
    }

    function proxy() internal pure returns (bytes memory) {
        return ${literal(readArtifact("ERC1967Proxy").bytecode)};
    }

    function linkedLibrary(uint256 index) internal pure returns (bytes memory code, bytes memory places) {
${branches.join("\n")}
    }
}
`;
}
