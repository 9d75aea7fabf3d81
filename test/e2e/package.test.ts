import { expect } from "chai";
import { cpSync, globSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { Api } from "./support/api.ts";
import { cleanUp } from "./support/clean-up.ts";
import { Command } from "./support/command.ts";
import { install } from "./support/packing.ts";

describe("npm pack", function () {
  this.timeout(300_000);
  after(cleanUp);

  it("gives a server that starts with only its own dependencies, and has the Solidity interfaces", async () => {
    const { folder, manifest, root } = await install(PACKAGE_ROOT);
    writeFileSync(join(folder, "tsconfig.json"), '{"compilerOptions": {"jsx": "react"}}');
    const command = new Command(
      join(root, manifest.bin["agent-trust-registry"]),
      ["start"],
      { PORT: "0" },
      { cwd: folder },
    );
    await command.printed(/is ready/);
    const { apiUrl, adminKey } = JSON.parse(readFileSync(join(folder, "data/local.json"), "utf8"));
    await new Api(apiUrl, adminKey).register("did:web:packed.example");
    expect(await (await fetch(`${apiUrl}/agents/did:web:packed.example`)).text()).to.include("Points per term");
    await command.stop();
    expect(globSync("contracts/interfaces/*.sol", { cwd: root })).to.have.members(
      globSync("contracts/interfaces/*.sol"),
    );
  });

  it("gives an SDK that loads and has its types, as an ES module and as CommonJS, with none of the server's dependencies", async () => {
    const { folder, manifest } = await install(join(PACKAGE_ROOT, "sdk"));
    expect(manifest.dependencies).to.have.keys("viem", "jose", "http-message-signatures", "structured-headers");
    const imports = Object.keys(manifest.exports).map((path) => `import "${join(manifest.name, path)}";`);
    await new Command(
      process.execPath,
      ["--input-type=module", "-e", imports.join("")],
      {},
      { cwd: folder },
    ).succeeded();

    cpSync(join(import.meta.dirname, "support/typed-use.mts"), join(folder, "use.mts"));
    const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2023", "use.mts"];
    await new Command(join(PACKAGE_ROOT, "node_modules/.bin/tsc"), options, {}, { cwd: folder }).succeeded();

    const names = Object.keys(manifest.exports).map((path) => join(manifest.name, path));
    const required = `for (const name of ${JSON.stringify(names)}) require(name); console.log(require("${manifest.name}").canonicalAgentId("A"))`;
    const node = new Command(process.execPath, ["--input-type=commonjs", "-e", required], {}, { cwd: folder });
    expect(await node.succeeded()).to.equal("a\n");
    writeFileSync(
      join(folder, "use.cts"),
      names.map((name, index) => `export * as part${index} from "${name}";\n`).join(""),
    );
    for (const module of ["node16", "commonjs"]) {
      const asCommonJs = [
        "--noEmit",
        "--strict",
        "--skipLibCheck",
        "--module",
        module,
        "--target",
        "es2023",
        "use.cts",
      ];
      await new Command(join(PACKAGE_ROOT, "node_modules/.bin/tsc"), asCommonJs, {}, { cwd: folder }).succeeded();
    }
    const packed = globSync("*.tgz", { cwd: folder });
    await new Command(
      join(PACKAGE_ROOT, "node_modules/.bin/attw"),
      [...packed, "--no-definitely-typed"],
      {},
      { cwd: folder },
    ).succeeded();
  });
});
