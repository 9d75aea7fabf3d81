import { randomUUID } from "node:crypto";
import { type Context, Hono } from "hono";
import type { Logger } from "pino";
import { Content } from "./content.ts";
import { isDatabaseUnreachable } from "./database.ts";
import { type Dispatch, dispatch, type ResponseHeaders } from "./dispatch.ts";
import type { Endpoint, EndpointGroup, Shown } from "./endpoint.ts";
import { brief, Problem, unavailable } from "./problem.ts";

const VERSION_PREFIXES = ["/v1", "/api/v1"];
const CALLERS_REQUEST_ID = /^[\w.-]{1,64}$/;
const CROSS_ORIGIN = { "access-control-allow-origin": "*", "access-control-expose-headers": "*" };

export interface RouterOptions extends Dispatch {
  log: Logger;
  /** Turns a feature's own failures into problems. */
  explain: (error: unknown) => Problem | undefined;
  /** For a browser that asks for a path that there is not. */
  showProblem: (problem: Problem) => Shown;
}

export function createRouter(groups: EndpointGroup[], options: RouterOptions): Hono {
  const router = new Hono({ strict: false });
  const byPath = new Map<string, Endpoint[]>();
  for (const { unversioned, endpoints } of groups) {
    for (const endpoint of endpoints) {
      for (const prefix of unversioned ? [""] : VERSION_PREFIXES) {
        const path = prefix + endpoint.path.replace(/{(\w+)}/g, ":$1");
        router.on(endpoint.method, path, (c) => answer(c, endpoint, options));
        byPath.set(path, [...(byPath.get(path) ?? []), endpoint]);
      }
    }
  }
  router.notFound((c) => answerStray(c, byPath, options));
  return router;
}

async function answer(c: Context, endpoint: Endpoint, options: RouterOptions): Promise<Response> {
  const started = performance.now();
  const given = c.req.header("x-request-id");
  const requestId = given !== undefined && CALLERS_REQUEST_ID.test(given) ? given : randomUUID();
  const headers: ResponseHeaders = { "x-request-id": requestId, "x-content-type-options": "nosniff" };
  Object.assign(headers, endpoint.access === "public" ? CROSS_ORIGIN : { "cache-control": "no-store" });

  let response: Response;
  try {
    const reply = await dispatch(c, endpoint, headers, options);
    const { type, data } =
      reply.body instanceof Content ? reply.body : new Content("application/json", JSON.stringify(reply.body));
    Object.assign(headers, reply.headers, { "content-type": type });
    response = new Response(data, { status: reply.status, headers });
  } catch (error) {
    const problem = error instanceof Problem ? error : explainFailure(error, requestId, options);
    response = problemResponse(problem, headers, endpoint.showProblem?.(problem));
  }
  const ms = Math.round(performance.now() - started);
  options.log.info({ requestId, operation: endpoint.operationId, status: response.status, ms }, "request");
  return response;
}

function explainFailure(error: unknown, requestId: string, { explain, log }: RouterOptions): Problem {
  const known =
    explain(error) ??
    (isDatabaseUnreachable(error)
      ? unavailable("database_unavailable", "The database does not answer. Try again shortly.")
      : undefined);
  log[known ? "warn" : "error"]({ requestId, err: error }, "A request failed");
  return (
    known ?? new Problem(500, "internal_error", `Something went wrong. The server's log has it under ${requestId}.`)
  );
}

/** A request that no endpoint took: a browser's preflight, a wrong method or a wrong path. */
function answerStray(c: Context, byPath: Map<string, Endpoint[]>, options: RouterOptions): Response {
  const segments = c.req.path.split("/");
  const endpoints = [...byPath].flatMap(([path, served]) => {
    const pattern = path.split("/");
    const matches =
      pattern.length === segments.length && pattern.every((part, i) => part.startsWith(":") || part === segments[i]);
    return matches ? served : [];
  });
  const methods = (some: Endpoint[]): string => some.map(({ method }) => method.toUpperCase()).join(", ");

  const open = endpoints.filter(({ access }) => access === "public");
  if (c.req.method === "OPTIONS" && open.length > 0) {
    const allow = { "access-control-allow-methods": methods(open), "access-control-allow-headers": "*, authorization" };
    return new Response(null, {
      status: 204,
      headers: { ...CROSS_ORIGIN, ...allow, "access-control-max-age": "86400" },
    });
  }
  if (endpoints.length > 0) {
    const allow = methods(endpoints);
    return problemResponse(new Problem(405, "method_not_allowed", `This path takes ${allow}`), { allow });
  }
  const detail = `There is no route ${c.req.method} ${brief(c.req.path)}. /openapi.json lists them all.`;
  const problem = new Problem(404, "route_not_found", detail);
  const wantsPage = c.req.header("accept")?.includes("text/html");
  return problemResponse(
    problem,
    { ...CROSS_ORIGIN, vary: "accept" },
    wantsPage ? options.showProblem(problem) : undefined,
  );
}

function problemResponse(problem: Problem, headers: ResponseHeaders, shown?: Shown): Response {
  const { type, data } = shown?.body ?? new Content("application/problem+json", JSON.stringify(problem));
  Object.assign(headers, problem.headers, shown?.headers, { "content-type": type });
  return new Response(data, { status: problem.status, headers });
}
