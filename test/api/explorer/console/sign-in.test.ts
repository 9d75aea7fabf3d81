import { readFileSync } from "node:fs";
import { expect } from "chai";
import { HOUR_MS } from "../../../../api/core/index.ts";
import { signedIn, visitor, wordsOf } from "../../../support/console.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, anyone, client, newAccount, newDid, refused } from "../../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

const KEYS = "/console/keys";
const isSignedIn = async (person) => (await person.send(KEYS)).status === 200;

describe("signing in", () => {
  useStack();
  let account, replica;
  let aheadMs = 0;
  before(async () => {
    account = await newAccount();
    const settings = { PUBLIC_URL: "https://example.com/trust/" };
    replica = await stack.startReplica({ settings, clock: () => new Date(Date.now() + aheadMs) });
  });
  after(() => replica.stop());

  it("sends a visitor to sign in, and then on to the page that was asked for", async () => {
    const person = visitor();
    const asked = await person.open(`${KEYS}?limit=5`);
    expect(asked.html).to.include(`name="next" value="${KEYS}?limit=5"`);
    const { status, location, setCookie } = await person.send("/account", {
      key: ` ${account.key} `,
      next: `${KEYS}?limit=5`,
    });
    expect([status, location]).to.deep.equal([303, `${KEYS}?limit=5`]);
    expect(setCookie).to.match(/^atr_session=[\w-]{43}; Max-Age=43200; Path=\/; HttpOnly; SameSite=Lax$/);
    expect(await isSignedIn(person)).to.equal(true);
  });

  it("starts each kind of person where their work is", async () => {
    const [buyer, owner] = [await newAccount(), await newAccount()];
    await answered(owner.post("/v1/agents", { name: "Owned" }), 201);
    const homes = await Promise.all(
      [buyer.key, owner.key, ADMIN_KEY].map((key) => visitor().send("/account", { key })),
    );
    expect(homes.map(({ location }) => location)).to.deep.equal([
      "/console/review",
      "/console/agents",
      "/console/inbox",
    ]);
  });

  it("never leads on to another site", async () => {
    for (const next of ["//a.example", "/\\a.example", "https://a.example/", "/.//a.example", "/\t/a.example", "x"]) {
      const { location } = await visitor().send("/account", { key: account.key, next });
      expect(location, next).to.match(/^\/console\/\w+$/);
    }
  });

  it("refuses a wrong key and a pay key, and says which it was", async () => {
    const { apiKey } = await answered(account.post("/v1/keys", { name: "Shopper", scope: "pay" }), 201);
    for (const [key, words] of [
      ["nope", "not known"],
      ["", "not known"],
      ["\0", "not known"],
      [apiKey, "can only pay"],
    ]) {
      const person = visitor();
      expect((await person.post("/account", { key })).text).to.include(words);
      expect(person.cookie).to.equal("");
    }
  });

  it("opens no route of the JSON API with its cookie", async () => {
    const { cookie } = await signedIn(ADMIN_KEY);
    await refused(anyone.get("/v1/usage", { cookie }), 401, "key_required");
    await refused(anyone.post("/v1/admin/accounts", { name: "x" }, { cookie }), 401, "key_required");
    await refused(client(cookie.split("=")[1]).get("/v1/usage"), 401, "key_invalid");
  });

  it("ends with sign-out, with a new sign-in, with its key, and after twelve hours", async () => {
    for (const ending of [
      ["/account/sign-out", {}],
      ["/account", { key: account.key }],
    ]) {
      const person = await signedIn(account.key);
      const copy = Object.assign(visitor(), { cookie: person.cookie });
      await person.send(...ending);
      expect(await isSignedIn(copy), ending[0]).to.equal(false);
    }

    const other = await newAccount();
    const revoked = await signedIn(other.key);
    await answered(admin.delete(`/v1/admin/keys/${other.keyId}`));
    expect(await isSignedIn(revoked)).to.equal(false);

    const elsewhere = Object.assign(visitor(replica.url), { cookie: (await signedIn(account.key)).cookie });
    try {
      for (const [hours, expected] of [
        [11.9, true],
        [12.1, false],
      ]) {
        aheadMs = hours * HOUR_MS;
        expect(await isSignedIn(elsewhere), `${hours} hours`).to.equal(expected);
      }
    } finally {
      aheadMs = 0;
    }
  });

  it("refuses a form from another site, in any content type", async () => {
    const person = await signedIn(account.key);
    const fields = { name: "From elsewhere", key: account.key };
    for (const path of [KEYS, "/account", "/account/sign-out"])
      for (const [headers, status] of [
        [{ origin: "https://a.example" }, 403],
        [{ origin: "null", "sec-fetch-site": "cross-site" }, 403],
        [{ origin: "http://127.0.0.1:1", "sec-fetch-site": "same-site" }, 403],
        [{ origin: "" }, 403],
        [{ origin: "https://a.example", "content-type": "application/json" }, 415],
      ])
        expect((await person.send(path, fields, headers)).status, `${path} ${JSON.stringify(headers)}`).to.equal(
          status,
        );
    expect((await person.open(KEYS)).text)
      .to.include("Your keys")
      .and.not.include(fields.name);
  });

  it("shows a new key once, and keeps no key or token in the database or the log", async () => {
    const person = await signedIn(account.key);
    const { location } = await person.send(KEYS, { name: "Once" });
    const stored = JSON.stringify((await stack.sql.query("select * from app.session")).rows);
    await fetch(stack.url + location, { method: "HEAD", headers: { cookie: person.cookie } });
    const pages = await Promise.all([person.open(location), person.open(location), person.open(location)]);
    const secrets = pages.flatMap(({ text }) => /atr_[\w-]{43}/.exec(text) ?? []);
    expect(secrets).to.have.length(1);
    await answered(client(secrets[0]).get("/v1/payments"));
    await eventually(() => expect(readFileSync(stack.logFile, "utf8")).to.include("submitPayKey"));
    for (const secret of [secrets[0], account.key, person.cookie.split("=")[1]])
      expect(location + stored + readFileSync(stack.logFile, "utf8")).to.not.include(secret);
  });

  it("signs in once by a link, whose token is no cookie", async () => {
    const path = await replica.signInPath("acct_admin");
    const asCookie = Object.assign(visitor(), { cookie: `atr_session=${path.split("=")[1]}` });
    expect(await isSignedIn(asCookie)).to.equal(false);
    await fetch(stack.url + path, { method: "HEAD", redirect: "manual" });
    const people = [visitor(), visitor(), visitor()];
    const pages = await Promise.all(people.map((person) => person.open(path)));
    expect(pages.filter(({ text }) => text.includes("That link has been used"))).to.have.length(2);
    expect((await people.find(({ cookie }) => cookie).open("/account")).text).to.include("acct_admin");
  });

  it("keeps the cookie, every link and every redirect under the path of PUBLIC_URL, whether or not a proxy strips it", async () => {
    for (const prefix of ["", "/trust"]) {
      const person = visitor(replica.url + prefix);
      expect((await person.send(KEYS)).location).to.equal("/trust/account?next=%2Fconsole%2Fkeys");
      const { location, setCookie } = await person.send(
        "/account",
        { key: account.key, next: KEYS },
        { origin: "https://example.com" },
      );
      expect(location).to.equal(`/trust${KEYS}`);
      expect(setCookie).to.include("Path=/trust;").and.include("Secure");
      for (const path of ["", "/", KEYS, "/docs", "/erc8004", "/no-such-page"]) {
        const { html, status } = await person.send(path);
        expect(status, path).to.equal(path === "/no-such-page" ? 404 : 200);
        const links = [...html.matchAll(/ (?:href|src|action)="([^#"][^"]*)"/g)].map(([, link]) => link);
        expect(links.length).to.be.above(5);
        expect(
          links.filter((link) => !/^\/trust\/(?!trust)/.test(link)),
          path,
        ).to.deep.equal([]);
      }
    }
  });

  it("still answers a program that posts a key to a form of release 0.2.0", async () => {
    async function post(path, fields) {
      const response = await fetch(stack.url + path, {
        method: "POST",
        body: new URLSearchParams(fields),
        redirect: "manual",
      });
      expect(response.headers.getSetCookie()).to.deep.equal([]);
      return `${response.status} ${wordsOf(await response.text())}`;
    }
    const source = newDid();
    expect(await post("/account", { key: account.key })).to.match(/^200.*Usage in/);
    expect(await post("/account", { key: "nope" })).to.match(/^200.*not known/);
    expect(await post(`/anchor?source=${source}`, { key: account.key, weight: "1" })).to.match(/^403/);
    expect(await post(`/anchor?source=${source}`, { key: ADMIN_KEY, weight: "0.5" })).to.match(/^200.*of weight 0.5/);
    expect((await answered(admin.get(`/v1/admin/sources/${source}`))).source.weight).to.equal(0.5);
  });
});
