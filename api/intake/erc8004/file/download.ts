import type { Dispatcher } from "undici";
import {
  brief,
  conditionalHeaders,
  type Outbound,
  pauseAskedBy,
  readAtMost,
  RefusedUrlError,
  type Validators,
  validatorsOf,
} from "../../../core/index.ts";
import { FETCH_TIMEOUT_MS, MAX_FILE_BYTES, tooLarge, UnavailableError, UnreadableError } from "./limits.ts";

const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];

/** The URL that a file came from after all redirects, and which version it was. */
export interface Source extends Validators {
  url: string;
}

export interface Fetched {
  source: Source;
  /** Null if the file is still the one that is held. */
  bytes: Buffer | null;
}

export async function download(outbound: Outbound, url: string, timeoutMs = FETCH_TIMEOUT_MS): Promise<Buffer> {
  return (await fetchFile(outbound, url, undefined, timeoutMs)).bytes as Buffer;
}

/** Fetches a file within the limits on time and size. Every redirect goes through the guard again. */
export async function fetchFile(
  outbound: Outbound,
  url: string,
  held: Source | undefined,
  timeoutMs = FETCH_TIMEOUT_MS,
): Promise<Fetched> {
  const deadline = performance.now() + timeoutMs;
  try {
    for (let [target, redirects] = [url, 0]; redirects <= MAX_REDIRECTS; redirects++) {
      const left = Math.max(1, Math.ceil(deadline - performance.now()));
      const conditions = held?.url === target ? conditionalHeaders(held) : {};
      const headers = { accept: "application/json, */*;q=0.1", "accept-encoding": "gzip", ...conditions };
      const response = await outbound.send(target, { method: "GET", headers, timeoutMs: left });
      try {
        const { location } = response.headers;
        if (response.statusCode === 304 && held && Object.keys(conditions).length > 0)
          return { source: held, bytes: null };
        if (!REDIRECTS.includes(response.statusCode) || typeof location !== "string")
          return { source: { url: target, ...validatorsOf(response) }, bytes: await bodyOf(response) };
        target = URL.parse(location, target)?.href ?? location;
      } finally {
        response.body.on("error", () => undefined).destroy();
      }
    }
    throw new UnreadableError(`The server redirects more than ${MAX_REDIRECTS} times`);
  } catch (error) {
    if (error instanceof UnreadableError) throw error;
    const { name, code, message } = error as Error & { code?: string };
    if (error instanceof RefusedUrlError) throw new UnreadableError(`It was not fetched: ${brief(message)}`);
    if (name === "TimeoutError")
      throw new UnavailableError(`The server is too slow: it timed out after ${timeoutMs / 1000} s`);
    // Only the code, since a message could quote the gateway's URL, which may hold a key.
    throw new UnavailableError(`The server cannot be reached (${code ?? name})`);
  }
}

async function bodyOf(response: Dispatcher.ResponseData): Promise<Buffer> {
  const { statusCode } = response;
  if (statusCode !== 200) {
    const [message, pauseMs] = [`The server answers with HTTP ${statusCode}`, pauseAskedBy(response)];
    throw statusCode >= 500 || pauseMs ? new UnavailableError(message, pauseMs) : new UnreadableError(message);
  }
  const body = await readAtMost(response, MAX_FILE_BYTES);
  if (!body) throw tooLarge();
  return body;
}
