import { createClient, type RegistryClient } from "../../rest/client.ts";

export interface RegistryOptions {
  /** Such as http://127.0.0.1:8080. */
  registryUrl: string;
  apiKey: string;
  /** How long the registry has to answer. 10,000 by default. */
  timeoutMs?: number;
  /** Told when the registry fails. A report that fails does not fail the request. */
  onError?: (error: unknown) => void;
}

export interface Registry {
  /** For what a payment waits for. `tries.taken` counts the requests that were not plainly refused. */
  hasty(tries?: { taken: number }): RegistryClient;
  /** For reports. */
  patient: RegistryClient;
  timeoutMs: number;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** @param user The function that was given these options. */
export function connect(user: string, { registryUrl: url, apiKey, timeoutMs = 10_000 }: RegistryOptions): Registry {
  if (!URL.canParse(url)) throw new TypeError(`${user} needs registryUrl, such as http://127.0.0.1:8080`);
  if (!apiKey) throw new TypeError(`${user} needs apiKey`);
  if (!(timeoutMs >= 0)) throw new TypeError(`${user} needs timeoutMs to be a number of milliseconds`);
  timeoutMs = Math.min(Math.ceil(timeoutMs), LONGEST_TIMER_MS);
  // Each try has its own time, so that one that hangs is repeated.
  const timed = (request: Request): Promise<Response> => fetch(request, { signal: AbortSignal.timeout(timeoutMs) });
  async function counted(request: Request, tries: { taken: number }): Promise<Response> {
    request.signal.throwIfAborted();
    tries.taken++;
    const response = await timed(request);
    if (response.status >= 400 && response.status < 500) tries.taken--;
    return response;
  }
  return {
    hasty: (tries = { taken: 0 }) =>
      createClient({ url, apiKey, fetch: (request) => counted(request, tries), retries: 1, maxWaitMs: 1000 }),
    patient: createClient({ url, apiKey, fetch: timed, retries: 3 }),
    timeoutMs,
  };
}

/** Browsers have randomUUID only on https. */
export const newIdempotencyKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join("-");
