import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { cleanUp, temporaryFolder } from "./support/clean-up.ts";
import { Command, npmRun } from "./support/command.ts";
import { freePort, occupy } from "./support/servers.ts";
import { startStack } from "./support/stack.ts";

const AGENT = "did:web:direct.example";
const hasProxy = spawnSync("tinyproxy", ["-v"]).status === 0;

(hasProxy ? describe : describe.skip)("With a proxy in the environment", function () {
  this.timeout(300_000);
  let proxy, variables;
  const requests = () => proxy.output.match(/Request \(.*/g) ?? [];

  before(async () => {
    const [folder, port] = [temporaryFolder(), await freePort()];
    // Like most proxies, it opens tunnels only to the port of HTTPS.
    writeFileSync(join(folder, "config"), `Listen 127.0.0.1\nPort ${port}\nConnectPort 443\nLogLevel Info\n`);
    proxy = new Command("tinyproxy", ["-d", "-c", "config"], {}, { cwd: folder });
    await proxy.printed(/Accepting connections/);
    const names = ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"].flatMap((name) => [name, name.toLowerCase()]);
    variables = {
      ...Object.fromEntries(names.map((name) => [name, `http://127.0.0.1:${port}`])),
      NODE_USE_ENV_PROXY: "1",
      NODE_NO_WARNINGS: "1",
      NO_PROXY: undefined,
      no_proxy: undefined,
    };
  });
  after(cleanUp);

  it("the stack and the commands that call it send nothing through it", async () => {
    const { api, dataDir, command } = await startStack({ ...variables, HOST: "127.0.0.2" });
    await api.register(AGENT);
    const settings = { ...variables, DATA_DIR: dataDir, no_proxy: "internal.example" };
    expect(await npmRun("cli", settings, ["verdict", AGENT, "--json"]).succeeded()).to.include(AGENT);
    await command.stop();
    expect(requests()).to.deep.equal([]);
  });

  it("a request to any other host still goes through it", async () => {
    const host = `127.0.0.3:${await occupy()}`;
    const command = npmRun("cli", { ...variables, ADMIN_API_KEY: "key" }, [
      "verdict",
      AGENT,
      "--url",
      `http://${host}`,
    ]);
    await proxy.printed(new RegExp(`Request .*${host}`));
    await command.stop();
  });
});
