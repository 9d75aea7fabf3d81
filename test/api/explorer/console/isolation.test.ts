// The pages and forms come from the OpenAPI document, and real addresses from following links, so a new page is tried too.
import { expect } from "chai";
import * as fc from "fast-check";
import { signedIn, unescaped, visitor } from "../../../support/console.ts";
import { report } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, anyone, client, newAccount, newDid, signedUp, unique } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { sized } from "../../../support/slow.ts";
import { ADMIN_KEY, useStack } from "../../../support/stack.ts";

const SEED = Number(process.env.FUZZ_SEED ?? 23);
const MARKUP = `"'><x-hostile a=1>`;
const PRIVATE = "for-its-eyes-only";
const ADMITTED = { account: ["customer", "stranger", "admin"], staff: ["moderator", "admin"], admin: ["admin"] };

describe("the console's pages and forms", () => {
  useStack();
  let operations, victim, agentId, people, found;

  const operationAt = (method, path) =>
    operations.find((one) => one.method === method && one.pattern.test(path.split(/[?#]/)[0]));

  /** Follows the links of someone's pages, and gives the requests that they offer: a few of each operation. */
  async function explore(person, start) {
    const requests = [];
    function offer(path, hidden) {
      const operation = operationAt(hidden ? "post" : "get", path);
      const alike = requests.filter((one) => one.operation === operation);
      if (operation && alike.length < sized(2, 6) && !alike.some((one) => one.path === path))
        requests.push({ operation, path, hidden });
    }
    offer(start);
    for (const request of requests) {
      if (request.hidden) continue;
      Object.assign(request, { answer: await person.send(request.path) });
      for (const [, href] of request.answer.html.matchAll(/<a [^>]*href="(\/[^"]*)"/g)) offer(unescaped(href));
      for (const [, action, inner] of request.answer.html.matchAll(
        /<form [^>]*method="post" action="([^"]*)"([^]*?)<\/form>/g,
      )) {
        const hidden = [...inner.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)];
        offer(unescaped(action), Object.fromEntries(hidden.map(([, name, value]) => [name, unescaped(value)])));
      }
    }
    return requests;
  }

  before(async () => {
    const { paths } = await answered(anyone.get("/openapi.json"));
    operations = Object.entries(paths)
      .flatMap(([template, methods]) =>
        Object.entries(methods).flatMap(
          ([method, { operationId: id, "x-audience": audience, parameters = [], requestBody }]) => {
            const fields = requestBody?.content["application/x-www-form-urlencoded"]?.schema.properties ?? {};
            const pattern = new RegExp(`^${template.replace(/{\w+}/g, "[^/]+")}$`);
            return audience in ADMITTED ? { id, method, template, pattern, audience, parameters, fields } : [];
          },
        ),
      )
      .sort((a, b) => a.template.split("{").length - b.template.split("{").length);

    [victim, agentId] = [await newAccount({ name: MARKUP }), newDid()];
    const made = (request) => answered(request, 201);
    const { apiKey } = await made(victim.post("/v1/keys", { name: PRIVATE + MARKUP, scope: "pay" }));
    const hook = await watch(victim, { events: ["payment.review"] });
    hook.respond = (response) => response.writeHead(503, { "retry-after": "3600" }).end();
    await made(victim.post("/v1/webhooks", { url: `${hook.url}/${PRIVATE}${MARKUP}`, events: ["tier.changed"] }));
    const ask = (amountUsd) => made(client(apiKey).post("/v1/payments", { agentId: `seller${MARKUP}`, amountUsd }));
    await ask(5);
    await answered(
      victim.post(`/v1/payments/${(await ask(0.5)).payment.id}/outcome`, { result: "failed", charged: true }),
    );
    await answered(
      victim.put("/v1/spending-policy", {
        prices: [{ network: "base", asset: `0x${"ab".repeat(20)}`, decimals: 6, usd: 2 }],
      }),
    );
    await made(victim.post("/v1/agents", { agentId, name: MARKUP, description: MARKUP }));
    const critic = await newAccount({ publicName: MARKUP });
    const piece = `/v1/agents/${agentId}/evidence/${(await report(critic, agentId, "bad", { details: MARKUP })).event.id}`;
    await report(critic, agentId, "bad");
    await victim.put(`${piece}/reply`, { text: MARKUP });
    await made(victim.post(`${piece}/disputes`, { reason: MARKUP }));
    await made(critic.post(`/v1/agents/${agentId}/reports`, { reason: MARKUP, evidence: MARKUP }));
    await eventually(async () => (await hook.deliveries()).length > 0);

    const moderator = await made(admin.post("/v1/admin/staff", { name: unique(MARKUP), role: "moderator" }));
    const ended = await signedIn(victim.key);
    await Object.assign(visitor(), { cookie: ended.cookie }).send("/account/sign-out", {});
    people = {
      ...{ ended, visitor: visitor(), payKey: Object.assign(visitor(), { cookie: `atr_session=${apiKey}` }) },
      customer: await signedIn((await newAccount()).key),
      stranger: await signedIn((await signedUp()).key),
      moderator: await signedIn(moderator.apiKey),
      admin: await signedIn(ADMIN_KEY),
    };
    found = {
      victim: await explore(await signedIn(victim.key), "/console/review"),
      admin: await explore(people.admin, "/console/inbox"),
      moderator: await explore(people.moderator, (await people.moderator.send("/console")).location),
    };
  });

  /** A request for any operation, also one that no page has offered. */
  function madeUp(operation, text) {
    const query = new URLSearchParams(
      operation.parameters.filter((one) => one.in === "query" && one.required).map(({ name }) => [name, text]),
    );
    const path = `${operation.template.replace(/{\w+}/g, encodeURIComponent(text))}?${query}`;
    return { operation, path, hidden: operation.method === "post" ? {} : undefined };
  }

  let draws = 0;
  async function send(person, { operation, path, hidden }, texts = ["1", "0.5", "Some words"]) {
    const choices = Object.entries(operation.fields).map(([name, { enum: values = texts, items }]) => [
      name,
      fc.constantFrom(...(items?.enum ?? values)),
    ]);
    const [typed] = await fc.sample(fc.record(Object.fromEntries(choices)), { seed: SEED + draws++, numRuns: 1 });
    return person.send(path, hidden && { ...typed, ...hidden });
  }

  const HOLDINGS = [
    "/payments",
    "/payments/sellers",
    "/spending-policy",
    "/keys",
    "/webhooks",
    "/account/agents",
    "/account/disputes",
  ];
  const holdings = () =>
    Promise.all([...HOLDINGS, `/agents/${agentId}/replies`].map((path) => answered(victim.get(`/v1${path}`))));

  it("link to nothing that is missing or forbidden", () => {
    const opened = Object.entries(found).flatMap(([who, requests]) =>
      requests.flatMap(({ answer }) => (answer ? { who, ...answer } : [])),
    );
    expect(opened.length).to.be.above(15);
    expect(
      opened.filter(({ status }) => status !== 200).map(({ who, status, path }) => `${who}: ${status} ${path}`),
    ).to.deep.equal([]);
  });

  it("are closed to everyone whom they are not for", async () => {
    const before = await holdings();
    for (const operation of operations) {
      const request =
        [...found.victim, ...found.admin].find((one) => one.operation === operation) ?? madeUp(operation, agentId);
      const outsiders = Object.entries(people).filter(([who]) => !ADMITTED[operation.audience].includes(who));
      await Promise.all(
        outsiders.map(async ([who, person]) => {
          const { status, location } = await send(person, request);
          const expected = ["ended", "visitor", "payKey"].includes(who) ? "303 /account" : "403";
          expect(`${status} ${location?.split("?")[0] ?? ""}`.trim(), `${who} at ${request.path}`).to.equal(expected);
        }),
      );
    }
    expect(await holdings()).to.deep.equal(before);
  });

  it("show and change nothing of one account for another", async () => {
    const before = await holdings();
    expect(found.victim.filter(({ answer }) => answer?.html.includes(PRIVATE)).length).to.be.above(3);
    expect(new Set(found.victim.filter(({ hidden }) => hidden).map(({ operation }) => operation)).size).to.be.above(14);
    await Promise.all(
      ["customer", "stranger"].map(async (who) => {
        for (const request of found.victim) {
          const answer = await send(people[who], request);
          const { html, status } = answer.location ? await people[who].open(answer.location) : answer;
          expect(status, `${who} at ${request.path}`).to.be.below(500);
          expect(html, `${who} at ${request.path}`).to.not.include(PRIVATE);
        }
      }),
    );
    expect(await holdings()).to.deep.equal(before);
  });

  it("keep users' text as text, whether it is stored, in the address or typed", async () => {
    const pages = Object.values(found).flatMap((requests) => requests.flatMap(({ answer }) => answer ?? []));
    const forms = [...found.victim, ...found.admin];
    const owner = await signedIn(victim.key);
    for (const operation of operations) {
      const person = operation.audience === "account" ? owner : people.admin;
      const { _from, _form } = forms.find((one) => one.operation === operation)?.hidden ?? {};
      const request = madeUp(operation, MARKUP);
      const answer = await send(person, { ...request, hidden: request.hidden && { ...(_from && { _from, _form }) } }, [
        MARKUP,
      ]);
      pages.push(answer.location ? await person.open(answer.location) : answer);
    }
    expect(pages.filter(({ html }) => html.includes("&lt;x-hostile")).length).to.be.above(15);
    expect(
      pages.filter(({ html, status }) => html.includes("<x-hostile") || status >= 500).map(({ path }) => path),
    ).to.deep.equal([]);
  });
});
