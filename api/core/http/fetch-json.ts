import { type Outbound, readAtMost, RefusedUrlError } from "./outbound.ts";
import { conditionalHeaders, pauseAskedBy, type Validators, validatorsOf } from "./polite.ts";

const TIMEOUT_MS = 5000;
const MAX_BYTES = 262_144;

export type JsonObject = Record<string, unknown>;

export interface FetchFault {
  /** Completes "The URL …". */
  fault: string;
  /** The server says that there is no such file. */
  isGone?: boolean;
  /** It says that the file is still the one that is held. */
  isUnchanged?: boolean;
  /** It has said nothing about the file. */
  isUnavailable?: boolean;
  /** How long it asks to be left alone. */
  pauseMs?: number | undefined;
}

export type FetchedJson = { json: JsonObject; validators: Validators } | FetchFault;

/** For a file by which a domain speaks for itself. It follows no redirect, which could lead to what others write. */
export async function fetchJsonObject(
  outbound: Outbound,
  url: string,
  { held, maxBytes = MAX_BYTES }: { held?: Validators | undefined; maxBytes?: number } = {},
): Promise<FetchedJson> {
  try {
    const headers = { accept: "application/json, */*;q=0.1", ...conditionalHeaders(held) };
    const response = await outbound.send(url, { method: "GET", headers, timeoutMs: TIMEOUT_MS });
    try {
      const { statusCode } = response;
      if (statusCode === 304 && held) return { fault: "has not changed", isUnchanged: true };
      if (statusCode >= 300 && statusCode < 400) return { fault: "redirects, and no redirect is followed" };
      if (statusCode !== 200) {
        const pauseMs = pauseAskedBy(response);
        const [isGone, isUnavailable] = [[404, 410].includes(statusCode), statusCode >= 500 || pauseMs !== undefined];
        return { fault: `answers with HTTP ${statusCode}`, isGone, isUnavailable, pauseMs };
      }
      const bytes = await readAtMost(response, maxBytes);
      if (!bytes) return { fault: `is longer than ${maxBytes} bytes` };
      const json = parse(bytes);
      return isJsonObject(json) ? { json, validators: validatorsOf(response) } : { fault: "is not a JSON object" };
    } finally {
      response.body.on("error", () => undefined).destroy();
    }
  } catch (error) {
    if (error instanceof RefusedUrlError) return { fault: `was not fetched: ${error.message}` };
    const { name, code } = error as Error & { code?: unknown };
    return { fault: `cannot be reached (${typeof code === "string" ? code : name})`, isUnavailable: true };
  }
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
