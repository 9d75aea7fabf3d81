import { z } from "@hono/zod-openapi";
import { keyIn } from "../../accounts/index.ts";
import {
  Content,
  content,
  endpoint,
  type EndpointGroup,
  isLoopbackHost,
  ok,
  parseJson,
  Problem,
  type ProblemStatus,
  readBody,
} from "../../core/index.ts";

export interface McpSettings {
  /** Answers a request to this very API, with no network in between. */
  callApi: (request: Request) => Promise<Response>;
  publicUrl: string | undefined;
}

/** MCP asks for this, so that a web page cannot reach a server by rebinding a name to it. */
function refuseOtherOrigins(origin: string | null, publicUrl: string | undefined): void {
  if (
    origin === null ||
    (publicUrl ? origin === new URL(publicUrl).origin : isLoopbackHost(URL.parse(origin)?.hostname ?? ""))
  )
    return;
  throw new Problem(403, "origin_not_allowed", "Origin: A web page can call this route only from PUBLIC_URL.");
}

export function mcpRoutes({ callApi, publicUrl }: McpSettings): EndpointGroup {
  // Loaded by its first caller, since many servers have none.
  let loading: Promise<typeof import("./http.ts")> | undefined;
  return {
    tag: "MCP",
    description: "The verdict as tools for an agent.",
    unversioned: true,
    endpoints: [
      endpoint({
        operationId: "callMcp",
        method: "post",
        path: "/mcp",
        summary: "The Model Context Protocol, over Streamable HTTP and without sessions",
        description: "Its tools are check_agent, check_payment, find_agents and report_outcome.",
        access: "key",
        isRelay: true,
        streams: ["application/json"],
        replies: { 200: z.unknown(), 202: content("text/plain") },
        problems: [403, 404, 406, 415],
        async handle({ request }) {
          refuseOtherOrigins(request.headers.get("origin"), publicUrl);
          const message = parseJson(await readBody(request));
          const api = { url: "http://localhost", apiKey: keyIn(request), fetch: callApi, retries: 0 };
          const response = await (await (loading ??= import("./http.ts"))).answerMcp(api, request, message);
          if (response.status === 202) return { status: 202 as const, body: new Content("text/plain", "") };
          const text = await response.text();
          if (response.ok) return ok(new Content("application/json", text));
          // As a problem document that is also the error of JSON-RPC.
          const extensions = JSON.parse(text) as { error: { message: string } };
          throw new Problem(response.status as ProblemStatus, "invalid_request", extensions.error.message, {
            extensions,
          });
        },
      }),
    ],
  };
}
