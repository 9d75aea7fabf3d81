import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import pg from "pg";
import { createSigner, generateAgentKey } from "../../sdk/src/http/signer.ts";
import { signedHeaders } from "../support/agents.ts";
import { eventually } from "../support/eventually.ts";
import { countBy, times } from "../support/http.ts";
import { NO_LIMITS } from "./support/api.ts";
import { cleanUp, onCleanUp } from "./support/clean-up.ts";
import { Part, startCluster } from "./support/cluster.ts";
import { signal } from "./support/command.ts";
import { query, startDatabase } from "./support/database.ts";

const AGENT = "did:web:replicated.example";

describe("Two APIs and two workers on one PostgreSQL", () => {
  let cluster, admin, key;
  const either = (index, apiKey = admin.key) => cluster.apis[index % 2].api.as(apiKey);
  const statuses = (answers) => countBy(answers, ({ status }) => status);
  const sql = (text) => query(cluster.settings.DATABASE_URL, text);

  before(async () => {
    cluster = await startCluster((await startDatabase()).url);
    admin = cluster.apis[0].api;
    key = await admin.newAccount(NO_LIMITS);
    await admin.register(AGENT);
    await sql("update pgboss.schedule set cron = '* * * * *' where name = 'housekeeping'");
  });
  after(cleanUp);

  it("keep quotas and rate limits exact", async () => {
    const [small, slow] = [
      await admin.newAccount({ maxEventsPerMonth: 100, maxChecksPerMonth: 70 }),
      await admin.newAccount({ scoreReads: 50 }),
    ];
    const event = (index) => ({
      agentId: `agent:${index % 7}`,
      kind: "neutral",
      eventType: "call",
      details: `${index}`,
    });
    expect(statuses(await times(200, (index) => either(index, small).post("/v1/events", event(index))))).to.deep.equal({
      201: 100,
      402: 100,
    });
    expect(statuses(await times(200, (index) => either(index, small).get("/v1/score?agentId=a")))).to.deep.equal({
      200: 70,
      402: 130,
    });
    expect(statuses(await times(200, (index) => either(index, slow).get("/v1/score?agentId=a")))).to.deep.equal({
      200: 50,
      429: 150,
    });
    expect(await sql("select count(*)::int from app.evidence")).to.deep.equal([{ count: 100 }]);
  });

  it("keep one chain of receipts", async () => {
    const answers = await times(100, (index) =>
      either(index, key).post("/v1/receipts", { agentId: AGENT, action: "a", result: "success" }),
    );
    expect(new Set(answers.map(({ body }) => body.receipt.previousHash)).size).to.equal(100);
    expect((await either(1, key).get(`/v1/agents/${AGENT}/receipts/verify`)).body).to.include({
      valid: true,
      length: 100,
    });
  });

  it("take a nonce once", async () => {
    const { publicKey, privateKey } = await generateAgentKey();
    const { agentId } = (await either(0, key).post("/v1/agents", { name: "Signer", publicKey })).body.agent;
    const path = `/v1/agents/${agentId}/key/bind`;
    const headers = await signedHeaders(
      await createSigner({ privateKey }),
      "POST",
      path,
      undefined,
      cluster.settings.PUBLIC_URL,
    );
    const answers = await times(10, (index) => either(index).request("POST", path, undefined, headers));
    expect(countBy(answers, ({ status, body }) => body.code ?? status)).to.deep.equal({ 200: 1, nonce_reused: 9 });
  });

  it("send each relayed write once, also one that was given to both", async () => {
    const sent = () => cluster.chain.getTransactionCount({ address: cluster.relayer });
    const [before, body] = [await sent(), { actions: [{ agentDid: AGENT, success: true }] }];
    const answers = await times(60, (index) =>
      either(index).request("POST", "/v1/trust-registry/actions", body, { "idempotency-key": `${index >> 1}` }),
    );
    for (const answer of answers) await admin.indexed(answer.body.write);
    expect([(await sent()) - before, (await admin.profile(AGENT)).body.stats.totalActions]).to.deep.equal([30, 30]);
  });

  it("both refuse a key within a second of its being revoked on one", async () => {
    const made = (await admin.post("/v1/admin/accounts", { name: "Leaving", plan: "free" })).body;
    expect((await either(1, made.apiKey).get("/v1/usage")).status).to.equal(200);
    await admin.request("DELETE", `/v1/admin/keys/${made.key.id}`);
    await sleep(1000);
    expect(statuses(await times(2, (index) => either(index, made.apiKey).get("/v1/usage")))).to.deep.equal({ 401: 2 });
  });

  it("both refuse an agent as soon as it is banned or suspended", async () => {
    const [banned, suspended] = ["banned", "suspended"].map((name) => `did:web:${name}.example`);
    const decisions = (agentId) =>
      times(
        2,
        async (index) =>
          (await either(index, key).post("/v1/integrations/clawcredit/preflight", { agentId })).body.decision,
      );
    for (const did of [banned, suspended]) {
      await admin.register(did);
      expect(await decisions(did)).not.to.include("block");
    }
    expect((await admin.post(`/v1/agents/${banned}/ban`, { reason: "Fraud" })).status).to.equal(200);
    await admin.indexed(
      (await admin.post(`/v1/trust-registry/agents/${suspended}/suspend`, { reason: "Fraud" })).body.write,
    );
    expect([...(await decisions(banned)), ...(await decisions(suspended))]).to.deep.equal(Array(4).fill("block"));
  });

  it("fail no read while a new build of the index takes over", async () => {
    const serving = async () =>
      (
        await sql("select distinct table_schema from information_schema.view_table_usage where view_schema = 'chain'")
      )[0].table_schema;
    const old = await serving();
    const paths = [
      `/v1/trust-registry/agents/${AGENT}`,
      "/v1/trust-registry/leaderboard",
      "/v1/trust-registry",
      `/v1/score?agentId=${AGENT}`,
      `/v1/agents/${AGENT}`,
    ];
    let isOver = false;
    const reading = times(10, async (index) => {
      const answers = [];
      while (!isOver) answers.push(await either(index, key).get(paths[index >> 1]), await sleep(5, []));
      return answers.flat();
    });
    try {
      await Part.start("indexer", { ...cluster.settings, START_BLOCK: "1" });
      await cluster.indexer.command.stop();
      await eventually(async () =>
        expect(await sql(`select from pg_namespace where nspname = '${old}'`)).to.deep.equal([]),
      );
    } finally {
      isOver = true;
    }
    const answers = (await reading).flat();
    expect(statuses(answers)).to.deep.equal({ 200: answers.length });
    expect(await serving()).not.to.equal(old);
    await admin.register("did:web:after-the-takeover.example");
  });

  it("run a scheduled job once each time that it is due", async () => {
    const runs = `select count(*)::int as runs, count(completed_on)::int as done from pgboss.job where name = 'housekeeping' group by date_trunc('minute', created_on)`;
    await eventually(async () => expect((await sql(runs)).filter(({ done }) => done > 0)).to.have.length.above(0));
    expect(new Set((await sql(runs)).map((minute) => minute.runs))).to.deep.equal(new Set([1]));
  });

  it("answer a request that is under way at SIGTERM, log it under its id, and exit with 0", async () => {
    const [{ api, command }, blocker] = [cluster.apis[1], new pg.Client(cluster.settings.DATABASE_URL)];
    await blocker.connect();
    onCleanUp(() => blocker.end());
    await blocker.query("begin; lock table app.event_usage");
    const event = { agentId: AGENT, kind: "neutral", eventType: "late" };
    const underWay = api.as(key).request("POST", "/v1/events", event, { "x-request-id": "the-last-one" });
    await eventually(
      async () =>
        (await sql("select from pg_locks where not granted and relation = 'app.event_usage'::regclass")).length > 0,
    );

    for (const part of [cluster.apis[1], cluster.workers[1]]) signal(part.command.pid, "SIGTERM");
    await eventually(() =>
      api.get("/health").then(
        () => false,
        () => true,
      ),
    );
    await blocker.query("commit");
    expect((await underWay).status).to.equal(201);
    expect(await command.succeeded()).to.include('"requestId":"the-last-one","operation":"recordEvent","status":201');
    await cluster.workers[1].command.succeeded();
  });
});
