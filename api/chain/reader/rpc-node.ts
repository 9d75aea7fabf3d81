import { BaseError, HttpRequestError, RpcRequestError, TimeoutError } from "viem";
import { getHttpRpcClient, type HttpRpcClient } from "viem/utils";

const TIMEOUT_MS = 5000;
/** Shorter parts of a URL, such as "v2", are no keys. */
const SHORTEST_KEY = 6;
const LIMIT_CODES = [429, -32_005, -32_007];

interface RpcFailure {
  code: number;
  message: string;
  data?: unknown;
}

export interface RpcCall {
  method: string;
  params?: unknown;
}

/** A comma inside a URL does not end it. */
export function splitUrls(list: string): string[] {
  return list.replace(/[\s,]+$/, "").split(/[\s,]+(?=[a-z]+:\/\/)/i);
}

/** One URL. It may hold a provider's key, so errors name only its origin, even if the provider repeats the rest. */
export class RpcNode {
  readonly host: string;
  readonly #origin: string;
  readonly #secrets: string[];
  readonly #http: HttpRpcClient;

  constructor(url: string) {
    const { host, origin, username, password, pathname, search, searchParams } = new URL(url);
    this.host = host;
    this.#origin = origin;
    this.#secrets = [username, password, ...`${pathname}${search}`.split(/[/?&=]/), ...searchParams.values()].filter(
      (part) => part.length >= SHORTEST_KEY,
    );
    // viem's limit of 10 MB is less than a busy range of logs.
    this.#http = getHttpRpcClient(url, { maxResponseBodySize: false });
  }

  async ask<Result>({ method, params }: RpcCall, timeout = TIMEOUT_MS): Promise<Result> {
    const [body, url] = [{ method, params }, this.#origin];
    const answer = await this.#http.request({ body, timeout }).catch((error: unknown) => {
      if (error instanceof TimeoutError) throw new TimeoutError({ body, url });
      if (error instanceof RpcRequestError)
        throw this.#refusal(body, { code: error.code, message: error.details, data: error.data }, error.status);
      const { status, details, message } = error as HttpRequestError;
      throw new HttpRequestError({ url, status, details: this.#hide(details || message).slice(0, 1000) });
    });
    if (answer.error) throw this.#refusal(body, answer.error as RpcFailure);
    return answer.result as Result;
  }

  #refusal(body: RpcCall, error: RpcFailure, status?: number): Error {
    const message = this.#hide(typeof error.message === "string" ? error.message : JSON.stringify(error));
    const data = error.data === undefined ? undefined : (JSON.parse(this.#hide(JSON.stringify(error.data))) as unknown);
    return new RpcRequestError({
      body: { ...body },
      error: { code: error.code, message, data },
      status,
      url: this.#origin,
    });
  }

  #hide(text: string): string {
    return this.#secrets.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
  }
}

type RequestError = RpcRequestError | HttpRequestError | TimeoutError;

/** The failed request behind one of viem's errors, if there is one. */
export function requestErrorOf(error: unknown): RequestError | undefined {
  const isIt = (cause: unknown): boolean =>
    cause instanceof RpcRequestError || cause instanceof HttpRequestError || cause instanceof TimeoutError;
  return error instanceof BaseError ? ((error.walk(isIt) as RequestError | null) ?? undefined) : undefined;
}

export function isRevert(error: unknown): boolean {
  const cause = requestErrorOf(error);
  return cause instanceof RpcRequestError && (cause.code === 3 || /revert/i.test(cause.details));
}

/** Whether the node took up the question and said no, as opposed to being away or too busy. */
export function isRefusal(error: unknown): boolean {
  const cause = requestErrorOf(error);
  if (!(cause instanceof RpcRequestError)) return false;
  return !LIMIT_CODES.includes(cause.code) && [200, 400].includes(cause.status ?? 200);
}
