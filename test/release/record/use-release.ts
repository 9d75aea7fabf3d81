import { hash } from "node:crypto";
import { importJWK, SignJWT } from "jose";
import { eventually } from "../../support/eventually.ts";
import { ADMIN_KEY, PUBLIC_URL, sender } from "../support/app.ts";
import { importFile } from "../support/checkout.ts";
import { useCases } from "./use-cases.ts";
import { useDomain } from "./use-domain.ts";
import { usePayments } from "./use-payments.ts";

const AGENT = "agent:kept";
const SHADY = "agent:shady";
const ON_CHAIN = "did:web:agent.example";
const TOKEN_OWNER = `0x${"1".repeat(40)}`;
const REVIEWER = `0x${"2".repeat(40)}`;
const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();

/**
 * Uses a running release through its API until every table has a row. Gives the secrets that it handed out, and the
 * requests that read it all back.
 */
export async function useRelease(checkout: string, { url, erc8004 }, receiver, lifetime) {
  const { createSigner, generateAgentKey } = await importFile(checkout, "sdk/src/http/signer.ts");
  const { erc8004AgentId, erc8004ReviewerId } = await importFile(checkout, "sdk/src/index.ts");
  const succeeding = (send, key?) => async (method, path, body?, headers?) => {
    const answer = await send({ method, path, key, body, headers });
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  };
  const as = (key) => succeeding(sender(fetch, url), key);
  const admin = as(ADMIN_KEY);

  const newAccount = (fields) => admin("POST", "/v1/admin/accounts", fields);
  const first = await newAccount({ name: "Zoë's shop", plan: "pro", reporter: true, limits: { maxAgents: 77 } });
  const second = await newAccount({ name: "Critic", plan: "pro" });
  const [owner, critic] = [as(first.apiKey), as(second.apiKey)];
  const spare = await admin("POST", `/v1/admin/accounts/${first.account.id}/keys`);
  await admin("DELETE", `/v1/admin/keys/${spare.key.id}`);

  const { webhook, secret } = await owner("POST", "/v1/webhooks", {
    url: receiver.url,
    threshold: 45,
    agentIds: [SHADY],
  });

  const agentKey = await generateAgentKey();
  const agentPath = `/v1/agents/${AGENT}`;
  await owner("POST", "/v1/agents", {
    agentId: AGENT,
    name: "Kept",
    description: "Translates invoices",
    intents: ["translate"],
    endpoint: "https://agent.example/run",
    configHash: "first",
    owner: { email: "zoe@example.com", github: "zoe" },
    publicKey: agentKey.publicKey,
  });
  await owner("PATCH", agentPath, { configHash: "second" });
  const signer = await createSigner({ privateKey: agentKey.privateKey });
  // The signature covers PUBLIC_URL, as behind a proxy.
  const viaProxy = async (request) => {
    const { method, headers } = await signer.sign(request.clone());
    return fetch(request.url.replace(PUBLIC_URL, url), { method, headers, body: await request.text() });
  };
  const agent = succeeding(sender(viaProxy, PUBLIC_URL));
  await agent("POST", `${agentPath}/key/bind`, {});
  const { challenge } = await agent("POST", "/v1/challenges", { count: 2 });
  await agent("POST", `/v1/challenges/${challenge.id}`, { answers: challenge.tasks.map((t) => hash("sha256", t)) });

  const providerKey = await generateAgentKey("P-256");
  const domain = "provider.example";
  const provider = as((await admin("POST", "/v1/admin/providers", { domain, keys: [providerKey.publicKey] })).apiKey);
  async function state(model) {
    const jws = await new SignJWT({ iss: domain, sub: AGENT, cnf: { jkt: agentKey.keyId }, model })
      .setExpirationTime("30d")
      .setProtectedHeader({ alg: "ES256" })
      .sign(await importJWK(providerKey.privateKey, "ES256"));
    return (await owner("POST", `${agentPath}/verifications`, { jws })).verification.id;
  }
  await provider("DELETE", `${agentPath}/verifications/${await state("old")}`);
  await state("new");
  await provider("PUT", `${agentPath}/vouch`, {});

  const keyedWrite = {
    method: "POST",
    path: "/v1/events",
    key: second.apiKey,
    headers: { "idempotency-key": "once" },
    body: { agentId: AGENT, kind: "positive", eventType: "completed_task", occurredAt: daysAgo(20) },
  };
  await critic("POST", keyedWrite.path, keyedWrite.body, keyedWrite.headers);
  await critic("POST", "/v1/events", { agentId: SHADY, kind: "negative", eventType: "security_flag" });
  await critic("POST", `/v1/agents/${SHADY}/reports`, { reason: "Spam", evidence: "A log" });
  await critic("POST", `${agentPath}/endorsements`, { message: "Good" });
  await critic("POST", "/v1/feedback", { agentId: AGENT, success: true, rating: 0.9, latencyMs: 200 });
  await owner("POST", "/v1/feedback", { agentId: AGENT, success: true, rating: 1 });
  await admin("POST", `/v1/agents/${SHADY}/quarantine`, { reason: "Under review" });

  await admin("PUT", "/v1/admin/sources/rater:anchor", { weight: 1 });
  const ratings = [
    { source: "rater:anchor", agentId: "rater:friend", kind: "positive", occurredAt: daysAgo(40) },
    { source: "rater:friend", agentId: AGENT, kind: "positive", occurredAt: daysAgo(3) },
  ];
  const lines = ratings.map((rating) => JSON.stringify(rating)).join("\n");
  await admin("POST", "/v1/admin/import", lines, { "content-type": "application/x-ndjson" });

  await owner("PUT", "/v1/policies/files.read", { requiredTier: 1, requiredScore: 0.4 });
  await owner("PUT", "/v1/weights", { identity: 0.2, config: 0.3, behavior: 0.5 });
  for (const result of ["success", "failure", "success"])
    await owner("POST", "/v1/receipts", { agentId: AGENT, action: "files.read", result });
  await owner("GET", `/v1/score?agentId=${AGENT}`);
  const visit = { endpoint: "/files", agentId: AGENT, verificationLevel: "bronze", allowed: true, count: 3 };
  await owner("POST", "/v1/analytics", { visits: [visit] });

  const registration = { agentDid: ON_CHAIN, operatorDid: "did:web:operator.example", capabilities: ["search"] };
  await owner("POST", "/v1/trust-registry/agents", registration);
  await admin("POST", `/v1/trust-registry/agents/${ON_CHAIN}/suspend`, { reason: "Leaked a key" });

  const token = erc8004AgentId(31_337, 1);
  await admin("PUT", `/v1/admin/sources/${erc8004ReviewerId(31_337, REVIEWER)}`, { weight: 1 });
  const file = Buffer.from(JSON.stringify({ name: "Token", description: "Books flights" })).toString("base64");
  await erc8004.identity.register(1, `data:application/json;base64,${file}`, TOKEN_OWNER);
  await erc8004.reputation.rate(1, REVIEWER, 90, 0, "starred", 1);
  await eventually(async () => (await admin("GET", `/v1/erc8004/agents/${token}/feedback`)).feedback.length > 0);
  await eventually(async () => (await admin("GET", `/v1/agents/${token}`)).profile?.name === "Token");
  await eventually(async () => (await owner("GET", `/v1/webhooks/${webhook.id}/deliveries`)).deliveries.length > 0);
  const hosted = { owner, accountId: first.account.id, identity: erc8004.identity, token: 2, tokenOwner: TOKEN_OWNER };
  const hostedPath = await useDomain(checkout, hosted, lifetime);
  const ofPayments = await usePayments(as, second.apiKey, new URL(receiver.url).origin);
  const ofCases = await useCases(as, url, { admin: ADMIN_KEY, owner: first.apiKey, critic: second.apiKey });
  await admin("POST", "/v1/admin/sources/recompute");

  const reads = (key, ...paths) => paths.map((path) => ({ path, key }));
  const post = (path, body) => ({ method: "POST", path, key: first.apiKey, body });
  const requests = [
    ...reads(undefined, agentPath, `${agentPath}/health`, `${agentPath}/endorsements`, `/v1/agents/${token}`),
    ...reads(undefined, `/v1/agents/${SHADY}/health`, `/v1/agent-keys/${agentKey.keyId}`, "/.well-known/jwks.json"),
    ...reads(first.apiKey, "/v1/usage", "/v1/agents", "/v1/webhooks", `/v1/webhooks/${webhook.id}/deliveries`),
    ...reads(first.apiKey, ...[AGENT, SHADY].map((id) => `/v1/score?agentId=${id}`)),
    ...reads(first.apiKey, `/v1/score/explain?agentId=${AGENT}`, "/v1/policies", "/v1/tiers", "/v1/analytics"),
    ...reads(first.apiKey, ...["trust", "receipts", "receipts/verify"].map((part) => `${agentPath}/${part}`)),
    ...reads(first.apiKey, "/v1/stats", ...[AGENT, SHADY, token].map((id) => `/v1/verdict?agentId=${id}`)),
    ...reads(undefined, hostedPath),
    ...reads(second.apiKey, "/v1/exports/events?format=ndjson"),
    ...reads(ADMIN_KEY, ...["accounts", "sources", "providers", "reports", "fraud"].map((list) => `/v1/admin/${list}`)),
    ...reads(ADMIN_KEY, "/v1/admin/audit", "/v1/admin/sources/rater:friend"),
    ...reads(ADMIN_KEY, `/v1/admin/accounts/${first.account.id}/keys`),
    ...ofPayments,
    ...ofCases,
    post("/v1/authorize", { agentId: AGENT, action: "files.read" }),
    post("/v1/integrations/clawcredit/preflight", { agentId: SHADY, amountUsd: 10 }),
    keyedWrite,
  ];
  const held = {
    apiKey: first.apiKey,
    revokedKey: spare.apiKey,
    webhook: { id: webhook.id, secret },
    agent: { id: AGENT, privateKey: agentKey.privateKey, intent: "translate" },
  };
  return { requests, held };
}
