import { expect } from "chai";
import { globSync } from "node:fs";
import { dirname } from "node:path";
import { Webhook } from "standardwebhooks";
import { codeBlocks } from "../support/doc-examples.ts";
import { startReceiver } from "../support/receiver.ts";
import { cleanUp, onCleanUp } from "./support/clean-up.ts";
import { deployForProduction, Part } from "./support/cluster.ts";
import { Command } from "./support/command.ts";
import { startDatabase } from "./support/database.ts";

const AGENT = "did:web:kept.example";
// The embedded PostgreSQL comes without pg_dump, and an older pg_dump refuses it. So this runs on the system's.
const programs = process.env.POSTGRES_BIN ?? globSync("/usr/lib/postgresql/*/bin/initdb").map(dirname).sort().at(-1);

(programs ? describe : describe.skip)("The documented backup and restore", function () {
  this.timeout(300_000);
  after(cleanUp);

  it("bring back accounts, evidence, receipts and webhooks on a new server, and send no write twice", async () => {
    const [backUp, restore] = codeBlocks("docs/operations/production.md", "sh");
    const { settings } = await deployForProduction((await startDatabase(programs)).url);
    const run = (script) =>
      new Command(
        "bash",
        ["-ec", script],
        { DATABASE_URL: settings.DATABASE_URL, PATH: `${programs}:${process.env.PATH}` },
        { cwd: settings.DATA_DIR },
      ).succeeded();
    const startParts = () =>
      Promise.all(["api", "worker", "indexer"].map((role) => Part.start(role, { ...settings, WRITE_WAIT_MS: "0" })));
    const receiver = await startReceiver();
    onCleanUp(receiver.close);

    const parts = await startParts();
    let admin = parts[0].api;
    await admin.ready();
    const key = await admin.newAccount();
    await admin.as(key).register(AGENT);
    const { secret } = (await admin.as(key).post("/v1/webhooks", { url: receiver.url, threshold: 50 })).body;
    await admin.post("/v1/events", { agentId: AGENT, kind: "positive", eventType: "payment_success" });
    await admin.as(key).post("/v1/receipts", { agentId: AGENT, action: "a", result: "success" });
    const act = async () =>
      (await admin.post("/v1/trust-registry/actions", { actions: [{ agentDid: AGENT, success: true }] })).body.write;

    await parts[1].command.stop();
    const queued = await act();
    await run(backUp);
    await parts[1].start();
    await admin.indexed(queued);
    const paths = [
      `/v1/score?agentId=${AGENT}`,
      `/v1/agents/${AGENT}/receipts/verify`,
      `/v1/agents/${AGENT}/receipts`,
      "/v1/webhooks",
    ];
    const readAll = async () =>
      (await admin.ready()) && Promise.all(paths.map(async (path) => (await admin.as(key).get(path)).body));
    const before = await readAll();
    expect([before[0].score, before[1].valid, before[1].length]).to.deep.equal([60, true, 1]);
    await Promise.all(parts.map(({ command }) => command.stop()));

    settings.DATABASE_URL = (await startDatabase(programs)).url;
    await run(restore);
    admin = (await startParts())[0].api;
    expect(await readAll()).to.deep.equal(before);
    await admin.indexed(await act());
    expect((await admin.profile(AGENT)).body.stats.totalActions).to.equal(2);
    expect((await admin.get(`/v1/writes/${queued.id}`)).body.write.error.code).to.equal("restored");

    await admin.as(key).post("/v1/events", { agentId: AGENT, kind: "negative", eventType: "failed_payment" });
    await receiver.received(1);
    const [{ body, headers }] = receiver.requests;
    expect(new Webhook(secret).verify(body, headers)).to.include({ type: "score.dropped", previousScore: 60 });
  });
});
