import { ethers } from "./chain.ts";

/** The code of a later release, linked to libraries of its own. */
export async function deployNextRegistry() {
  const libraries = {};
  for (const name of ["Attestations", "Conduct", "Names", "Signatures", "Validators"]) {
    libraries[name] = (await ethers.deployContract(name)).target;
  }
  return ethers.deployContract("NextRegistry", { libraries });
}
