import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { getAgent } from "../../sdk/src/index.ts";
import { NO_LIMITS, OPERATOR } from "../e2e/support/api.ts";
import { onCleanUp } from "../e2e/support/clean-up.ts";
import { eventually } from "../support/eventually.ts";
import { countBy } from "../support/http.ts";
import { startReceiver } from "../support/receiver.ts";
import { Buyer } from "./buyer.ts";

const WORKER = "did:web:worker.example";

/** Clients that write without pause, and remember what was acknowledged. */
export class Workload {
  /** What each writer has had acknowledged. */
  done = {
    payments: [],
    events: [],
    unkeyedEvents: [],
    drops: [],
    receipts: [],
    actions: [],
    registrations: [],
    suspensions: [],
  };
  /** Answers that no fault excuses. */
  surprises = [];
  /** The writers that send nothing for now. */
  resting = [];
  #apis;
  #buyer;
  #key;
  #receiver;
  #writers;
  #isOver = false;
  #turn = 0;

  /** @param apis Gives the admin's client of each replica. */
  static async start(apis) {
    const load = new Workload();
    const [admin] = apis();
    load.#apis = apis;
    load.#key = await admin.newAccount(NO_LIMITS);
    load.#buyer = await Buyer.start(admin, (...args) => load.#insist(...args));
    load.#receiver = await startReceiver();
    onCleanUp(() => load.stop().then(load.#receiver.close));
    await admin.register(WORKER);
    for (const [caller, events] of [
      [admin.as(load.#key), ["score.dropped"]],
      [admin, ["agent.state_changed"]],
    ])
      expect((await caller.post("/v1/webhooks", { url: load.#receiver.url, threshold: 45, events })).status).to.equal(
        201,
      );
    load.#writers = Promise.all(Object.entries(load.#kinds()).map(([kind, write]) => load.#repeat(kind, write)));
    return load;
  }

  #kinds() {
    const event = (details) => ({ agentId: WORKER, kind: "neutral", eventType: "call", details });
    const registration = (id) => ({ agentDid: `did:web:${id}.example`, operatorDid: OPERATOR });
    const admin = this.#apis()[0].key;
    return {
      payments: () => this.#buyer.pay(),
      events: (id) => this.#insist("/v1/events", event(id)).then(() => id),
      // With no Idempotency-Key a client cannot retry, but what was acknowledged must be there.
      unkeyedEvents: async (id) =>
        (await this.#try("/v1/events", event(`unkeyed ${id}`), this.#key)) && `unkeyed ${id}`,
      drops: (id) =>
        this.#insist("/v1/events", { agentId: `agent:${id}`, kind: "negative", eventType: "failed_payment" }).then(
          () => `agent:${id}`,
        ),
      receipts: async () =>
        (await this.#insist("/v1/receipts", { agentId: WORKER, action: "a", result: "success" })).receipt.id,
      actions: async () =>
        (await this.#insist("/v1/trust-registry/actions", { actions: [{ agentDid: WORKER, success: true }] }, admin))
          .write,
      registrations: async (id) => ({
        did: registration(id).agentDid,
        write: (await this.#insist("/v1/trust-registry/agents", registration(id), admin)).write,
      }),
      suspensions: async () => {
        // Old enough that no reorg of the test's can undo the registration, and so refuse this.
        const did = this.done.registrations.at(-10)?.did;
        if (!did || this.done.suspensions.some((known) => known.did === did)) return undefined;
        const answer = await this.#insist(
          `/v1/trust-registry/agents/${did}/suspend`,
          { reason: "A test" },
          admin,
          [404],
        );
        return answer.write && { did, write: answer.write };
      },
    };
  }

  async #repeat(kind, write) {
    while (!this.#isOver) {
      const acknowledged = !this.resting.includes(kind) && (await write(randomUUID()));
      if (acknowledged) this.done[kind].push(acknowledged);
      await sleep(/actions|registrations|suspensions/.test(kind) ? 400 : 50);
    }
  }

  /** The body of an answer that settles the matter, or nothing if it is worth trying again. */
  async #try(path, body, key, headers = {}, allowed = []) {
    const apis = this.#apis();
    const answer = await apis[this.#turn++ % apis.length]
      .as(key)
      .request("POST", path, body, headers)
      .catch(() => undefined);
    if (!answer || answer.status === 503) return undefined;
    if (answer.status >= 300 && !allowed.includes(answer.status))
      this.surprises.push(`${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  #insist(path, body, key = this.#key, allowed = []) {
    const headers = { "idempotency-key": randomUUID() };
    return eventually(async () => (await this.#try(path, body, key, headers, allowed)) ?? false);
  }

  /** Returns once each of these writers has had two more writes acknowledged. */
  async progress(kinds = ["payments", "events", "unkeyedEvents", "drops", "receipts", "actions", "registrations"]) {
    const wanted = kinds.map((kind) => [kind, this.done[kind].length + 2]);
    await eventually(() =>
      wanted.forEach(([kind, count]) => expect(this.done[kind].length, kind).to.be.at.least(count)),
    );
  }

  async stop() {
    this.#isOver = true;
    await this.#writers;
  }

  async expectWritesExactlyOnce(chain, registry) {
    const { events, unkeyedEvents, drops, receipts, actions, registrations, suspensions } = this.done;
    const [admin] = this.#apis();
    const account = admin.as(this.#key);
    expect(this.surprises).to.deep.equal([]);

    const exported = await fetch(`${admin.url}/v1/exports/events`, { headers: { "x-api-key": this.#key } });
    const stored = (await exported.text())
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const copies = countBy(stored, ({ details, agentId }) => details ?? agentId);
    expect(
      [...events, ...unkeyedEvents, ...drops].filter((name) => !copies[name]),
      "lost",
    ).to.deep.equal([]);
    expect(Object.keys(copies), "stored twice").to.have.length(stored.length);
    const { breakdown } = (await account.get(`/v1/score?agentId=${WORKER}`)).body;
    expect(breakdown.lifetimeEvents).to.equal(stored.length - drops.length);
    expect((await account.get("/v1/usage")).body.eventsLogged).to.equal(stored.length + receipts.length);
    expect((await account.get(`/v1/agents/${WORKER}/receipts/verify`)).body).to.include({
      valid: true,
      length: receipts.length,
    });

    for (const write of [...actions, ...[...registrations, ...suspensions].map(({ write }) => write)])
      await admin.indexed(write);
    const onChain = (agentDid) => getAgent(chain, { registry, agentDid });
    expect((await onChain(WORKER)).totalActions).to.equal(actions.length);
    for (const { did } of registrations)
      expect((await onChain(did)).state).to.equal(
        suspensions.some((suspended) => suspended.did === did) ? "suspended" : "active",
      );
  }

  expectBoundOnLoss() {
    return this.#buyer.expectBoundOnLoss(this.#apis()[0]);
  }

  async expectWebhooks() {
    const told = (isIt) => {
      const messages = new Map(this.#receiver.requests.map(({ headers, payload }) => [headers["webhook-id"], payload]));
      return [...messages.values()]
        .filter(isIt)
        .map(({ agentId }) => agentId)
        .sort();
    };
    await eventually(() => {
      expect(told(({ type }) => type === "score.dropped")).to.deep.equal(this.done.drops.toSorted());
      expect(told(({ newState }) => newState === "suspended")).to.deep.equal(
        this.done.suspensions.map(({ did }) => did).sort(),
      );
    });
  }

  async expectRestEqualsChain(chain, registry) {
    const dids = [WORKER, ...this.done.registrations.map(({ did }) => did)];
    for (const api of this.#apis()) {
      await api.ready();
      for (const agentDid of dids) {
        const { totalActions, successfulActions, registeredAt, lastUpdated, ...rest } = await getAgent(chain, {
          registry,
          agentDid,
        });
        const { body } = await api.profile(agentDid);
        expect(body).to.deep.include({ ...rest, lastUpdated: lastUpdated.toISOString(), stale: false });
        expect(body.stats).to.include({ totalActions, successfulActions, registeredAt: registeredAt.toISOString() });
      }
      const listed = [];
      for (let cursor = ""; cursor !== null;) {
        const { body } = await api.get(
          `/v1/trust-registry/agents?limit=100&operatorDid=${OPERATOR}${cursor && `&cursor=${cursor}`}`,
        );
        listed.push(...body.agents.map(({ agentDid }) => agentDid));
        cursor = body.nextCursor;
      }
      expect(listed).to.have.members(dids);
    }
  }
}
