import { expect } from "chai";
import { answered, anyone, client, countBy, newAccount, refused, unique } from "../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

describe("the gate", () => {
  useStack();
  const isAdmitted = async (caller, headers?) => (await caller.get("/v1/writes/none", headers)).status === 404;

  it("takes a key in x-api-key or as a bearer token", async () => {
    const { key } = await newAccount();
    expect(await isAdmitted(client(key))).to.equal(true);
    expect(await isAdmitted(anyone, { authorization: `bearer ${key}` })).to.equal(true);
    await refused(anyone.get("/v1/writes/none"), 401, "key_required");
    await refused(client(`${key}x`).get("/v1/writes/none"), 401, "key_invalid");
  });

  it("takes a key from the settings only while they list it, for the same account each time", async () => {
    const key = unique("settings-key");
    const accountsOfKey = async (plan) => {
      const replica = await stack.startReplica({
        settings: { TRUST_API_KEYS: `${key}:${plan}`, ADMIN_API_KEY: "another-admin-key" },
      });
      expect([
        await isAdmitted(client(key, replica.url)),
        await isAdmitted(client(ADMIN_KEY, replica.url)),
      ]).to.deep.equal([true, false]);
      await replica.stop();
      const query =
        "select a.id, plan from app.account a join app.api_key k on k.account_id = a.id where hash = encode(sha256($1), 'hex')";
      return (await stack.sql.query(query, [key])).rows;
    };
    const [{ id }] = await accountsOfKey("free");
    expect(await accountsOfKey("starter")).to.deep.equal([{ id, plan: "starter" }]);
    expect(await isAdmitted(client(key))).to.equal(false);
  });

  describe("on public routes", () => {
    let now = Date.now();
    const limited = (more = {}) =>
      stack.startReplica({ settings: { PUBLIC_RATE_LIMIT: "10", ...more }, clock: () => new Date(now) });
    const burst = async (count, request) =>
      countBy(await Promise.all(Array.from({ length: count }, (_, index) => request(index))), ({ status }) => status);
    beforeEach(() => stack.sql.query("delete from app.rate_window"));

    it("limits an address across replicas, whatever it claims to forward, until the minute is over", async () => {
      const replicas = [await limited(), await limited()];
      const ask = (index) =>
        client(undefined, replicas[index % 2].url).get("/health", { "x-forwarded-for": `203.0.113.${index}` });
      expect(await burst(25, ask)).to.deep.equal({ 200: 10, 429: 15 });

      now += 45_000;
      expect((await ask(0)).headers.get("retry-after")).to.equal("15");
      now += 15_000;
      expect((await ask(0)).headers.get("ratelimit-remaining")).to.equal("9");
      await Promise.all(replicas.map(({ stop }) => stop()));
    });

    it("counts by the entry that a trusted proxy added, and an IPv6 network as one", async () => {
      const replica = await limited({ TRUST_PROXY: "true" });
      const from = (forwarded) => client(undefined, replica.url).get("/health", { "x-forwarded-for": forwarded });
      expect(await burst(12, (index) => from(`198.51.100.${index}, 203.0.113.1`))).to.deep.equal({ 200: 10, 429: 2 });
      await answered(from("203.0.113.2"));
      expect(await burst(12, (index) => from(`2001:db8::${index + 1}`))).to.deep.equal({ 200: 10, 429: 2 });
      await replica.stop();
    });
  });
});
