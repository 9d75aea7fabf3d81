import type { Dispatcher } from "undici";
import { brief, type Outbound, readAtMost, RefusedUrlError } from "../../../core/index.ts";
import { FETCH_TIMEOUT_MS, MAX_FILE_BYTES, tooLarge, UnreadableError } from "./limits.ts";

const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];

/** Fetches a file within the limits on time and size. Every redirect goes through the guard again. */
export async function download(outbound: Outbound, url: string, timeoutMs = FETCH_TIMEOUT_MS): Promise<Buffer> {
  const deadline = performance.now() + timeoutMs;
  const headers = { accept: "application/json, */*;q=0.1", "accept-encoding": "gzip" };
  try {
    for (let [target, redirects] = [url, 0]; redirects <= MAX_REDIRECTS; redirects++) {
      const left = Math.max(1, Math.ceil(deadline - performance.now()));
      const response = await outbound.send(target, { method: "GET", headers, timeoutMs: left });
      try {
        const { location } = response.headers;
        if (!REDIRECTS.includes(response.statusCode) || typeof location !== "string") return await bodyOf(response);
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
      throw new UnreadableError(`The server is too slow: it timed out after ${timeoutMs / 1000} s`);
    // Only the code, since a message could quote the gateway's URL, which may hold a key.
    throw new UnreadableError(`The server cannot be reached (${code ?? name})`);
  }
}

async function bodyOf(response: Dispatcher.ResponseData): Promise<Buffer> {
  if (response.statusCode !== 200) throw new UnreadableError(`The server answers with HTTP ${response.statusCode}`);
  const body = await readAtMost(response, MAX_FILE_BYTES);
  if (!body) throw tooLarge();
  return body;
}
