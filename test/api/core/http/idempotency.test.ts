import { expect } from "chai";
import { eventually } from "../../../support/eventually.ts";
import { newProfile } from "../../../support/feedback.ts";
import { answered, client, countBy, newAccount, newAgentId, refused, times, unique } from "../../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

const keyed = (key) => ({ "idempotency-key": key });
const outcomes = (answers) => countBy(answers, ({ status, body }) => (status < 300 ? "written" : body.code));
const isReplay = ({ headers }) => headers.has("idempotent-replayed");

const event = (agentId) => ["/v1/events", { agentId, kind: "positive", eventType: "good", details: unique("event") }];
const report = (agentId) => [`/v1/agents/${agentId}/reports`, { reason: "Spam", evidence: "A log" }];
const webhook = () => ["/v1/webhooks", { url: `${stack.url}/${unique("hook")}`, threshold: 50, agentId: newAgentId() }];
const manyRoutes = (agentId) => [
  event(agentId),
  [`/v1/agents/${agentId}/endorsements`, { message: "Good" }],
  ["/v1/feedback", { agentId, success: true, rating: 0.8 }],
  report(agentId),
  ["/v1/receipts", { agentId, action: "files.read", result: "success" }],
  ["/v1/agents", { agentId: newAgentId(), name: "Raced" }],
  webhook(),
];

/** Runs `meanwhile` while a transaction that ran this statement is open, and then commits. */
async function holding(statement, values, meanwhile) {
  const connection = await stack.sql.connect();
  try {
    await connection.query("begin");
    await connection.query(statement, values);
    const waiters = async () =>
      (
        await stack.sql.query("select from pg_stat_activity where $1 = any(pg_blocking_pids(pid))", [
          connection.processID,
        ])
      ).rowCount;
    return await meanwhile(() => eventually(async () => (await waiters()) > 0));
  } finally {
    await connection.query("commit");
    connection.release();
  }
}

const storedReplies = async ({ id }) =>
  (await stack.sql.query("select * from app.idempotent_reply where owner = $1 order by key", [id])).rows;
const eventsUsed = async ({ id }) =>
  (
    await stack.sql.query("select coalesce(sum(events), 0)::int as used from app.event_usage where account_id = $1", [
      id,
    ])
  ).rows[0].used;

describe("an Idempotency-Key", () => {
  useStack();
  let replica, owner;
  before(async () => ([replica, owner] = await Promise.all([stack.startReplica({}), newAccount()])));
  after(() => replica.stop());

  for (const who of ["an account", "the admin"])
    it(`that ${who} sends to many routes and replicas at once goes to one of them`, async () => {
      const apiKey = who === "the admin" ? ADMIN_KEY : (await newAccount()).key;
      const callers = [client(apiKey), client(apiKey, replica.url)];
      const agentIds = await times(8, () => newProfile(owner));
      const races = await times(agentIds.length, (race) => {
        const [writes, headers] = [manyRoutes(agentIds[race]), keyed(unique("key"))];
        if (who === "the admin") writes.push(["/v1/admin/accounts", { name: unique("raced"), plan: "free" }]);
        return times(writes.length, (turn) =>
          callers[(race + turn) % 2].post(...writes[(race + turn) % writes.length], headers),
        );
      });
      for (const answers of races)
        expect(outcomes(answers)).to.deep.equal({ written: 1, idempotency_key_reused: answers.length - 1 });
    });

  it("stays with a write that waits for the quota, while other routes ask for both", async () => {
    const [account, agentId] = [await newAccount(), await newProfile(owner)];
    await answered(account.post(...event(agentId)), 201);
    const lockQuota = "select from app.event_usage where account_id = $1 for update";
    const requests = await holding(lockQuota, [account.id], async (untilBlocking) => {
      const first = account.post(...event(agentId), keyed("one"));
      await untilBlocking();
      const rivals = manyRoutes(agentId)
        .slice(1, 4)
        .map((write) => account.post(...write, keyed("one")));
      await answered(account.post(...webhook(), keyed("two")), 201);
      return [first, ...rivals];
    });
    const answers = await Promise.all(requests);
    expect(outcomes(answers)).to.deep.equal({ written: 1, idempotency_key_reused: 3 });
    expect([answers[0].status, await eventsUsed(account)]).to.deep.equal([201, 2]);
  });

  it("of a slow write holds up no other key, even with more twins waiting than there are connections", async () => {
    const [account, agentId, slow] = [await newAccount(), await newProfile(owner), webhook()];
    const lockWebhooks = "select pg_advisory_xact_lock(hashtextextended($1, 0))";
    const [twins, rival] = await holding(lockWebhooks, [`webhooks of ${account.id}`], async (untilBlocking) => {
      const twins = times(20, () => account.post(...slow, keyed("slow")));
      await untilBlocking();
      const rival = account.post(...event(agentId), keyed("slow"));
      for (const write of manyRoutes(agentId).slice(0, -1))
        await answered(account.post(...write, keyed(unique("key"))), 201);
      return [twins, rival];
    });
    expect(countBy(await twins, isReplay)).to.deep.equal({ true: 19, false: 1 });
    expect(outcomes(await twins)).to.deep.equal({ written: 20 });
    await refused(rival, 409, "idempotency_key_reused");
  });

  for (const make of [event, report]) {
    it(`has its reply to one ${make.name} stored encrypted`, async () => {
      const [account, agentId] = [await newAccount(), await newProfile(owner)];
      const write = make(agentId);
      const first = await answered(account.post(...write, keyed("one")), 201);
      const [{ sealed_reply: sealed }] = await storedReplies(account);
      const parts = sealed.split(".").map((part) => Buffer.from(part, "base64url").toString());
      expect(JSON.parse(parts[0])).to.deep.equal({ alg: "dir", enc: "A256GCM" });
      expect(parts.join()).not.to.include(agentId);
      expect(await answered(account.post(...write, keyed("one")), 201)).to.deep.equal(first);
    });

    it(`gives up its ${make.name} to a replica of 0.2.0, which takes a key by storing its row`, async () => {
      const [account, other, write] = [await newAccount(), await newAccount(), make(await newProfile(owner))];
      const body = await answered(other.post(...write, keyed("one")), 201);
      const [{ request_hash: hash }] = await storedReplies(other);
      const storeRow =
        "insert into app.idempotent_reply (owner, key, request_hash, sealed_reply, is_final) values ($1, 'one', $2, $3, true)";
      const plainReply = JSON.stringify({ status: 201, body });
      const [twin] = await holding(storeRow, [account.id, hash, plainReply], async (untilBlocking) => {
        const twin = account.post(...write, keyed("one"));
        await untilBlocking();
        return [twin];
      });
      expect(await answered(twin, 201)).to.deep.equal(body);
      expect([isReplay(await twin), await eventsUsed(account)]).to.deep.equal([true, 0]);
    });
  }

  it("whose reply no longer opens fails alone, and not the writes that share its commit", async () => {
    const [account, agentId] = [await newAccount(), newAgentId()];
    const rekeyed = await stack.startReplica({
      settings: { SECRET_KEY: "a key that sealed none of the stored replies" },
    });
    const writes = Array.from({ length: 6 }, () => event(agentId));
    await answered(account.post(...writes[0], keyed("key-0")), 201);
    const answers = await times(writes.length, (index) =>
      fetch(`${rekeyed.url}/v1/events`, {
        method: "POST",
        headers: { "x-api-key": account.key, ...keyed(`key-${index}`) },
        body: JSON.stringify(writes[index][1]),
      }),
    );
    await rekeyed.stop();
    expect(answers.map(({ status }) => status)).to.deep.equal([500, 201, 201, 201, 201, 201]);
    expect(await eventsUsed(account)).to.equal(6);
  });
});
