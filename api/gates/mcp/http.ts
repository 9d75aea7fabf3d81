import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import type { RegistryClient } from "../../../sdk/src/rest/client.ts";
import { mcpServer } from "./server.ts";

/** With no session, each request gets a server of its own, and any replica can answer it. */
export async function answerMcp(api: RegistryClient, request: Request, parsedBody: unknown): Promise<Response> {
  const [server, transport] = [
    mcpServer(api),
    new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true }),
  ];
  await server.connect(transport);
  return transport.handleRequest(request, { parsedBody });
}
