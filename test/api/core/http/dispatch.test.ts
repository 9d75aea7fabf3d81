import { z } from "@hono/zod-openapi";
import { expect } from "chai";
import { sql } from "drizzle-orm";
import { pino } from "pino";
import { accountsPart } from "../../../../api/accounts/part.ts";
import { countCheck } from "../../../../api/accounts/quota.ts";
import {
  createRouter,
  Database,
  endpoint,
  forgetRepliesAbout,
  Idempotency,
  openApiDocument,
  SharedCommits,
  Vault,
} from "../../../../api/core/index.ts";
import { newAccount, times, unique } from "../../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

describe("an endpoint that shares commits, is metered as a check and answers 202 first", () => {
  useStack();
  const Order = z.object({ buyer: z.string(), transaction: z.string() });
  const writeOrders = async (tx, orders) => {
    const { rows } = await tx.execute(sql`select pg_current_xact_id()::text as transaction`);
    for (const { caller, now } of orders) await countCheck(tx, caller, now);
    return orders.map(({ buyer }) => ({ status: 202, body: { buyer, ...rows[0] } }));
  };
  let database, router, isSettled;
  const order = endpoint({
    operationId: "order",
    method: "post",
    path: "/orders",
    summary: "Order",
    access: "key",
    meter: "check",
    sharesCommits: true,
    body: z.object({ buyer: z.string() }),
    replies: { 201: Order, 202: Order },
    about: ({ body }) => body.buyer,
    handle: ({ caller, body, now, commit }) => commit(writeOrders, { caller, ...body, now }),
    settle: async (accepted) => (isSettled ? { status: 201, body: accepted.body } : accepted),
  });
  const groups = [{ tag: "Orders", endpoints: [order] }];

  before(() => {
    const log = pino({ level: "error" });
    database = new Database(stack.env.DATABASE_URL, log);
    const { db } = database;
    const { gate } = accountsPart(
      { db },
      { keys: { adminKey: ADMIN_KEY, accountKeys: [] }, publicRateLimit: 0, trustedProxies: 0 },
      {},
    );
    const idempotency = new Idempotency(db, new Vault("the secret of this test"));
    const unobserved = { observe() {}, explain() {}, isStale: async () => false };
    const commits = new SharedCommits(db, idempotency);
    router = createRouter(groups, { db, log, gate, idempotency, commits, clock: () => new Date(), ...unobserved });
  });
  beforeEach(() => (isSettled = false));
  after(() => database.close());

  async function send(account, buyer, key) {
    const headers = { "x-api-key": account.key, "idempotency-key": key };
    const response = await router.request("/v1/orders", { method: "POST", headers, body: JSON.stringify({ buyer }) });
    return { status: response.status, body: await response.json() };
  }
  const checksUsed = async ({ id }) =>
    Number((await stack.sql.query("select checks from app.check_usage where account_id = $1", [id])).rows[0].checks);

  it("takes an Idempotency-Key, and is counted by its handler alone", async () => {
    const account = await newAccount();
    const answers = await times(6, (index) => send(account, "buyer", `key-${index % 3}`));
    expect(answers.map(({ status }) => status)).to.deep.equal(Array(6).fill(202));
    expect(answers.slice(3)).to.deep.equal(answers.slice(0, 3));
    expect(await checksUsed(account)).to.equal(3);
    const { parameters } = openApiDocument(groups, "1").paths["/v1/orders"].post;
    expect(parameters.map(({ name }) => name)).to.deep.equal(["idempotency-key"]);
  });

  it("keeps its final reply in place of the 202, until the person in it is erased", async () => {
    const [account, buyer] = [await newAccount(), unique("buyer")];
    const { status, body } = await send(account, buyer, "key");
    expect(status).to.equal(202);
    isSettled = true;
    expect(await send(account, buyer, "key")).to.deep.equal({ status: 201, body });
    isSettled = false;
    expect(await send(account, buyer, "key")).to.deep.equal({ status: 201, body });

    await forgetRepliesAbout(database.db, buyer);
    expect((await send(account, buyer, "key")).body.transaction).not.to.equal(body.transaction);
  });
});
