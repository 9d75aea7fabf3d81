import type { Readable } from "node:stream";
import { request } from "undici";
import { errorSummary } from "../api/core/log.ts";
import { required, type Settings } from "./settings.ts";
import { SetupError } from "./setup-error.ts";
import { readLocalInfo } from "./stack/data-folder.ts";

export interface AdminCall {
  method: "GET" | "POST" | "PUT" | "DELETE";
  path: string;
  headers?: Record<string, string>;
  body?: string | Readable;
}

/** Calls a running server as its admin: the one at `url`, or else the local stack. A refusal becomes one line. */
export function adminClient(settings: Settings, url: string | undefined): <Answer>(call: AdminCall) => Promise<Answer> {
  if (url !== undefined && !/^https?:$/.test(URL.parse(url)?.protocol ?? ""))
    throw new SetupError("--url: Expected a URL such as https://trust.example.com.");
  const { apiUrl, adminKey } =
    url === undefined
      ? readLocalInfo(settings.DATA_DIR)
      : { apiUrl: url.replace(/\/+$/, ""), adminKey: required(settings, "ADMIN_API_KEY", "It goes with --url.") };

  return async <Answer>({ path, headers, ...call }: AdminCall) => {
    // The server answers an import or a recompute only when it is done, however long that takes.
    const response = await request(apiUrl + path, {
      ...call,
      headers: { ...headers, "x-api-key": adminKey },
      headersTimeout: 0,
    }).catch((error: unknown) => {
      throw new SetupError(`The server at ${new URL(apiUrl).host} does not answer (${errorSummary(error)}).`);
    });
    const answer = (await response.body.json().catch(() => ({}))) as Answer & { detail?: string };
    if (response.statusCode >= 300)
      throw new SetupError(answer.detail ?? `The server answered ${response.statusCode}.`);
    return answer;
  };
}
