// What the routes of all pages share.
import { createClient, type RegistryClient } from "../../sdk/src/rest/client.ts";
import { RegistryError } from "../../sdk/src/rest/errors.ts";
import { content, readBody, type Shown } from "../core/index.ts";
import type { TagScale } from "../intake/index.ts";
import { page, showProblem } from "./layout.tsx";

export interface PageOptions {
  describe: () => object;
  /** Answers a request to this very API, with no network in between. */
  callApi: (request: Request) => Promise<Response>;
  origin: string | undefined;
  scales: TagScale[];
}

export type ShownPage = Shown & { status: 200 };

export const asPage = { method: "get", access: "public", replies: { 200: content("text/html") }, showProblem } as const;
export const asForm = { ...asPage, method: "post" as const, streams: ["application/x-www-form-urlencoded"] };
export const shown = (...args: Parameters<typeof page>): ShownPage => ({ status: 200, ...page(...args) });

export async function readForm(request: Request): Promise<URLSearchParams> {
  return new URLSearchParams(new TextDecoder().decode(await readBody(request)));
}

/** Acts through the API itself with the form's `key`, so that a page can do no more than that key could. */
export async function withKey(
  { callApi, request, form }: Pick<PageOptions, "callApi"> & { request: Request; form: URLSearchParams },
  act: (api: RegistryClient) => Promise<ShownPage>,
  refused: (error: string) => ShownPage,
): Promise<ShownPage> {
  const apiKey = form.get("key")?.trim() ?? "";
  if (!/^[\x21-\x7e]{1,256}$/.test(apiKey)) return refused("That is not an API key.");
  try {
    return await act(createClient({ url: new URL(request.url).origin, apiKey, fetch: callApi, retries: 0 }));
  } catch (error) {
    if (!(error instanceof RegistryError)) throw error;
    return refused(error.status === 401 ? "That key is not known, or has been revoked." : error.message);
  }
}
