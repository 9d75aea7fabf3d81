import { expect } from "chai";
import { Webhook } from "standardwebhooks";
import { EDITION } from "../../api/trust/evidence/tables.ts";
import { Lifetime } from "../../scripts/process/lifetime.ts";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { createSigner } from "../../sdk/src/http/signer.ts";
import { eventually } from "../support/eventually.ts";
import { openApp, PUBLIC_URL, sender } from "./support/app.ts";
import { missingFrom } from "./support/contains.ts";
import { emptyTables, migrationFiles, restore, rowsOf, tableNames } from "./support/database.ts";
import { startReceiver } from "./support/receiver.ts";
import { releases } from "./support/releases.ts";
import { startServers } from "./support/servers.ts";

/** By release, its answers that were wrong. */
const CORRECTED = {
  // Fraud for one self-rating, and no notice where no feedback counted.
  "0.1.0": ['warnings.0: was "It has 50% fraud by its own side"', "erc8004.feedback.notice: was null"],
};

for (const release of releases) {
  describe(`a database that ${release.name} wrote`, () => {
    const lifetime = new Lifetime();
    const database = release.read("database");
    const { time, held, answers } = release.read("answers");
    const clock = () => new Date(time);
    const agentPath = `/v1/agents/${held.agent.id}`;
    let servers, releasedTables, app;
    const send = (method, path, body?) => app.send({ method, path, key: held.apiKey, body });

    async function lostRows() {
      const lost = [];
      for (const [table, rows] of Object.entries(database.tables)) {
        const now = await rowsOf(servers.sql, table);
        for (const row of rows)
          if (!now.some((other) => missingFrom(other, row).length === 0)) lost.push(`${table} ${JSON.stringify(row)}`);
      }
      return lost;
    }

    async function changedAnswers(some = answers) {
      const changes = [];
      for (const { request, answer } of some)
        changes.push(...missingFrom(await app.send(request), answer, { path: request.path }));
      return changes.filter((change) => !CORRECTED[release.name]?.some((wrong) => change.includes(wrong)));
    }

    before(async () => {
      servers = await startServers(lifetime);
      await restore(servers.sql, database);
      releasedTables = await tableNames(servers.sql);
      app = await openApp(PACKAGE_ROOT, servers, { clock });
      lifetime.onStop(app.close);
    });
    after(() => lifetime.close());

    it("came from migrations that are unchanged, and that every later one follows", () => {
      const now = migrationFiles().map(({ hash, folderMillis }) => ({ hash, folderMillis }));
      expect(now.slice(0, database.migrations.length)).to.deep.equal(database.migrations);
      // Drizzle would skip a migration that is dated before the last one applied.
      const dates = now.map(({ folderMillis }) => folderMillis);
      expect(dates).to.deep.equal([...new Set(dates)].sort((a, b) => a - b));
    });

    it("has a row in every table", () => expect(emptyTables(database, releasedTables)).to.deep.equal([]));

    // These go from reading to writing, since a read is counted, and a write changes answers.

    it("keeps every row through the migrations", async () => expect(await lostRows()).to.deep.equal([]));

    it("gives the answers that the release gave", async () => expect(await changedAnswers()).to.deep.equal([]));

    it("still knows its revoked key, and its agent's signature", async () => {
      expect((await app.send({ path: "/v1/usage", key: held.revokedKey })).body.code).to.equal("key_invalid");
      const signer = await createSigner({ privateKey: held.agent.privateKey, clock });
      const signed = sender(async (request) => app.fetch(await signer.sign(request)), PUBLIC_URL);
      expect((await signed({ method: "POST", path: "/v1/challenges", body: {} })).status).to.equal(201);
    });

    it("finds its agent by search", async () => {
      const { body } = await send("POST", "/v1/search", { intent: held.agent.intent });
      expect(body.agents.map(({ agentId }) => agentId)).to.include(held.agent.id);
    });

    it("adds to its chain of receipts, which still verifies", async () => {
      const receipt = { agentId: held.agent.id, action: "files.read", result: "success" };
      const { body } = await send("POST", "/v1/receipts", receipt);
      expect(body.receipt.previousHash).to.equal(database.tables.receipt_chain[0].last_hash);
      expect((await send("GET", `${agentPath}/receipts/verify`)).body).to.include({ valid: true });
    });

    it("would show a migration that spoils a value, in the rows and in the answers", async () => {
      await servers.sql.query("update app.action_policy set required_tier = required_tier + 1");
      expect((await lostRows()).join()).to.include("action_policy");
      const policies = answers.filter(({ request }) => request.path === "/v1/policies");
      expect((await changedAnswers(policies)).join()).to.include("requiredTier");
    });

    it("signs a stored message with its webhook's sealed secret", async () => {
      const receiver = await startReceiver(lifetime);
      await servers.sql.query("update app.webhook set url = $1", [receiver.url]);
      const [message] = database.tables.webhook_message;
      const { status } = await send("POST", `/v1/webhooks/${held.webhook.id}/messages/${message.id}/redeliver`);
      expect(status).to.be.below(300);
      // The worker's housekeeping goes by the real date, and would forget the message once it is a month old.
      await servers.sql.query("update app.webhook_message set created_at = now()");
      lifetime.onStop((await openApp(PACKAGE_ROOT, servers, { clock, working: true })).close);

      const isThatMessage = ({ headers }) => headers["webhook-id"] === message.id;
      const { body, headers } = await eventually(() => receiver.requests.find(isThatMessage) ?? false);
      expect(new Webhook(held.webhook.secret).verify(body, headers)).to.deep.equal(JSON.parse(message.body));
    });

    it("has its tallies recounted by that worker, with every score as it was but for a self-rating", async () => {
      const outdated = `select from app.agent_tally where edition is distinct from ${EDITION}`;
      await eventually(async () => (await servers.sql.query(outdated)).rowCount === 0);
      expect((await servers.sql.query("select from app.evidence where good_share is null")).rowCount).to.equal(0);
      const scores = answers.filter(({ request }) => request.path.startsWith("/v1/score?"));
      const now = await Promise.all(scores.map(async ({ request }) => (await app.send(request)).body));
      // These releases counted the owner's half point of praise.
      const praised = ["0.1.0", "0.2.0"].includes(release.name) && held.agent.id;
      const expected = scores.map(({ answer: { body } }) => body.score - Number(body.agentId === praised));
      expect(now.map(({ score }) => score)).to.deep.equal(expected);
      expect(now.some(({ reliability }) => reliability.good + reliability.bad > 0)).to.equal(true);
    });
  });
}
