import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { cleanUp } from "./support/clean-up.ts";
import { allGone, npmRun, signal } from "./support/command.ts";
import { freePort, occupy } from "./support/servers.ts";
import { launchStack, startStack } from "./support/stack.ts";

const USUAL_PORTS = [8545, 15_432, 42_069];

describe("npm start, twice at once with the usual inner ports busy", () => {
  const ownRelayerKey = generatePrivateKey();
  let busyPorts, first, second;

  before(async () => {
    busyPorts = (await Promise.all(USUAL_PORTS.map((port) => occupy(port)))).filter(Boolean);
    [first, second] = await Promise.all([startStack(), startStack({ RELAYER_PRIVATE_KEY: ownRelayerKey })]);
  });
  after(cleanUp);

  it("tells what it is doing, and prints URLs that work", async () => {
    const { output } = first.command;
    expect(output).to.match(/Starting PostgreSQL[^]*Deploying the registry[^]*Starting the indexer[^]*is ready/);
    const leaderboard = await fetch(/curl (\S+)/.exec(output)[1]);
    expect(await leaderboard.json()).to.deep.equal({ agents: [], nextCursor: null, stale: false });

    const graphql = await fetch(/GraphQL +(\S+)/.exec(output)[1], {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query: "{ agents { totalCount } }" }),
    });
    expect(await graphql.json()).to.deep.equal({ data: { agents: { totalCount: 0 } } });
  });

  it("keeps its keys in files that only their owner can read, and out of its output", () => {
    expect(first.info).to.have.keys("apiUrl", "rpcUrl", "chainId", "registry", "adminKey", "databaseUrl");
    for (const file of ["local.json", "secrets.json"])
      expect(statSync(join(first.dataDir, file)).mode & 0o777).to.equal(0o600);
    expect(first.command.output).not.to.include(first.info.adminKey);
  });

  it("gives each part a free port on loopback", () => {
    const urls = [first, second].flatMap(({ info, command }) =>
      [info.apiUrl, info.rpcUrl, info.databaseUrl, /GraphQL +(\S+)/.exec(command.output)[1]].map((url) => new URL(url)),
    );
    expect(new Set(urls.map(({ hostname }) => hostname))).to.have.keys("127.0.0.1");
    expect(new Set([...busyPorts, ...urls.map(({ port }) => Number(port))]).size).to.equal(
      busyPorts.length + urls.length,
    );
  });

  it("leaves no error in PostgreSQL's log", () => {
    const log = readFileSync(join(first.dataDir, "logs/postgres.log"), "utf8");
    expect(log)
      .to.include("ready to accept connections")
      .and.not.match(/ERROR|FATAL/);
  });

  it("shares neither agents nor keys between the two", async () => {
    await first.api.register("did:web:first.example");
    expect(await second.api.agents()).to.deep.equal([]);
    expect((await second.api.as(first.info.adminKey).offer("did:web:first.example")).status).to.equal(401);
  });

  it("funds a relayer key of the user's own", async () => {
    await second.api.register("did:web:second.example");
    expect((await second.api.profile("did:web:second.example")).body.controller).to.equal(
      privateKeyToAddress(ownRelayerKey),
    );
  });

  it("refuses a third stack in the same folder, and does the first no harm", async () => {
    expect(await launchStack({ DATA_DIR: first.dataDir }).refusal()).to.match(/^DATA_DIR: Another stack is running/);
    expect(JSON.parse(readFileSync(join(first.dataDir, "local.json"), "utf8"))).to.deep.equal(first.info);
    expect((await first.api.get("/ready")).status).to.equal(200);
  });

  it("refuses to index one's chain into the other's database", async function () {
    const [ours, theirs] = await Promise.all([first, second].map(({ chain }) => chain.getBlock({ blockNumber: 0n })));
    expect(ours.hash).not.to.equal(theirs.hash);
    const indexer = npmRun("indexer", {
      DATABASE_URL: first.info.databaseUrl,
      RPC_URL: second.info.rpcUrl,
      REGISTRY_ADDRESS: second.info.registry,
      INDEXER_PORT: String(await freePort()),
    });
    expect(await indexer.refusal()).to.match(/^DATABASE_URL: Another registry is being indexed/);
    expect(await first.api.agents()).to.deep.equal(["did:web:first.example"]);
  });

  it("stops altogether, and says why, if its chain dies", async () => {
    const processes = second.command.processes();
    signal(processes.find(({ command }) => command.includes("bin/anvil")).pid, "SIGKILL");
    expect(await second.command.ended).to.equal(1);
    expect(second.command.output).to.match(/The local chain stopped.*chain\.log/);
    await allGone(processes);
  });
});
