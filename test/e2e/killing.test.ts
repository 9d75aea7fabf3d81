import { readdirSync } from "node:fs";
import { expect } from "chai";
import { isRunning } from "../../scripts/process/process-ref.js";
import { cleanUp, temporaryFolder } from "./support/clean-up.ts";
import { allGone, killAtOnce, signal } from "./support/command.ts";
import { eventually } from "../support/eventually.ts";
import { launchStack, newDataDir, startStack } from "./support/stack.ts";

const isServer = ({ command }) => /bin\/anvil|^\S*postgres:|bin\/postgres/.test(command);
const named = (processes, pattern) => processes.find(({ command }) => pattern.test(command));

const ENDINGS = {
  "Ctrl-C": ([npm]) => signal(-npm.pid, "SIGINT"),
  "SIGKILL of npm": ([npm]) => signal(npm.pid, "SIGKILL"),
  "SIGKILL of the launcher": (processes) => signal(named(processes, /^node scripts\/launch/).pid, "SIGKILL"),
  "SIGKILL of the process group": ([npm]) => signal(-npm.pid, "SIGKILL"),
};

// All in one folder, so that each start also shows that the last ending left it fit for use.
describe("Ending npm start while it is starting", () => {
  let settings;

  async function startUntil(pattern) {
    const command = launchStack(settings);
    await eventually(() => command.hasEnded || expect(named(command.processes(), pattern)).to.be.an("object"));
    expect(command.hasEnded, command.output).to.equal(false);
    return command.processes();
  }

  before(() => (settings = { DATA_DIR: newDataDir(), TMPDIR: temporaryFolder() }));
  after(cleanUp);

  it("leaves no process when it is killed while making the database", async () => {
    const processes = await startUntil(/bin\/initdb/);
    signal(-processes[0].pid, "SIGKILL");
    await allGone(processes);
  });

  for (const [ending, end] of Object.entries(ENDINGS)) {
    it(`leaves no process after ${ending}`, async () => {
      const processes = await startUntil(/bin\/ponder/);
      expect(processes.filter(isServer).length).to.be.above(1);
      end(processes);
      await allGone(processes);
    });
  }

  it("stops, at the next start, the servers that outlived every Node process", async () => {
    const processes = await startUntil(/bin\/ponder/);
    killAtOnce(processes.filter((member) => !isServer(member)));
    const leftOver = processes.filter(isServer);
    expect(leftOver.filter(isRunning).length).to.be.above(1);

    const { api, command } = await startStack(settings);
    expect(leftOver.filter(isRunning)).to.deep.equal([]);
    await api.register("did:web:survivor.example");
    await command.stop();
  });

  it("has left no temporary folder", () => {
    expect(readdirSync(settings.TMPDIR).filter((name) => name.startsWith("agent-trust"))).to.deep.equal([]);
  });
});
