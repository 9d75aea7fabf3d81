import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import { ROUTES } from "../../../sdk/src/rest/routes.generated.ts";
import { type Call, type ClientOptions, send } from "../../../sdk/src/rest/send.ts";
import { mcpServer, type ToolApi } from "./server.ts";

const OPERATIONS: (keyof ToolApi)[] = ["getVerdict", "checkPayment", "searchAgents", "recordEvent"];

/** To make the whole client for each request would take a tenth of its time. */
function toolApi(options: ClientOptions): ToolApi {
  return Object.fromEntries(OPERATIONS.map((id) => [id, (call: Call) => send(options, ROUTES[id], call)])) as ToolApi;
}

/** With no session, each request gets a server of its own, and any replica can answer it. */
export async function answerMcp(api: ClientOptions, request: Request, parsedBody: unknown): Promise<Response> {
  const [server, transport] = [
    mcpServer(toolApi(api)),
    new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true }),
  ];
  await server.connect(transport);
  return transport.handleRequest(request, { parsedBody });
}
