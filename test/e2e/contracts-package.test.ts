import { expect } from "chai";
import { globSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import solc from "solc";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { codeBlocks } from "../support/doc-examples.ts";
import { cleanUp } from "./support/clean-up.ts";
import { Command } from "./support/command.ts";
import { install } from "./support/packing.ts";

const require = createRequire(import.meta.url);
const PAGES = ["docs/guides/solidity.md", "docs/guides/signed-verdicts.md"];
const FORGE = `@foundry-rs/forge-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}/bin/forge`;
const [SOLC, SOLJSON] = ["solc", "solc/soljson.js"].map((name) => JSON.stringify(require.resolve(name)));

/** Forge cannot download a compiler here, and calls this in its place. */
const SOLC_COMMAND = `#!${process.execPath}
const [solc, { readFileSync }] = [require(${SOLC}), require("node:fs")];
console.log(process.argv.includes("--version") ? "Version: " + solc.version() : solc.compile(readFileSync(0, "utf8")));`;

describe("the contracts' package, in an empty project", function () {
  this.timeout(600_000);
  let folder, manifest, root;
  const write = (path, text, options?) => writeFileSync(join(folder, path), text, options);
  const run = (program, ...args) => new Command(program, args, { NO_COLOR: "1" }, { cwd: folder }).succeeded();
  const read = (name) => readFileSync(join(root, name), "utf8");

  before(async () => {
    ({ folder, manifest, root } = await install(join(PACKAGE_ROOT, "contracts"), [
      "hardhat",
      "@nomicfoundation/hardhat-ethers",
    ]));
    write("package.json", '{"name": "consumer", "type": "module"}');
    mkdirSync(join(folder, "contracts"));
    for (const block of PAGES.flatMap((page) => codeBlocks(page, "solidity")))
      write(`contracts/${/^\/\/ (\S+\.sol)/.exec(block)[1]}`, block);
  });
  after(cleanUp);

  it("has nothing of the server, and ABIs with their types", async () => {
    expect(manifest.dependencies).to.have.keys("@openzeppelin/contracts");
    expect(globSync("*", { cwd: root })).to.have.members([
      "VerdictConsumer.sol",
      "dist",
      "examples",
      "interfaces",
      "package.json",
      "testing",
    ]);
    write(
      "use.ts",
      `import { agentTrustRegistryAbi as abi } from "${manifest.name}";
      import { deployRegistry } from "${manifest.name}/testing";
      import { encodeFunctionData } from "viem";
      encodeFunctionData({ abi, functionName: "isTrusted", args: ["did:web:a", 60, 1] });
      // @ts-expect-error
      encodeFunctionData({ abi, functionName: "isTrusted", args: [60] });
      // @ts-expect-error
      (await deployRegistry(null!)).makeAgent("did:web:a", { level: "Boss" });`,
    );
    await run(
      join(PACKAGE_ROOT, "node_modules/.bin/tsc"),
      ..."--noEmit --strict --skipLibCheck --module nodenext --target es2023 use.ts".split(" "),
    );
  });

  it("runs the manual's examples under Hardhat", async () => {
    write(
      "hardhat.config.js",
      `import ethers from "@nomicfoundation/hardhat-ethers";
      export default { plugins: [ethers], solidity: { version: "0.8.39", path: ${SOLJSON} } };`,
    );
    write("try.js", codeBlocks(PAGES[0], "js")[0]);
    const hardhat = (...args) => run(process.execPath, "node_modules/hardhat/dist/src/cli.js", ...args);
    expect(await hardhat("test", "solidity")).to.include("2 passing");
    expect(await hardhat("run", "try.js")).to.include("1 paid");
  });

  it("runs them under Foundry, and compiles them for an EVM before Cancun", async () => {
    write("solc.cjs", SOLC_COMMAND, { mode: 0o755 });
    const config = `[profile.default]\noffline = true\nsolc = "${join(folder, "solc.cjs")}"\nsrc = "contracts"\nout = "out"\ncache_path = "forge-cache"\n`;
    write("foundry.toml", config);
    expect(await run(require.resolve(FORGE), "test")).to.include("2 passed");
    for (const target of ["paris", "shanghai"]) {
      // Forge ignores --evm-version when `solc` is a path.
      write("foundry.toml", `${config}evm_version = "${target}"\n`);
      await run(require.resolve(FORGE), "build", "--force");
      const { metadata } = JSON.parse(readFileSync(join(folder, "out/Payments.sol/Payments.json"), "utf8"));
      expect(metadata.settings.evmVersion).to.equal(target);
    }
  });

  it("has a standard JSON input that gives the bytecode that is deployed", () => {
    const { contracts } = JSON.parse(solc.compile(read("dist/standard-input.json")));
    const compiled = Object.assign({}, ...Object.values(contracts));
    const deployed = JSON.parse(read("dist/artifacts.json"));
    for (const name of [
      "AgentTrustRegistry",
      "ERC1967Proxy",
      "Attestations",
      "Conduct",
      "Names",
      "Signatures",
      "Validators",
    ])
      expect(`0x${compiled[name].evm.bytecode.object}` === deployed[name].bytecode, name).to.equal(true);
  });
});
