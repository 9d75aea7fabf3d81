import { zeroAddress } from "viem";
import { exportOf } from "./checkout.ts";

export const ADMIN_KEY = "release-admin-key";
export const SECRETS = { ADMIN_API_KEY: ADMIN_KEY, SECRET_KEY: "the secret key of the pinned releases" };
export const PUBLIC_URL = "http://localhost";

/** Sends JSON through `fetch`, and parses the answer. NDJSON becomes a list. */
export function sender(fetch, origin: string) {
  return async ({ method = "GET", path, key, body, headers }) => {
    const response = await fetch(
      new Request(origin + path, {
        method,
        headers: { ...(key && { "x-api-key": key }), "content-type": "application/json", ...headers },
        body: typeof body === "object" ? JSON.stringify(body) : body,
      }),
    );
    const [status, type, text] = [response.status, response.headers.get("content-type") ?? "", await response.text()];
    if (type.includes("ndjson")) return { status, body: JSON.parse(`[${text.trim().split("\n").join()}]`) };
    return { status, body: type.includes("json") ? JSON.parse(text) : text };
  };
}

/** A checkout's API in this process, with no indexer. It migrates the database, as it does at every start. */
export async function openApp(checkout: string, { databaseUrl, rpcUrl, folder }, options = {}) {
  const [createApp, createLogger, appConfig, readSettings] = await Promise.all(
    ["createApp", "createLogger", "appConfig", "readSettings"].map((name) => exportOf(checkout, name)),
  );
  const chain = { rpcUrl, chainId: 31_337, registry: zeroAddress, pollIntervalMs: 100 };
  const settings = readSettings({ ...SECRETS, PUBLIC_URL, DATA_DIR: folder });
  const config = appConfig(settings, { databaseUrl, chain, isLocal: true });
  const app = await createApp(config, { working: false, offChain: true, log: createLogger("error"), ...options });
  const fetch = (request) => app.router.fetch(request);
  return { fetch, send: sender(fetch, PUBLIC_URL), close: () => app.close() };
}
