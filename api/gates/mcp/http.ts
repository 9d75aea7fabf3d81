import {
  createMcpHandler,
  isLegacyRequest,
  WebStandardStreamableHTTPServerTransport,
} from "@modelcontextprotocol/server";
import { createClient } from "../../../sdk/src/rest/client.ts";
import type { ClientOptions } from "../../../sdk/src/rest/send.ts";
import { mcpServer } from "./server.ts";

/** With no session, each request gets a server of its own, and any replica can answer it. */
export async function answerMcp(api: ClientOptions, { url, headers }: Request, parsedBody: unknown): Promise<Response> {
  const request = new Request(url, { method: "POST", headers });
  // The SDK wants a client to take streams too, though every answer here is JSON.
  if (/application\/(json|\*)|\*\/\*/i.test(headers.get("accept") ?? "*/*"))
    request.headers.set("accept", "application/json, text/event-stream");
  const newServer = (): ReturnType<typeof mcpServer> => mcpServer(createClient(api));
  if (!(await isLegacyRequest(request, parsedBody)))
    return createMcpHandler(newServer, { legacy: "reject", maxSubscriptions: 0 }).fetch(request, { parsedBody });

  // The SDK's own way to serve the revisions before 2026 would answer with a stream.
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await newServer().connect(transport);
  return transport.handleRequest(request, { parsedBody });
}
