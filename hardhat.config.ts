import { fileURLToPath } from "node:url";
import toolbox from "@nomicfoundation/hardhat-toolbox-mocha-ethers";
import { configVariable, defineConfig } from "hardhat/config";

const compiler = {
  version: "0.8.39",
  // The compiler comes from npm, so that building needs no download.
  path: fileURLToPath(import.meta.resolve("solc/soljson.js")),
  // Hardhat hashes these in order, and its production profile moves the optimizer to the front.
  settings: { optimizer: { enabled: true, runs: 400 }, evmVersion: "cancun", viaIR: true },
};

export default defineConfig({
  plugins: [toolbox],
  solidity: {
    // Ignition builds with the production profile. With no difference, it deploys what was tested and compiles nothing.
    profiles: { default: compiler, production: { ...compiler, isolated: false, toolVersionsInBuildInfo: false } },
    npmFilesToBuild: ["@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol"],
  },
  paths: { tests: { solidity: "test/contracts/invariants" } },
  test: {
    solidity: {
      fuzz: { seed: process.env.FUZZ_SEED ?? "1" },
      // A failure that was kept would be replayed against whichever code comes next.
      invariant: {
        runs: Number(process.env.FUZZ_RUNS ?? 12),
        depth: 100,
        failOnRevert: true,
        shrinkRunLimit: 200,
        failurePersistDir: `cache/invariant/${Date.now()}`,
      },
      fsPermissions: { readDirectory: ["ignition", "test/release"] },
    },
  },
  typechain: { dontOverrideCompile: true },
  networks: {
    target: { type: "http", url: configVariable("RPC_URL"), accounts: [configVariable("DEPLOYER_PRIVATE_KEY")] },
  },
});
