import { readFileSync } from "node:fs";
import { Validator } from "@seriousme/openapi-schema-validator";
import { expect } from "chai";
import { admin, answered, anyone, client, countBy, refused, unique } from "../../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

const ACCOUNTS = "/v1/admin/accounts";
const LEADERBOARD = "/v1/trust-registry/leaderboard";

describe("every route", () => {
  useStack();

  it("is served under /v1 and /api/v1, and described in valid OpenAPI 3.1", async () => {
    expect(await answered(anyone.get(`/api${LEADERBOARD}`))).to.deep.equal(await answered(anyone.get(LEADERBOARD)));
    const validator = new Validator();
    expect(await validator.validate(await answered(anyone.get("/openapi.json")))).to.deep.equal({ valid: true });
    expect(validator.version).to.equal("3.1");
  });

  it("needs a key unless the document says that it is public", async () => {
    const { paths } = await answered(anyone.get("/openapi.json"));
    for (const [path, operations] of Object.entries(paths)) {
      for (const [method, { security }] of Object.entries(operations)) {
        const { status } = await anyone.send(method.toUpperCase(), path.replace(/{\w+}/g, "x"));
        expect(status === 401, `${method} ${path}`).to.equal(security.length > 0);
      }
    }
  });

  it("answers a wrong path or method with a problem document", async () => {
    const response = await anyone.get("/v1/nothing");
    expect(response.headers.get("content-type")).to.equal("application/problem+json");
    expect(response.body).to.include({ type: "about:blank", title: "Not Found", status: 404, code: "route_not_found" });
    await refused(anyone.delete(LEADERBOARD), 405, "method_not_allowed", "GET");
  });

  it("allows cross-origin reads only if it is public", async () => {
    const origin = (response) => response.headers.get("access-control-allow-origin");
    expect(origin(await anyone.get(LEADERBOARD))).to.equal("*");
    expect(origin(await anyone.get(`${LEADERBOARD}?limit=0`))).to.equal("*");
    expect(origin(await anyone.send("OPTIONS", LEADERBOARD))).to.equal("*");
    expect(origin(await admin.get("/v1/writes/x"))).to.equal(null);
    expect(origin(await anyone.send("OPTIONS", ACCOUNTS))).to.equal(null);
  });

  describe("with a body", () => {
    it("refuses what is not JSON in UTF-8", async () => {
      await refused(admin.post(ACCOUNTS, '{"name": "a",}'), 400, "invalid_json", "position 13");
      await refused(admin.post(ACCOUNTS, Buffer.from('{"name":"\xff"}', "latin1")), 400, "invalid_json", "UTF-8");
      for (const body of ["null", "[]", "7"])
        await refused(admin.post(ACCOUNTS, body), 400, "invalid_request", "body:");
    });

    it("refuses NUL, lone surrogates and deep nesting, by field", async () => {
      await refused(
        admin.post(ACCOUNTS, '{"name":"a\\u0000b","plan":"free"}'),
        400,
        "invalid_request",
        "name: Text cannot contain NUL",
      );
      await refused(
        admin.post(ACCOUNTS, '{"name":"\\ud800","plan":"free"}'),
        400,
        "invalid_request",
        "name: Text cannot contain a lone surrogate",
      );
      await refused(
        admin.post(ACCOUNTS, `{"x":${"[".repeat(100_000)}${"]".repeat(100_000)}}`),
        400,
        "invalid_request",
        "32 deep",
      );
    });

    it("lists each field that is wrong", async () => {
      const { errors } = await refused(
        admin.post(ACCOUNTS, { plan: "gold" }),
        400,
        "invalid_request",
        "name: This field is required",
      );
      expect(errors.map(({ field }) => field)).to.deep.equal(["name", "plan"]);
    });

    it("refuses more than 1 MB, with or without a declared length", async () => {
      const body = JSON.stringify({ name: "x".repeat(1024 * 1024), plan: "free" });
      await refused(admin.post(ACCOUNTS, body), 413, "body_too_large");
      const streamed = {
        method: "POST",
        headers: { "x-api-key": ADMIN_KEY },
        body: new Blob([body]).stream(),
        duplex: "half",
      };
      expect((await fetch(`${stack.url}${ACCOUNTS}`, streamed)).status).to.equal(413);
    });
  });

  describe("with an Idempotency-Key", () => {
    const named = async (name) => (await stack.sql.query("select from app.account where name = $1", [name])).rowCount;

    it("repeats the first answer and changes nothing, also at the same moment", async () => {
      const [name, headers] = [unique("twin"), { "idempotency-key": unique("key") }];
      const answers = await Promise.all(
        Array.from({ length: 30 }, () => admin.post(ACCOUNTS, { name, plan: "free" }, headers)),
      );
      expect(new Set(answers.map(({ status, body }) => JSON.stringify([status, body]))).size).to.equal(1);
      expect(countBy(answers, ({ headers }) => headers.get("idempotent-replayed"))).to.deep.equal({
        null: 1,
        true: 29,
      });
      expect(await named(name)).to.equal(1);
    });

    it("refuses the key for another request, but not after a refusal", async () => {
      const headers = { "idempotency-key": unique("key") };
      await refused(admin.patch(`${ACCOUNTS}/acct_none`, { reporter: true }, headers), 404, "account_not_found");
      await answered(admin.post(ACCOUNTS, { name: "one", plan: "free" }, headers), 201);
      await refused(admin.post(ACCOUNTS, { name: "two", plan: "free" }, headers), 409, "idempotency_key_reused");
      await refused(
        admin.post(ACCOUNTS, { name: "two", plan: "free" }, { "idempotency-key": "k".repeat(256) }),
        400,
        "invalid_request",
      );
    });
  });

  it("leaves no key in the database or the log", async () => {
    const { apiKey } = await answered(
      admin.post(ACCOUNTS, { name: "secretive", plan: "free" }, { "idempotency-key": unique("key") }),
      201,
    );
    await client(apiKey).get("/v1/writes/x");
    const { rows } = await stack.sql.query("select schema_to_xml('app', true, true, '')::text as dump");
    for (const text of [rows[0].dump, readFileSync(stack.logFile, "utf8")]) {
      expect(text.length).to.be.above(100);
      expect([text.includes(apiKey), text.includes(ADMIN_KEY)]).to.deep.equal([false, false]);
    }
  });

  it("carries a request id, the caller's own if it is harmless", async () => {
    const idFor = async (given) => (await anyone.get("/health", { "x-request-id": given })).headers.get("x-request-id");
    expect(await idFor("trace-7")).to.equal("trace-7");
    expect(await idFor("<script>")).to.match(/^[0-9a-f-]{36}$/);
  });
});
