import { ADMIN_KEY, openApp } from "../support/app.ts";
import { eachMember, gone } from "../support/contains.ts";
import { schemaComparison } from "./schema.ts";

const PROSE = ["description", "summary", "title", "example", "examples", "deprecated"];
const REFUSALS = [401, 402, 403];

/** The routes of a checkout's OpenAPI document, and the callers that each lets in when it is asked. */
export async function restSurface(checkout: string, servers) {
  // Each request comes a minute after the last, so that no rate limit answers in the place of the route.
  let time = Date.now();
  const app = await openApp(checkout, servers, { clock: () => new Date(time) });
  try {
    const { paths, components } = withoutProse((await app.send({ path: "/openapi.json" })).body);
    const keyOf = async (body) =>
      (await app.send({ method: "POST", path: "/v1/admin/accounts", key: ADMIN_KEY, body })).body.apiKey;
    const callers = {
      anyone: undefined,
      free: await keyOf({ name: "Free", plan: "free" }),
      starter: await keyOf({ name: "Starter", plan: "starter" }),
      pro: await keyOf({ name: "Pro", plan: "pro" }),
      reporter: await keyOf({ name: "Reporter", plan: "free", reporter: true }),
      admin: ADMIN_KEY,
    };

    const routes = {};
    for (const [template, item] of Object.entries(paths)) {
      for (const [verb, operation] of Object.entries(item)) {
        const [method, path, admits] = [verb.toUpperCase(), template.replace(/{\w+}/g, "unknown"), []];
        for (const [caller, key] of Object.entries(callers)) {
          time += 60_000;
          const { status } = await app.send({ method, path, key, body: method === "GET" ? undefined : {} });
          if (!REFUSALS.includes(status)) admits.push(caller);
        }
        routes[`${method} ${template}`] = { ...routeOf(operation), admits };
      }
    }
    return { routes, schemas: components.schemas, credentials: components.securitySchemes };
  } finally {
    await app.close();
  }
}

function withoutProse(value, isMap = false) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutProse(item));
  const members = Object.entries(value).filter(([key]) => isMap || !PROSE.includes(key));
  return Object.fromEntries(members.map(([key, item]) => [key, withoutProse(item, !isMap && key === "properties")]));
}

function routeOf({ operationId, security, parameters = [], requestBody, responses }) {
  const byType = ({ content = {} }) =>
    Object.fromEntries(Object.entries(content).map(([type, { schema = {} }]) => [type, schema]));
  const place = (parameter) => `${parameter.in}.${parameter.name}`;
  const successes = Object.entries(responses).filter(([status]) => status < "400");
  return {
    operationId,
    security: security.map((schemes) => Object.keys(schemes).join("+")),
    parameters: {
      type: "object",
      properties: Object.fromEntries(parameters.map((parameter) => [place(parameter), parameter.schema])),
      required: parameters.filter(({ required }) => required).map(place),
    },
    bodies: byType(requestBody ?? {}),
    answers: Object.fromEntries(successes.map(([status, response]) => [status, byType(response)])),
  };
}

export function restBreaks(released, now): string[] {
  const { sent, read } = schemaComparison(released.schemas, now.schemas);
  const same = (was, is, at) => (JSON.stringify(was) === JSON.stringify(is) ? [] : [`${at} has changed`]);
  // A route that took no body is called with none, which reads as an empty object.
  const newBody = (is, at) =>
    Object.values(is.bodies).flatMap((body) => sent({ type: "object" }, body, `${at} new body`));
  const problem = { $ref: "Problem" };
  return [
    ...eachMember("route", released.routes, now.routes, (was, is, at) => [
      ...same(was.operationId, is.operationId, `${at} operationId`),
      ...gone(`${at} access for`, was.admits, is.admits),
      ...(is.security.length > 0 ? gone(`${at} credential`, was.security, is.security) : []),
      ...sent(was.parameters, is.parameters, `${at} parameters`),
      ...(Object.keys(was.bodies).length > 0 ? eachMember(`${at} body`, was.bodies, is.bodies, sent) : newBody(is, at)),
      ...eachMember(`${at} answer`, was.answers, is.answers, (a, b, where) => eachMember(where, a, b, read)),
    ]),
    ...read(problem, problem, "a refusal"),
    // The SDK has them as `Schemas[name]`.
    ...gone("schema", Object.keys(released.schemas), Object.keys(now.schemas)),
    ...eachMember("credential", released.credentials, now.credentials, same),
  ];
}
