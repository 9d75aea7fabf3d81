import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect } from "chai";
import * as fc from "fast-check";
import { developmentAccount } from "../../scripts/chain/development-keys.ts";
import { createSigner, generateAgentKey } from "../../sdk/src/http/signer.ts";
import { signedHeaders } from "../support/agents.ts";
import { times } from "../support/http.ts";
import { responseChecker } from "../support/response-checker.ts";
import { OPERATOR } from "./support/api.ts";
import { cleanUp } from "./support/clean-up.ts";
import { InputMaker } from "./support/generated-input.ts";
import { occupy } from "./support/servers.ts";
import { startStack } from "./support/stack.ts";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 30);
const FILES = [
  "",
  "source,agentId,kind\na,b,positive\n",
  '{"source":"a","agentId":"b","kind":"negative"}\n',
  'source,agentId,kind\n"a,b',
  "source,agentId,kind,occurredAt\na\0,b,positive,1e400",
  "null\n[]\n",
  "key=%",
];
/** These end what others need. */
const GOES_LAST = /^(delete|remove|erase|decommission|reclaim|transfer|ban|suspend)/;

describe("Generated input for every operation", function () {
  this.timeout(900_000);
  let api, cookie, dataDir, operations, check, known;

  /** What exists, by the name of a field or of the path segment before an id. */
  async function populate() {
    const made = async (path, body) => {
      const answer = await api.post(path, body);
      expect(answer.status, JSON.stringify(answer.body)).to.be.below(300);
      return answer.body;
    };
    const dids = Array.from({ length: 12 }, (_, index) => `did:web:fuzz.example:${index}`);
    const writes = await Promise.all(dids.map((did) => api.register(did)));
    for (const agentId of dids) await made("/v1/agents", { agentId, name: "Fuzzed", intents: ["a.b"] });
    const url = `http://127.0.0.1:${await occupy()}/`;
    const hooks = await times(6, () => made("/v1/webhooks", { url, threshold: 50 }));
    const accounts = await times(6, () => made("/v1/admin/accounts", { name: "Spare", plan: "free" }));
    const events = await times(12, (index) =>
      made("/v1/events", { agentId: dids[index], kind: "positive", eventType: "a" }),
    );
    const eventIds = events.map(({ event }) => event.id);
    const idsOf = async (field, making) => (await times(6, making)).map((answer) => answer[field].id);
    const cases = {
      reports: await idsOf("report", (index) => made(`/v1/agents/${dids[index]}/reports`, { reason: "Slow" })),
      disputes: await idsOf("dispute", (index) =>
        made(`/v1/agents/${dids[index]}/evidence/${eventIds[index]}/disputes`, { reason: "No" }),
      ),
      voids: await idsOf("void", async (index) => {
        const { event } = await made("/v1/events", { agentId: dids[index], kind: "negative", eventType: "b" });
        return made("/v1/admin/voids", { evidenceId: event.id });
      }),
      staff: await idsOf("staff", () => made("/v1/admin/staff", { name: "Spare", role: "moderator" })),
      payments: await idsOf("payment", (index) =>
        made("/v1/payments", { agentId: `agent:seller-${index}`, amountUsd: index < 2 ? 0.01 : 2 }),
      ),
    };
    const payKeys = await idsOf("key", () => made("/v1/keys", { name: "Spare", scope: "pay" }));
    const addresses = [4, 5, 6].map((index) => developmentAccount(index).address);
    await made("/v1/trust-registry/validators", {
      validatorDid: "did:web:validator.example",
      name: "A",
      type: "platform",
      address: addresses[0],
    });
    const { publicKey } = await generateAgentKey();
    const provider = await made("/v1/admin/providers", { domain: "provider.example", keys: [publicKey] });
    const [accountIds, validators] = [
      accounts.map(({ account }) => account.id),
      ["did:web:validator.example", "did:web:another.example"],
    ];
    return {
      ...{
        agentId: dids,
        agentIds: dids,
        agents: dids,
        sources: dids,
        agentDid: [...dids, "did:web:new.example", "did:web:newer.example"],
      },
      ...{
        operatorDid: [OPERATOR],
        operators: [OPERATOR],
        validatorDid: validators,
        validators,
        accountId: accountIds,
        accounts: accountIds,
      },
      ...{ address: addresses, newController: addresses, holder: addresses, publicKey: [publicKey], keys: [publicKey] },
      ...{
        url: [url],
        q: [url, "agent", "did:web:", `0x${"ab".repeat(20)}`],
        uri: [url, '{"name":"a"}', "data:,{}"],
        action: ["files.read"],
        policies: ["files.read", "files.*"],
      },
      ...{ identity: [0.3], config: [0.2], behavior: [0.5] },
      webhooks: hooks.map(({ webhook }) => webhook.id),
      ...{ ...cases, events: eventIds.slice(0, 6), evidence: eventIds, evidenceId: eventIds },
      writes: writes.map(({ id }) => id),
      providers: [provider.provider.id],
      keyIds: [...accounts.map(({ key }) => key.id), ...payKeys],
    };
  }

  before(async () => {
    ({ api, dataDir } = await startStack({ OPEN_SIGNUP: "true" }));
    const document = (await api.get("/openapi.json")).body;
    const signingIn = { method: "POST", headers: { origin: api.url }, body: new URLSearchParams({ key: api.key }) };
    [cookie] = (await fetch(`${api.url}/account`, { ...signingIn, redirect: "manual" })).headers
      .get("set-cookie")
      .split(";");
    [check, known] = [responseChecker(document), await populate()];
    operations = Object.entries(document.paths)
      .flatMap(([template, item]) =>
        Object.entries(item).map(([method, operation]) => describeOperation(document, template, method, operation)),
      )
      // The console's tests post to its forms, which take nothing but a browser's form.
      .filter(({ streams }) => !streams.includes("application/x-www-form-urlencoded"))
      .sort((a, b) => GOES_LAST.test(a.operationId) - GOES_LAST.test(b.operationId));
  });
  after(cleanUp);

  /** An operation's whole input as one schema. */
  function describeOperation(document, template, method, { operationId, parameters = [], requestBody, security }) {
    const part = (where) => {
      const own = parameters.filter((parameter) => parameter.in === where);
      return {
        properties: Object.fromEntries(own.map(({ name, schema }) => [name, schema])),
        required: own.filter(({ required }) => required).map(({ name }) => name),
      };
    };
    const types = Object.keys(requestBody?.content ?? {});
    const body = types.length === 1 ? requestBody.content["application/json"]?.schema : undefined;
    const properties = { path: part("path"), query: part("query"), header: part("header"), ...(body && { body }) };
    const maker = new InputMaker(document, (name) => {
      const segment = new RegExp(`([\\w-]+)/\\{${name}\\}`).exec(template)?.[1];
      if (segment) return known[segment === "keys" ? "keyIds" : segment];
      return ["events", "sources"].includes(name) ? undefined : known[name];
    });
    const streams = body ? [] : types;
    const isSigned = security.length === 1;
    return {
      operationId,
      template,
      method: method.toUpperCase(),
      maker,
      streams,
      isSigned,
      schema: { properties, required: Object.keys(properties) },
    };
  }

  async function send({ method, template, streams, isSigned }, input, turn) {
    const asText = (value) => (typeof value === "string" ? value : (JSON.stringify(value) ?? "")).toWellFormed();
    let { path: params } = input;
    const headers = { "content-type": streams[turn % streams.length] ?? "application/json" };
    const idempotencyKey = input.header?.["idempotency-key"];
    if (idempotencyKey) headers["idempotency-key"] = asText(idempotencyKey).replace(/[^\x20-\xff]|\x7f/g, "?");
    const signer = isSigned && (await newSigner());
    if (signer && template.endsWith("/bind") && turn % 2 === 1) params = { id: signer.agentId };

    const query = Object.entries(input.query ?? {}).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, asText(value)]],
    );
    // An empty segment or a dot would lead to another route.
    const segment = (name) => encodeURIComponent(asText(params?.[name]).replace(/^\.{0,2}$/, "-"));
    const path =
      template.replace(/{(\w+)}/g, (_, name) => segment(name)) +
      (query.length > 0 ? `?${new URLSearchParams(query)}` : "");
    Object.assign(
      headers,
      signer
        ? await signedHeaders(signer.signer, method, path, input.body || undefined, api.url)
        : { "x-api-key": api.key, cookie },
    );
    const body = streams.length > 0 ? FILES[turn % FILES.length] : JSON.stringify(input.body);

    const response = await fetch(api.url + path, { method, headers, body, redirect: "manual" });
    const text = await response.text();
    const answer = {
      status: response.status,
      headers: response.headers,
      body: /[/+]json/.test(response.headers.get("content-type")) ? JSON.parse(text) : text,
    };
    const fault = (message) => ({
      ...answer,
      fault: `${method} ${path.slice(0, 300)} ${body?.slice(0, 300)}: ${message.slice(0, 400)}`,
    });
    // Node itself refuses a request whose line and headers have over 16 KB.
    if (answer.status === 431 && path.length > 12_000) return answer;
    if (answer.status >= 500) return fault(text);
    try {
      check(method, path, answer);
    } catch (error) {
      return fault(error.message);
    }
    return answer;
  }

  /** A new one each time, since an unverified agent may sign only a few requests a minute. */
  async function newSigner() {
    const { publicKey, privateKey } = await generateAgentKey();
    const { agentId } = (await api.post("/v1/agents", { name: "Signer", publicKey })).body.agent;
    const [signer, path] = [await createSigner({ privateKey }), `/v1/agents/${agentId}/key/bind`];
    await api.as("").request("POST", path, undefined, await signedHeaders(signer, "POST", path, undefined, api.url));
    return { agentId, signer };
  }

  async function sendAll(operation, inputs) {
    const [answers, unsent] = [[], inputs.entries()];
    await times(6, async () => {
      for (const [turn, input] of unsent) answers[turn] = await send(operation, input, turn);
    });
    return answers;
  }

  const faultsAmong = (answers) => answers.flatMap(({ fault }) => fault ?? []);
  /** Whether a refusal is for that field, and not for another that happens to be wrong. */
  const isAbout = (body, path) => !body.errors || body.errors.some(({ field }) => field.split(".")[0] === path[1]);

  it("finds a stated limit on every text and list, but one that is cut short and one that is a whole body", () => {
    const isBounded = ({ type, maxLength, pattern, maxItems, enum: names }) =>
      ![type].flat().some((one) => one === "string" || one === "array") || maxLength || pattern || maxItems || names;
    const unbounded = operations.flatMap(({ maker, schema, operationId }) =>
      maker
        .placesIn(schema)
        .flatMap((place) => (isBounded(place.schema) ? [] : `${operationId} ${place.path.join(".")}`)),
    );
    expect(unbounded).to.deep.equal(["recordEvent body.details", "callMcp body"]);
  });

  it("gets 400 just past each limit", async () => {
    const faults = [];
    for (const operation of operations) {
      const cases = await operation.maker.pastLimits(operation.schema, SEED);
      const answers = await sendAll(
        operation,
        cases.map(({ input }) => input),
      );
      for (const [index, { status, body, fault }] of answers.entries())
        if (fault || !(status === 413 || (status === 400 && isAbout(body, cases[index].path))))
          faults.push(fault ?? `${operation.operationId} ${cases[index].path.join(".")}: ${status}`);
    }
    expect(faults).to.deep.equal([]);
  });

  it("gets 413 for a body that is too large, without its being sent", async () => {
    for (const { method, template } of operations.filter(({ schema }) => schema.properties.body)) {
      const headers = { "x-api-key": api.key, "content-length": 2 ** 20 + 1 };
      const unfinished = request(api.url + template.replace(/{\w+}/g, "a"), { method, headers });
      unfinished.flushHeaders();
      const [response] = await once(unfinished, "response");
      unfinished.destroy();
      expect(response.statusCode, template).to.equal(413);
    }
  });

  // The test after this one reads, and writes on top of, what this one has stored.
  it("gets no 500 and only documented answers with an extreme number in any field, cursor or free-form JSON", async () => {
    const faults = [];
    for (const operation of operations) {
      const unsent = (await operation.maker.withExtremeNumbers(operation.schema, SEED)).values();
      await times(6, async () => {
        for (const { path, inputs } of unsent)
          for (const [turn, input] of inputs.entries()) {
            const { status, body, fault } = await send(operation, { ...input, header: {} }, turn);
            if (fault) faults.push(fault);
            if (fault || status < 300 || (status === 400 && isAbout(body, path))) break;
          }
      });
    }
    expect(faults).to.deep.equal([]);
  });

  it("gets no 500 and only documented answers, valid or not, and most operations succeed", async () => {
    const [faults, neverSucceeded] = [[], []];
    for (const operation of operations) {
      const { maker, schema } = operation;
      const inputs = (
        await Promise.all(
          [maker.valid(schema), maker.spoiled(schema)].map((arbitrary) =>
            fc.sample(arbitrary, { seed: SEED, numRuns: RUNS }),
          ),
        )
      ).flat();
      const answers = await sendAll(operation, inputs);
      faults.push(...faultsAmong(answers).slice(0, 3));
      if (!answers.some(({ status }) => status < 300)) neverSucceeded.push(operation.operationId);
    }
    expect(faults).to.deep.equal([]);
    // Those that do not need a signature, a token or a state that chance does not make.
    expect(neverSucceeded.length, neverSucceeded.join()).to.be.below(operations.length / 6);
    expect((await api.get("/ready")).status).to.equal(200);
  });

  it("leaves no number out of range in the logs, where a background job's failure shows too", () => {
    const lines = ["api", "postgres"].flatMap((name) =>
      readFileSync(join(dataDir, "logs", `${name}.log`), "utf8").split("\n"),
    );
    expect(lines.filter((line) => /out of range|division by zero|Invalid time value/.test(line))).to.deep.equal([]);
  });
});
