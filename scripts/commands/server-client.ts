import { Readable } from "node:stream";
import { request } from "undici";
import { createClient, type RegistryClient } from "../../sdk/src/rest/client.ts";
import { noProxyFor } from "../process/no-proxy.js";
import { required, type Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { readLocalInfo } from "../stack/data-folder.ts";

/** Calls a running server: the one at `url`, or else the local stack. With no `apiKey` it does so as the admin. */
export function serverClient(settings: Settings, url: string | undefined, apiKey?: string): RegistryClient {
  if (url !== undefined && !/^https?:$/.test(URL.parse(url)?.protocol ?? ""))
    throw new SetupError("--url: Expected a URL such as https://trust.example.com.");
  const { apiUrl, adminKey } =
    url === undefined
      ? readLocalInfo(settings.DATA_DIR)
      : { apiUrl: url, adminKey: apiKey ?? required(settings, "ADMIN_API_KEY", "It goes with --url.") };
  // HOST may have put the local stack on any address of this machine.
  if (url === undefined) Object.assign(process.env, noProxyFor(process.env, [new URL(apiUrl).hostname]));
  return createClient({ url: apiUrl, apiKey: apiKey ?? adminKey, fetch: patientFetch, retries: 1 });
}

/** The built-in fetch gives up after five minutes, and keeps all of an upload in memory. An import can outgrow both. */
async function patientFetch({ url, method, headers, body }: Request): Promise<Response> {
  const answer = await request(url, {
    method,
    headers: Object.fromEntries(headers),
    body: body && Readable.from(body, { objectMode: false }),
    headersTimeout: 0,
  });
  return new Response(await answer.body.arrayBuffer(), {
    status: answer.statusCode,
    headers: answer.headers as Record<string, string>,
  });
}
