import { Contract, ContractFactory, Interface } from "ethers";

/** Deploys a contract from artifacts such as the package has, with its libraries. */
export async function deployLinked(signer, artifacts, name: string, ...args: unknown[]) {
  const { abi, linkReferences } = artifacts[name];
  let { bytecode } = artifacts[name];
  for (const [library, places] of Object.values(linkReferences).flatMap(Object.entries)) {
    const address = (await deployLinked(signer, artifacts, library)).slice(2);
    for (const { start } of places)
      bytecode = bytecode.slice(0, 2 + 2 * start) + address + bytecode.slice(2 + 2 * start + address.length);
  }
  // ethers cannot read the rest of a library's ABI.
  const constructor = abi.filter(({ type }) => type === "constructor");
  const contract = await new ContractFactory(constructor, bytecode, signer).deploy(...args);
  return contract.getAddress();
}

/** A registry as a release deployed it, behind that release's ABI. `admin` must be able to send. */
export async function deployReleased(admin, artifacts, relayer: string) {
  const { abi } = artifacts.AgentTrustRegistry;
  const implementation = await deployLinked(admin, artifacts, "AgentTrustRegistry");
  const initialize = new Interface(abi).encodeFunctionData("initialize", [await admin.getAddress(), relayer]);
  return new Contract(await deployLinked(admin, artifacts, "ERC1967Proxy", implementation, initialize), abi, admin);
}
