import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect } from "chai";
import { cleanUp, temporaryFolder } from "./support/clean-up.ts";
import { npmRun } from "./support/command.ts";
import { occupy } from "./support/servers.ts";
import { launchStack, newDataDir } from "./support/stack.ts";

const SECRET = "hunter2";

describe("A bad setting", () => {
  /** A server that hangs up on everyone. */
  const rude = createServer((socket) => socket.destroy());
  let rudeHost;

  async function refusalOf(settings) {
    const DATA_DIR = newDataDir();
    const line = await launchStack({ DATA_DIR, ...settings }).refusal();
    expect(existsSync(DATA_DIR), "the data folder was made").to.equal(false);
    return line;
  }

  before(async () => {
    await once(rude.listen(0, "127.0.0.1"), "listening");
    rudeHost = `127.0.0.1:${rude.address().port}`;
  });
  after(() => cleanUp().then(() => rude.close()));

  it("gets one line that names it, with every other bad one", async () => {
    expect(await refusalOf({ PORT: "eighty", LOG_LEVEL: "loud" })).to.match(/^PORT: Expected .* LOG_LEVEL: /);
  });

  it("gets one line for a busy PORT", async () => {
    const port = await occupy();
    expect(await refusalOf({ PORT: String(port) })).to.include(`PORT: ${port} is already in use`);
  });

  it("gets one line, without the secret, for a chain or a database that does not answer", async () => {
    const [chain, database] = await Promise.all([
      refusalOf({ RPC_URL: `http://${rudeHost}/${SECRET}`, REGISTRY_ADDRESS: `0x${"11".repeat(20)}` }),
      refusalOf({ DATABASE_URL: `postgres://user:${SECRET}@${rudeHost}/db` }),
    ]);
    expect(chain).to.include(`RPC_URL: No chain answers at ${rudeHost}`).and.not.include(SECRET);
    expect(database).to.include(`DATABASE_URL: Cannot connect to PostgreSQL at ${rudeHost}`).and.not.include(SECRET);
  });

  it("gets one line for a DATA_DIR that is a file", async () => {
    const file = join(temporaryFolder(), "file");
    writeFileSync(file, "");
    expect(await refusalOf({ DATA_DIR: file })).to.include(`DATA_DIR: Cannot write to ${file}`);
  });

  it("gets one line when it is missing", async () => {
    const [start, worker] = await Promise.all([
      refusalOf({ RPC_URL: `http://${rudeHost}` }),
      npmRun("worker", {}).refusal(),
    ]);
    expect(start).to.match(/^REGISTRY_ADDRESS: Not set/);
    expect(worker).to.match(/^DATABASE_URL: Not set/);
  });
});
