import openapiTypescript, { astToString, type OpenAPI3 } from "openapi-typescript";
import { zeroAddress } from "viem";
import type { EndpointGroup } from "../../api/core/http/endpoint.ts";
import { createLogger } from "../../api/core/log.ts";
import { mediaOf } from "../../api/core/http/content.ts";
import { isWrite } from "../../api/core/http/endpoint.ts";
import { openApiDocument, takesIdempotencyKey } from "../../api/core/http/openapi.ts";
import { assemble } from "../../api/wiring/assemble.ts";
import type { Route } from "../../sdk/src/rest/types.ts";
import { appConfig } from "../settings/app-config.ts";
import { readSettings } from "../settings/settings.ts";

/** The API without its pages. Nothing connects until it is used, so made-up settings do. */
function apiGroups(): EndpointGroup[] {
  const settings = readSettings({ ADMIN_API_KEY: "unused", SECRET_KEY: "unused".repeat(6) });
  const chain = { rpcUrl: "http://unused.invalid", chainId: 0, registry: zeroAddress, pollIntervalMs: 0 };
  const config = appConfig(settings, { databaseUrl: "postgres://unused.invalid", chain, isLocal: false });
  return assemble(config, { working: false, log: createLogger("silent") }).groups;
}

export function apiDocument(): OpenAPI3 {
  return JSON.parse(JSON.stringify(openApiDocument(apiGroups(), "0"))) as OpenAPI3;
}

export async function restTypesSource(): Promise<string> {
  const document = apiDocument();
  // Every refusal is a problem document, which the client throws. Leaving them out makes the file a third the size.
  for (const operation of Object.values(document.paths ?? {}).flatMap(
    (item) => Object.values(item) as { responses: object }[],
  ))
    operation.responses = Object.fromEntries(Object.entries(operation.responses).filter(([status]) => status < "300"));
  const nodes = await openapiTypescript(document, { defaultNonNullable: false, silent: true });
  return astToString(nodes.filter((node) => /^export interface (components|operations) /.test(astToString(node))));
}

export function routesSource(): string {
  const routes = apiGroups().flatMap(({ unversioned, endpoints }) =>
    endpoints.map((endpoint) => {
      const { operationId, method, path, body, replies } = endpoint;
      const route: Route = {
        method: method.toUpperCase(),
        path: unversioned ? path : `/v1${path}`,
        repeat: !isWrite(endpoint) ? "safe" : takesIdempotencyKey(endpoint) ? "keyed" : "unsafe",
        hasJsonBody: body && true,
        isRaw: Object.values(replies).some((schema) => !("application/json" in mediaOf(schema))) || undefined,
      };
      return `${operationId}: ${JSON.stringify(route)},`;
    }),
  );
  return `import type { OperationId, Route } from "./types.ts";\n\nexport const ROUTES: Record<OperationId, Route> = {${routes.join("\n")}};`;
}
