import { type Context, Hono } from "hono";
import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import { isCollision, isDatabaseUnreachable, isOutOfRoom } from "../database/database.ts";
import { Content } from "./content.ts";
import { type Dispatch, dispatch, type ResponseHeaders } from "./dispatch.ts";
import { type Endpoint, type EndpointGroup, requireAuditable, type Shown } from "./endpoint.ts";
import { isJsonObject } from "./fetch-json.ts";
import { brief, Problem, unavailable } from "./problem.ts";

const VERSION_PREFIXES = ["/v1", "/api/v1"];
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const CALLERS_REQUEST_ID = /^[\w.-]{1,64}$/;
/** Proxies refuse an answer whose headers pass 4 KB. */
const MAX_WARNING_HEADER = 1500;
const CROSS_ORIGIN = { "access-control-allow-origin": "*", "access-control-expose-headers": "*" };

export interface RouterOptions extends Dispatch {
  /** The path of PUBLIC_URL, or "". A proxy in front may strip it or leave it, so every route is served both ways. */
  basePath: string;
  log: Logger;
  observe: (operation: string, status: number, ms: number) => void;
  /** Turns a feature's own failures into problems. */
  explain: (error: unknown) => Problem | undefined;
  /** Where the database is on this machine. It cannot say why it is gone. */
  isDiskFull?: (() => boolean) | undefined;
  /** For a browser that asks for a path that there is not. */
  showProblem: (problem: Problem) => Shown;
}

export function createRouter(groups: EndpointGroup[], options: RouterOptions): Hono {
  const router = new Hono({ strict: false });
  const served = new Map<unknown, Endpoint>();
  const mounts = [...new Set(["", options.basePath])].flatMap((base) => groups.map((group) => ({ base, ...group })));
  for (const { base, unversioned, endpoints } of mounts) {
    for (const endpoint of endpoints) {
      requireAuditable(endpoint);
      for (const prefix of unversioned ? [""] : VERSION_PREFIXES) {
        const path = (base + prefix + endpoint.path.replace(/{(\w+)}/g, ":$1")).replace(/(?<=.)\/$/, "");
        const handler = (c: Context): Promise<Response> =>
          traced(c, endpoint.operationId, options, (headers) => answer(c, endpoint, { headers, unversioned }, options));
        router.on(endpoint.method, path, handler);
        served.set(handler, endpoint);
      }
    }
  }
  const endpointsAt = (path: string): Endpoint[] =>
    METHODS.flatMap((method) =>
      router.router.match(method, path)[0].flatMap(([[handler]]) => served.get(handler) ?? []),
    );
  router.notFound((c) =>
    traced(c, "none", options, (headers) => answerUnrouted(c, endpointsAt(c.req.path), headers, options)),
  );
  return router;
}

/** Gives a request its id, its line in the log and its place in the metrics. */
async function traced(
  c: Context,
  operation: string,
  { log, observe }: RouterOptions,
  respond: (headers: ResponseHeaders) => Response | Promise<Response>,
): Promise<Response> {
  const started = performance.now();
  const given = c.req.header("x-request-id");
  const requestId = given !== undefined && CALLERS_REQUEST_ID.test(given) ? given : randomUUID();
  const response = await respond({ "x-request-id": requestId, "x-content-type-options": "nosniff" });
  const ms = performance.now() - started;
  observe(operation, response.status, ms);
  log.info({ requestId, operation, status: response.status, ms: Math.round(ms) }, "request");
  return response;
}

async function answer(
  c: Context,
  endpoint: Endpoint,
  { headers, unversioned }: { headers: ResponseHeaders; unversioned: boolean | undefined },
  options: RouterOptions,
): Promise<Response> {
  Object.assign(headers, isCrossOrigin(endpoint) ? CROSS_ORIGIN : { "cache-control": "no-store" });
  const warnings: string[] = [];
  try {
    const reply = await dispatch(c, endpoint, { headers, warnings }, options);
    // What is served at the root has forms that standards fix.
    const { type, data } = contentOf(reply.body, unversioned ? [] : warnings);
    Object.assign(headers, reply.headers, warningHeader(warnings), { "content-type": type });
    return new Response(data, { status: reply.status, headers });
  } catch (error) {
    const problem = error instanceof Problem ? error : explainFailure(error, headers["x-request-id"], options);
    Object.assign(headers, warningHeader(warnings));
    return problemResponse(problem, headers, endpoint.showProblem?.(problem, c.req.raw), warnings);
  }
}

function isCrossOrigin({ access, guard, page }: Endpoint): boolean {
  return access === "public" && !guard && (page?.audience ?? "anyone") === "anyone";
}

/** An answer's own `warnings` are about something else, and stay as they are. */
function contentOf(body: unknown, warnings: string[], type = "application/json"): Content {
  if (body instanceof Content) return body;
  const isWarned = warnings.length > 0 && isJsonObject(body) && !("warnings" in body);
  return new Content(type, JSON.stringify(isWarned ? { ...body, warnings } : body));
}

function warningHeader(warnings: string[]): ResponseHeaders | undefined {
  if (warnings.length === 0) return undefined;
  return {
    "x-warnings": warnings
      .join(" ")
      .replace(/[^ -~]+/g, encodeURIComponent)
      .slice(0, MAX_WARNING_HEADER),
  };
}

function explainFailure(error: unknown, requestId: string | undefined, options: RouterOptions): Problem {
  const { explain, log, isDiskFull } = options;
  const known = explain(error) ?? explainDatabaseFailure(error, isDiskFull);
  log[known ? "warn" : "error"]({ requestId, err: error }, "A request failed");
  return (
    known ?? new Problem(500, "internal_error", `Something went wrong. The server's log has it under ${requestId}.`)
  );
}

function explainDatabaseFailure(error: unknown, isDiskFull: RouterOptions["isDiskFull"]): Problem | undefined {
  if (isOutOfRoom(error) || (isDatabaseUnreachable(error) && isDiskFull?.()))
    return unavailable("disk_full", "The server's disk is full. Try again once its operator has made room.");
  if (isCollision(error)) return unavailable("database_busy", "The request collided with another change. Try again.");
  return isDatabaseUnreachable(error)
    ? unavailable("database_unavailable", "The database does not answer. Try again shortly.")
    : undefined;
}

/** A request that no endpoint took: a browser's preflight, a wrong method or a wrong path. */
function answerUnrouted(c: Context, endpoints: Endpoint[], headers: ResponseHeaders, options: RouterOptions): Response {
  const methods = (some: Endpoint[]): string => some.map(({ method }) => method.toUpperCase()).join(", ");

  const open = endpoints.filter(isCrossOrigin);
  if (c.req.method === "OPTIONS" && open.length > 0) {
    const allow = { "access-control-allow-methods": methods(open), "access-control-allow-headers": "*, authorization" };
    return new Response(null, {
      status: 204,
      headers: { ...headers, ...CROSS_ORIGIN, ...allow, "access-control-max-age": "86400" },
    });
  }
  const shown = (problem: Problem): Shown | undefined =>
    c.req.header("accept")?.includes("text/html") ? options.showProblem(problem) : undefined;
  if (endpoints.length > 0) {
    const allow = methods(endpoints);
    const problem = new Problem(405, "method_not_allowed", `This path takes ${allow}`);
    return problemResponse(problem, { ...headers, allow }, endpoints[0]?.page && shown(problem));
  }
  const detail = `There is no route ${c.req.method} ${brief(c.req.path)}. /openapi.json lists them all.`;
  const problem = new Problem(404, "route_not_found", detail);
  return problemResponse(problem, { ...headers, ...CROSS_ORIGIN, vary: "accept" }, shown(problem));
}

function problemResponse(problem: Problem, headers: ResponseHeaders, shown?: Shown, warnings: string[] = []): Response {
  const { type, data } = shown?.body ?? contentOf(problem.toJSON(), warnings, "application/problem+json");
  Object.assign(headers, problem.headers, shown?.headers, { "content-type": type });
  return new Response(data, { status: problem.status, headers });
}
