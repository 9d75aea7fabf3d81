import type { Dispatcher } from "undici";
import { retryAfterMs } from "../../../sdk/src/rest/retry-after.ts";
import { DAY_MS } from "../time.ts";

const MAX_VALIDATOR_LENGTH = 256;
const USUAL_PAUSE_MS = 60_000;
const LEAST_PAUSE_MS = 1000;

/** By which a server can tell that a file is still the one that it gave. */
export interface Validators {
  etag?: string | undefined;
  lastModified?: string | undefined;
}

export function validatorsOf({ headers }: Dispatcher.ResponseData): Validators {
  const usable = (value: unknown): string | undefined =>
    typeof value === "string" && value.length <= MAX_VALIDATOR_LENGTH && /^[ -~]+$/.test(value) ? value : undefined;
  return { etag: usable(headers.etag), lastModified: usable(headers["last-modified"]) };
}

export function conditionalHeaders({ etag, lastModified }: Validators = {}): Record<string, string> {
  return { ...(etag && { "if-none-match": etag }), ...(lastModified && { "if-modified-since": lastModified }) };
}

/** How long a server asks to be left alone, up to a day. */
export function pauseAskedBy({ statusCode, headers }: Dispatcher.ResponseData): number | undefined {
  if (statusCode < 400) return undefined;
  const asked = retryAfterMs([headers["retry-after"]].flat()[0], new Date());
  if (asked === undefined) return statusCode === 429 ? USUAL_PAUSE_MS : undefined;
  return Math.min(DAY_MS, Math.max(LEAST_PAUSE_MS, asked));
}
