import { expect } from "chai";
import { parse } from "csv-parse/sync";
import { daysAgo, post, report, scoreOf } from "../../../support/events.ts";
import {
  admin,
  answered,
  anyone,
  client,
  countBy,
  newAccount,
  newAgentId,
  refused,
  times,
  unique,
} from "../../../support/http.ts";
import { sized } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("events", () => {
  useStack();
  let account, agentId;
  before(async () => (account = await newAccount()));
  beforeEach(() => (agentId = newAgentId()));

  it("are stored in canonical form, and answered with the score", async () => {
    const body = {
      agentId: ` ${agentId.toUpperCase()} `,
      kind: "Positive",
      eventType: " Completed_Task_On_Time ",
      details: "  On time  ",
    };
    const { event, score } = await answered(account.post("/v1/events", body), 201);
    expect(event).to.include({
      agentId,
      kind: "positive",
      eventType: "completed_task_on_time",
      details: "On time",
      sourceApiKey: account.keyId,
    });
    expect(score).to.deep.equal({
      value: 58,
      level: "Medium",
      explanation: "Medium trust, with 1 positive, 0 neutral and 0 negative events in the last 30 days.",
    });
  });

  it("are worth the points of their type", async () => {
    const scores = {
      payment_success: 60,
      verification_passed: 56,
      good: 55,
      bad: 42,
      failed_payment: 38,
      security_flag: 30,
      abuse_report: 25,
      api_key_leak: 15,
      constructor: 55,
    };
    for (const [type, value] of Object.entries(scores))
      expect((await report(account, newAgentId(), type)).score.value, type).to.equal(value);
    expect((await report(account, agentId, "ping", { kind: "neutral" })).score.value).to.equal(50);
  });

  it("decay from the time at which they occurred", async () => {
    const occurredAt = daysAgo(30);
    const { event, score } = await report(account, agentId, "completed_task_on_time", { occurredAt });
    expect([event.createdAt, score.value]).to.deep.equal([occurredAt, 54]);
    expect(
      (await report(account, agentId, "good", { occurredAt: "1970-01-01T05:00:00+05:00" })).event.createdAt,
    ).to.equal("1970-01-01T00:00:00.000Z");
  });

  it("have their details cut to 300 characters, between emoji", async () => {
    expect((await report(account, agentId, "good", { details: `x${"😀".repeat(400)}` })).event.details).to.equal(
      `x${"😀".repeat(299)}`,
    );
  });

  it("are about one agent whichever way its address is spelt, and two for did:key values that differ in case", async () => {
    await report(account, `did:ethr:${stack.registry}`);
    expect((await report(account, `did:ethr:${stack.registry.toLowerCase()}`)).score.value).to.equal(60);
    await report(account, "did:key:z6MkEvents");
    expect((await report(account, "did:key:z6Mkevents")).score.value).to.equal(55);
  });

  it("are refused by name, with nothing stored or counted", async () => {
    const fresh = await newAccount();
    const wrong = [
      [{ kind: "negative" }, "kind: payment_success is a positive event"],
      [{ kind: "great" }, "kind:"],
      [{ occurredAt: daysAgo(-6 / 1440) }, "occurredAt: More than 5 minutes ahead"],
      [{ occurredAt: "2026-01-01T00:00:00" }, "occurredAt: Expected ISO 8601 with an offset"],
      [{ occurredAt: "0001-01-01T00:00:00Z" }, "occurredAt: Expected a time from 1970"],
      [{ agentId: " " }, "agentId:"],
      [{ agentId: "a\u0007b" }, "agentId: An agent id cannot contain control"],
      [{ eventType: "" }, "eventType:"],
      [{ details: "a\0b" }, "details: Text cannot contain NUL"],
      [{ details: "\ud83d" }, "details: Text cannot contain a lone surrogate"],
    ];
    for (const [change, detail] of wrong)
      await refused(post(fresh, agentId, "payment_success", change), 400, "invalid_request", detail);
    await refused(post(fresh, agentId, "good", { details: "x".repeat(2 ** 20) }), 413, "body_too_large");
    await refused(post(anyone, agentId), 401, "key_required");
    expect(await answered(fresh.get("/v1/usage"))).to.include({ eventsLogged: 0, trackedAgents: 0 });
    expect((await scoreOf(fresh, agentId)).breakdown.lifetimeEvents).to.equal(0);
  });

  it("are a 409 when one account repeats one within 10 seconds, also at the same moment", async () => {
    let now = Date.now();
    const replica = await stack.startReplica({ clock: () => new Date(now) });
    const same = (caller) => post(caller, agentId, "good", { details: "same" });
    const answers = await times(20, (index) => same(client(account.key, index % 2 ? replica.url : stack.url)));
    expect(countBy(answers, ({ status, body }) => body.code ?? status)).to.deep.equal({ 201: 1, duplicate_event: 19 });
    await answered(same(await newAccount()), 201);

    now = Date.now() + 10_001;
    await answered(same(client(account.key, replica.url)), 201);
    await replica.stop();
  });

  it("are stored and counted once under an Idempotency-Key", async () => {
    const [fresh, headers] = [await newAccount(), { "idempotency-key": unique("key") }];
    const bodies = await times(30, () =>
      answered(
        fresh.post("/v1/events", { agentId: "did:web:keyed.example", kind: "positive", eventType: "good" }, headers),
        201,
      ),
    );
    expect(new Set(bodies.map(({ event }) => event.id)).size).to.equal(1);
    expect((await answered(fresh.get("/v1/usage"))).eventsLogged).to.equal(1);
  });

  it("can be retracted by their account alone, and by the admin", async () => {
    const [first, second] = [await report(account, agentId, "abuse_report"), await report(account, agentId, "good")];
    await refused((await newAccount()).delete(`/v1/events/${first.event.id}`), 404, "event_not_found");
    expect((await answered(account.delete(`/v1/events/${first.event.id}`))).score.value).to.equal(55);
    for (const id of [first.event.id, "junk"])
      await refused(account.delete(`/v1/events/${id}`), 404, "event_not_found");

    await answered(admin.delete(`/v1/events/${second.event.id}`));
    expect(await scoreOf(account, agentId)).to.deep.include({ score: 50, confidence: "none", history: [] });
  });

  describe("the export", () => {
    it("streams all of an account's own events, as NDJSON or CSV", async () => {
      const owner = await newAccount({ limits: { eventWrites: 5000 } });
      const events = [];
      for (let round = 0; round < sized(1, 11); round++)
        events.push(...(await times(100, async () => (await report(owner, agentId)).event)));
      await report(account, agentId);

      const lines = (await answered(owner.get("/v1/exports/events"))).trimEnd().split("\n");
      expect(lines.map((line) => JSON.parse(line))).to.deep.equal(events.toSorted((a, b) => (a.id < b.id ? -1 : 1)));
      const rows = parse(await answered(owner.get("/v1/exports/events", { accept: "text/csv" })), { columns: true });
      expect(rows).to.deep.equal(lines.map((line) => JSON.parse(line)));
    });

    it("keeps users' text as text in CSV cells", async () => {
      const owner = await newAccount();
      expect(await answered(owner.get("/v1/exports/events?format=CSV"))).to.equal(
        "id,agentId,kind,eventType,details,sourceApiKey,createdAt\r\n",
      );
      for (const details of ['a,"b"\nc', "=cmd|' /C calc'!A0"]) await report(owner, "@sum", "+1", { details });
      const rows = parse(await answered(owner.get("/v1/exports/events?format=csv")), { columns: true });
      expect(rows.map((row) => [row.agentId, row.eventType, row.details])).to.deep.equal([
        ["'@sum", "'+1", 'a,"b"\nc'],
        ["'@sum", "'+1", "'=cmd|' /C calc'!A0"],
      ]);
    });

    it("is for the pro plan", async () => {
      await refused(
        (await newAccount({ plan: "starter" })).get("/v1/exports/events"),
        402,
        "plan_required",
        "pro plan",
      );
    });
  });
});
