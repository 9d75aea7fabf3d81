import { expect } from "chai";
import { NO_LIMITS } from "./support/api.ts";
import { cleanUp, temporaryFolder } from "./support/clean-up.ts";
import { npmRun } from "./support/command.ts";
import { startDatabase } from "./support/database.ts";
import { oddDatabase } from "./support/odd-defaults.ts";
import { startPooler, withPooler } from "./support/pooler.ts";
import { freePort } from "./support/servers.ts";
import { startStack } from "./support/stack.ts";

const AGENT = "did:web:pooled.example";

withPooler("Behind PgBouncer", function () {
  this.timeout(300_000);
  let url;
  before(async () => ({ url } = await startDatabase()));
  after(cleanUp);

  it("as it comes, on a database with odd defaults, the stack takes a burst of writes and reads", async () => {
    const { api, command } = await startStack({ DATABASE_URL: await startPooler(await oddDatabase(url)) });
    expect(command.output).to.match(/has 20 free sessions.*default_pool_size/);
    const caller = api.as(await api.newAccount(NO_LIMITS));
    await caller.register(AGENT);

    const report = (place) =>
      caller.post("/v1/events", {
        agentId: AGENT,
        kind: "positive",
        eventType: "payment_success",
        details: `événement \\ 日本 ${place}`,
      });
    const others = [
      () => caller.post("/v1/payments", { wallet: `0x${"12".repeat(20)}`, amountUsd: 0.01 }),
      () => caller.get(`/v1/verdict?agentId=${AGENT}`),
      () => caller.get("/v1/trust-registry/leaderboard"),
    ];
    const burst = Array.from({ length: 30 }, (_, place) => [report(place), ...others.map((ask) => ask())]);
    const [answers] = await Promise.all([Promise.all(burst.flat()), caller.register("did:web:second.example")]);
    expect(answers.filter(({ status }) => status > 201)).to.deep.equal([]);

    const { evidence } = (await api.get(`/v1/agents/${AGENT}/evidence?show=all&limit=100`)).body;
    expect(evidence).to.have.length(30);
    for (const { createdAt } of evidence) expect(Date.parse(createdAt)).to.be.closeTo(Date.now(), 600_000);
    const graphql = await fetch(/GraphQL +(\S+)/.exec(command.output)[1], {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query: "{ agents { totalCount } }" }),
    });
    expect(await graphql.json()).to.deep.equal({ data: { agents: { totalCount: 2 } } });
    await command.stop();
  });

  it("in transaction mode, each part stops and names the way out", async () => {
    const settings = {
      DATABASE_URL: await startPooler(url, { pool_mode: "transaction" }),
      DATA_DIR: temporaryFolder(),
      PORT: "0",
      INDEXER_PORT: String(await freePort()),
      LOG_LEVEL: "error",
    };
    // A part waits for a node that is away, and that must not hide the database's fault.
    const chain = { RPC_URL: `http://127.0.0.1:${await freePort()}`, REGISTRY_ADDRESS: `0x${"11".repeat(20)}` };
    const commands = ["api", "worker", "indexer"].map((part) => npmRun(part, { ...settings, ...chain }));
    for (const command of [npmRun("start", settings), ...commands])
      expect(await command.refusal()).to.match(/^DATABASE_URL: .* transaction or statement mode.*pool_mode = session/);
  });
});
