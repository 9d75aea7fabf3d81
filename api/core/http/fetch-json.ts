import { type Outbound, readAtMost, RefusedUrlError } from "./outbound.ts";

const TIMEOUT_MS = 5000;
const MAX_BYTES = 262_144;

export type JsonObject = Record<string, unknown>;

/** A fault completes "The URL …". `isGone` if the server says that there is no such file. */
export type FetchedJson = { json: JsonObject } | { fault: string; isGone: boolean };

/** For a file by which a domain speaks for itself. It follows no redirect, which could lead to what others write. */
export async function fetchJsonObject(outbound: Outbound, url: string): Promise<FetchedJson> {
  const failed = (fault: string, isGone = false): FetchedJson => ({ fault, isGone });
  let bytes: Buffer | undefined;
  try {
    const headers = { accept: "application/json, */*;q=0.1" };
    const response = await outbound.send(url, { method: "GET", headers, timeoutMs: TIMEOUT_MS });
    try {
      const { statusCode } = response;
      if (statusCode >= 300 && statusCode < 400) return failed("redirects, and no redirect is followed");
      if (statusCode !== 200) return failed(`answers with HTTP ${statusCode}`, [404, 410].includes(statusCode));
      bytes = await readAtMost(response, MAX_BYTES);
    } finally {
      response.body.on("error", () => undefined).destroy();
    }
  } catch (error) {
    if (error instanceof RefusedUrlError) return failed(`was not fetched: ${error.message}`);
    const { name, code } = error as Error & { code?: unknown };
    return failed(`cannot be reached (${typeof code === "string" ? code : name})`);
  }
  if (!bytes) return failed(`is longer than ${MAX_BYTES} bytes`);
  const json = parse(bytes);
  return isJsonObject(json) ? { json } : failed("is not a JSON object");
}

function parse(bytes: Buffer): unknown {
  try {
    // The decoder drops a byte-order mark.
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
