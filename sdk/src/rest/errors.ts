import type { components } from "./openapi.generated.ts";
import { retryAfterMs } from "./retry-after.ts";

export type ProblemDocument = components["schemas"]["Problem"];

/** The server refused a request. Branch on `code`. */
export class RegistryError extends Error {
  override readonly name = "RegistryError";
  readonly status: number;
  readonly code: string;
  /** The whole answer, with such further members as `errors` or `upgradeTo`. */
  readonly problem: ProblemDocument;
  readonly retryAfterMs: number | undefined;
  readonly requestId: string | undefined;

  constructor(problem: ProblemDocument, headers: Headers) {
    super(problem.detail);
    this.status = problem.status;
    this.code = problem.code;
    this.problem = problem;
    this.retryAfterMs = retryAfterMs(headers.get("retry-after"), new Date());
    this.requestId = headers.get("x-request-id") ?? undefined;
  }
}

/** No whole answer came, so a write may or may not have happened. Repeat it with `idempotencyKey` to be sure. */
export class ConnectionError extends Error {
  override readonly name = "ConnectionError";
  readonly idempotencyKey: string | undefined;

  constructor(url: URL, cause: unknown, idempotencyKey: string | undefined) {
    super(`${url.host} did not answer (${cause instanceof Error ? cause.message : String(cause)})`, { cause });
    this.idempotencyKey = idempotencyKey;
  }
}

/** A proxy in front of the server may answer with anything. */
export async function refusalOf(response: Response): Promise<RegistryError> {
  const { status, statusText: title, headers } = response;
  const given = (await response.json().catch(() => null)) as Partial<ProblemDocument> | null;
  const fallback = { type: "about:blank", title, code: "unexpected_answer", detail: `The server answered ${status}` };
  return new RegistryError({ ...fallback, ...(typeof given?.code === "string" && given), status }, headers);
}
