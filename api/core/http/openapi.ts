import { OpenAPIHono, type RouteConfig, z } from "@hono/zod-openapi";
import { content, mediaOf } from "./content.ts";
import { type Access, type Endpoint, type EndpointGroup, isWrite } from "./endpoint.ts";
import { IDEMPOTENCY_KEY } from "./idempotency.ts";
import { ProblemDocument, type ProblemStatus } from "./problem.ts";

const MEANINGS: Record<number, string> = {
  200: "Done",
  201: "Created",
  202: "Accepted and not yet done: poll `url`",
  303: "Go on to the page in Location",
  400: "Bad input",
  401: "No valid credentials",
  402: "Beyond the plan or its quota",
  403: "Not allowed for this caller",
  404: "Not found, or another account's",
  406: "The Accept header lacks a type that is needed",
  409: "In conflict with the present state",
  413: "The body is too large",
  415: "The content type is not supported",
  429: "Too many requests: see Retry-After",
  501: "This server is not set up for it",
  503: "A dependency is down or not ready",
};

const KEY_SECURITY: NonNullable<RouteConfig["security"]> = [{ apiKey: [] }, { bearer: [] }];
const ACCESS_RULES: Record<Access, { note?: string; security: RouteConfig["security"]; problems: ProblemStatus[] }> = {
  public: { security: [], problems: [] },
  key: { security: KEY_SECURITY, problems: [401, 403] },
  reporter: { note: "Needs a reporter's key.", security: KEY_SECURITY, problems: [401, 403] },
  signature: { note: "Needs an agent's signature.", security: [{ signature: [] }], problems: [401, 403] },
  speaker: {
    note: "Needs a key or an agent's signature.",
    security: [...KEY_SECURITY, { signature: [] }],
    problems: [401, 403],
  },
  admin: { note: "Needs an admin's key.", security: KEY_SECURITY, problems: [401, 403] },
};

const WriteHeaders = z.object({
  "idempotency-key": z
    .string()
    .regex(IDEMPOTENCY_KEY)
    .optional()
    .describe("A repeat within 24 hours gives the first answer and changes nothing"),
});

const Stale = z
  .boolean()
  .describe("True while what it says of the chain may be out of date, as when the RPC node is away");

export function openApiDocument(groups: EndpointGroup[], version: string, basePath = ""): object {
  const api = new OpenAPIHono();
  const registry = api.openAPIRegistry;
  registry.registerComponent("securitySchemes", "apiKey", { type: "apiKey", in: "header", name: "x-api-key" });
  registry.registerComponent("securitySchemes", "bearer", { type: "http", scheme: "bearer" });
  registry.registerComponent("securitySchemes", "signature", {
    type: "apiKey",
    in: "header",
    name: "signature",
    description: "RFC 9421, in the Web Bot Auth profile. The SDK has the signer.",
  });
  for (const group of groups) {
    for (const endpoint of group.endpoints) registry.registerPath(describe(endpoint, group));
  }
  return api.getOpenAPI31Document({
    openapi: "3.1.0",
    info: {
      title: "Agent Trust Registry",
      version,
      description:
        "How far to trust an AI agent, and why. Every /v1 route is also served under /api/v1. Names are read in snake_case too. One that is not known is ignored, and named in `warnings` and the header X-Warnings.",
      license: { name: "MIT" },
    },
    servers: [{ url: basePath || "/" }],
    tags: groups.flatMap(({ tag, description }) => (description ? [{ name: tag, description }] : [])),
  });
}

export function takesIdempotencyKey(endpoint: Endpoint): boolean {
  return isWrite(endpoint) && !endpoint.streams;
}

function describe(endpoint: Endpoint, group: EndpointGroup): RouteConfig {
  const { operationId, method, summary, params, query, body } = endpoint;
  const schema = endpoint.streams ? content(...endpoint.streams) : body;
  const access = ACCESS_RULES[endpoint.access];
  const fields = endpoint.page?.fields;
  const takesKey = takesIdempotencyKey(endpoint);
  const problems = [400, 429, 503, ...access.problems, ...(endpoint.problems ?? [])];
  if (method !== "get") problems.push(413);
  if (endpoint.meter) problems.push(402);
  if (takesKey) problems.push(409);

  const responses: RouteConfig["responses"] = {};
  const givesJson = Object.values(endpoint.replies).some((reply) => "application/json" in mediaOf(reply));
  for (const status of problems) {
    responses[status] = {
      description: MEANINGS[status] ?? "",
      content: {
        ...(endpoint.showProblem && mediaOf(content("text/html"))),
        ...((!endpoint.showProblem || givesJson) && { "application/problem+json": { schema: ProblemDocument } }),
      },
    };
  }
  for (const [status, reply] of Object.entries(endpoint.replies)) {
    const schema = endpoint.readsChain ? (reply as z.ZodObject).extend({ stale: Stale }) : reply;
    responses[status] = { description: MEANINGS[Number(status)] ?? "", content: mediaOf(schema) };
  }
  return {
    operationId,
    method,
    path: group.unversioned ? endpoint.path : `/v1${endpoint.path}`,
    tags: [group.tag],
    summary,
    description:
      [endpoint.description, access.note, endpoint.isForModerators && "A moderator's key works too."]
        .filter(Boolean)
        .join(" ") || undefined,
    security: access.security,
    "x-access": endpoint.access,
    ...("touches" in endpoint && { "x-audited": true }),
    ...(endpoint.page && { "x-audience": endpoint.page.audience }),
    request: {
      params: params as z.ZodObject | undefined,
      query: query as z.ZodObject | undefined,
      headers: takesKey ? WriteHeaders : undefined,
      body: schema && {
        required: true,
        content: fields ? { "application/x-www-form-urlencoded": { schema: fields } } : mediaOf(schema),
      },
    },
    responses,
  };
}
