import { expect } from "chai";
import { setScore } from "../../../support/chain.ts";
import { unescaped } from "../../../support/console.ts";
import { applied, newToken } from "../../../support/erc8004.ts";
import { report } from "../../../support/events.ts";
import { admin, answered, anyone, client, newAccount } from "../../../support/http.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

const AGENT = "did:web:agent.example.com";

/** Each route's form on the page, with what its fields hold. */
function formsOn(html) {
  return [...html.matchAll(/<details id="(\w+)" class="route">[^]*?<form class="try" ([^]*?)<\/form>/g)].map(
    ([, id, form]) => {
      const attribute = (name, tag = form) => unescaped(new RegExp(`(?:^| )${name}="([^"]*)"`).exec(tag)?.[1] ?? "");
      const inputs = (form.match(/<input [^>]*>/g) ?? []).map((tag) =>
        ["data-in", "name", "value"].map((name) => attribute(name, tag)),
      );
      const body = /<textarea[^>]*>([^<]*)/.exec(form)?.[1];
      return {
        id,
        method: attribute("data-method"),
        path: attribute("action"),
        type: attribute("data-type"),
        inputs,
        body: body && unescaped(body),
      };
    },
  );
}

function undescribedIn(schema, at) {
  if (typeof schema !== "object") return [];
  const { allOf = [], anyOf = [], oneOf = [], items, additionalProperties, properties = {} } = schema;
  return [
    ...[...allOf, ...anyOf, ...oneOf, items, additionalProperties].flatMap((inner) => undescribedIn(inner, at)),
    ...Object.entries(properties).flatMap(([name, field]) => [
      ...(field.description ? [] : [`${at}.${name}`]),
      ...undescribedIn(field, `${at}.${name}`),
    ]),
  ];
}

describe("the API reference", () => {
  useStack();
  let document, operations, html, owner, customer, signUps;
  before(async () => {
    [document, html] = [await answered(anyone.get("/openapi.json")), await answered(anyone.get("/docs"))];
    const all = Object.values(document.paths).flatMap(Object.values);
    operations = new Map(all.filter(({ tags }) => tags[0] !== "Pages").map((one) => [one.operationId, one]));
    [owner, customer] = [await newAccount(), await newAccount({ reporter: true })];
    signUps = await stack.startReplica({ settings: { OPEN_SIGNUP: "true" } });
  });
  after(() => signUps.stop());

  it("gives every field and parameter a meaning", () => {
    const undescribed = [
      ...Object.entries(document.components.schemas).flatMap(([name, schema]) => undescribedIn(schema, name)),
      ...[...operations].flatMap(([id, { parameters = [], requestBody, responses }]) => [
        ...parameters.flatMap(({ name, description }) => (description ? [] : `${id}.${name}`)),
        ...[requestBody ?? {}, ...Object.values(responses)].flatMap(({ content = {} }) =>
          Object.values(content).flatMap(({ schema }) => undescribedIn(schema, id)),
        ),
      ]),
    ];
    expect(undescribed, "Give each a describe() in its schema").to.deep.equal([]);
    expect(html)
      .to.include('data-label="Meaning">Whether the payee is new')
      .and.not.include('data-label="Meaning"></td>');
  });

  const made = async (request, field) => (await request).body[field].id;
  const askFor = (amountUsd) =>
    made(owner.post("/v1/payments", { agentId: `agent:seller-${Math.random()}`, amountUsd }), "payment");
  const newEvidence = async () => (await report(customer, AGENT, "failed_payment")).event.id;
  const newWebhook = () =>
    made(owner.post("/v1/webhooks", { url: "https://example.com/", events: ["payment.lost"] }), "webhook");
  const answers = {};

  /** What a reader would paste into the fields that the page leaves empty, by the start of the path. */
  const OWN_IDS = {
    "/payments/{id}/outcome": () => askFor(0.01),
    "/payments/": () => askFor(2),
    "/keys/": () => made(owner.post("/v1/keys", { name: "Sample", scope: "pay" }), "key"),
    "/events/": async () => (await report(owner, AGENT)).event.id,
    "/webhooks/{id}/messages": async (name) =>
      name === "id"
        ? (answers.webhookId = await newWebhook())
        : (await owner.post(`/v1/webhooks/${answers.webhookId}/test`)).body.messageId,
    "/webhooks/": newWebhook,
    "/agents/{id}/evidence/{evidenceId}/reply": async () => (answers.evidenceId ??= await newEvidence()),
    "/agents/{id}/evidence/": newEvidence,
    "/admin/providers/": () => answers.registerProvider.provider.id,
    "/admin/voids/": () => answers.voidEvidence.void?.id,
    "/admin/disputes/": async () =>
      made(owner.post(`/v1/agents/${AGENT}/evidence/${await newEvidence()}/disputes`, { reason: "No" }), "dispute"),
    "/admin/reports/": async () =>
      made((await newAccount()).post(`/v1/agents/${AGENT}/reports`, { reason: "Slow" }), "report"),
    "/admin/staff/": () =>
      made(admin.post("/v1/admin/staff", { name: `Staff ${Math.random()}`, role: "moderator" }), "staff"),
    "/admin/accounts/": () => answers.createAccount.account.id,
    "/admin/keys/": async () => (await newAccount()).keyId,
    "/erc8004/agents/": async () => (await newToken().finally(applied)).id,
    "/writes/": () => answers.registerAgent.write.id,
  };
  /** Their one input is an id that takes a mail or a signature. Other tests give them that. */
  const NO_SAMPLE = ["getKeyHolder", "verifyEmail", "confirmEmail", "revokeStatement"];

  /** What the agent needs before a sample can apply to it. */
  const BEFORE = {
    resendEmailLink: () => answered(owner.patch(`/v1/agents/${AGENT}`, { owner: { email: "owner@example.com" } })),
    async promoteAgent() {
      await answered(
        customer.post("/v1/trust-registry/actions", { actions: [{ agentDid: AGENT, success: true, count: 100 }] }),
      );
      await setScore(AGENT, 100);
    },
    // A DID that is proven cannot be reclaimed.
    transferAgent: () => answered(admin.put(`/v1/trust-registry/agents/${AGENT}/proof`, { proven: false })),
    reclaimOperatorDid: () =>
      admin.put("/v1/trust-registry/operators/did:web:operator.example.com/proof", { proven: false }),
  };

  async function send({ id, method, path, type, inputs, body }) {
    await BEFORE[id]?.();
    const { "x-access": access, "x-sample-needs": needs } = operations.get(id);
    const query = new URLSearchParams();
    let filled = path;
    for (const [place, name, value] of inputs) {
      if (place === "query" && value) query.set(name, value);
      if (place !== "path") continue;
      const own = Object.entries(OWN_IDS).find(([start]) => path.startsWith(`/v1${start}`))?.[1];
      filled = filled.replace(`{${name}}`, encodeURIComponent(value || ((await own?.(name)) ?? "none")));
    }
    const isAboutAnother = access === "reporter" || access === "speaker";
    const special = { signUp: client(undefined, signUps.url), setVouch: client(answers.registerProvider?.apiKey) };
    const caller = special[id] ?? (access === "admin" ? admin : isAboutAnother ? customer : owner);
    const headers = { accept: "application/json, text/event-stream, */*", ...(type && { "content-type": type }) };
    const answer = await caller.send(method, `${filled}?${query}`, body, headers);
    answers[id] = answer.body;
    // One that says what it lacks must be well formed all the same.
    const works = needs
      ? answer.status < 500 && !/Expected|required|Invalid input/.test(answer.body.detail)
      : answer.status < 300;
    return works && !answer.headers.has("x-warnings")
      ? []
      : [`${id}: ${answer.status} ${answer.body.detail ?? answer.headers.get("x-warnings")}`];
  }

  /** Sends these first, then the others, and those that undo something last. */
  async function expectToWork(forms, first, last) {
    const placeOf = ({ id, method }) =>
      first.includes(id)
        ? first.indexOf(id) - 1000
        : last.includes(id)
          ? 2 + last.indexOf(id)
          : Number(method === "DELETE");
    const failures = [];
    for (const form of forms.toSorted((a, b) => placeOf(a) - placeOf(b))) failures.push(...(await send(form)));
    expect(failures).to.deep.equal([]);
  }

  const isOnChain = ({ id, path }) =>
    path.includes("{did}") ||
    operations.get(id).responses[202]?.content["application/json"]?.schema.$ref?.endsWith("/AcceptedWrite") ||
    id === "getWrite";

  slowIt("has a sample that works for every route off chain", async () => {
    expect(formsOn(html).map(({ id }) => id)).to.have.members([...operations.keys()]);
    await expectToWork(
      formsOn(html).filter((form) => !isOnChain(form) && !NO_SAMPLE.includes(form.id)),
      [
        "createProfile",
        "recordEvent",
        "createAccount",
        "setAnchor",
        "importEvidence",
        "voidEvidence",
        "registerProvider",
        "setPolicy",
        "createReceipt",
      ],
      ["quarantineAgent", "banAgent", "reactivateAgent", "eraseProfile"],
    );
  });

  slowIt("has a sample that works for every route that writes to the chain, or reads an agent there", async () => {
    await expectToWork(
      formsOn(html).filter(isOnChain),
      ["registerAgent", "activateAgent", "addValidator", "promoteAgent"],
      [
        "suspendAgent",
        "liftSuspension",
        "revokeDelegation",
        "restoreDelegation",
        "transferAgent",
        "decommissionAgent",
        "reclaimAgentDid",
        "reclaimOperatorDid",
      ],
    );
  });
});
