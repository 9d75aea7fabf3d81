import type { z } from "@hono/zod-openapi";
import type { Context } from "hono";
import type { Call, Endpoint } from "./endpoint.ts";
import { readNames } from "./names.ts";
import { brief, invalidField, Problem } from "./problem.ts";

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_DEPTH = 32;
/** Above every route's own limit. A schema would first find fault with each of a longer list's items. */
const MAX_ITEMS = 10_000;
const MAX_ERRORS = 10;
const utf8 = new TextDecoder("utf-8", { fatal: true });

const NO_BODY = new Uint8Array();
const PARSING: z.core.ParseContext<z.core.$ZodIssue> = {
  error: (issue) => (issue.input === undefined ? "This field is required" : undefined),
};

/** Read only when asked for, so that a caller with no right is refused before its body is. */
export class RequestInput {
  readonly #c: Context;
  readonly #endpoint: Endpoint;
  readonly #warnings: string[];
  #bytes: Promise<Uint8Array> | undefined;
  #parsed: Promise<Pick<Call, "params" | "query" | "body">> | undefined;

  constructor(c: Context, endpoint: Endpoint, warnings: string[]) {
    this.#c = c;
    this.#endpoint = endpoint;
    this.#warnings = warnings;
  }

  bytes(): Promise<Uint8Array> {
    const hasBody = this.#endpoint.method !== "get" && !this.#endpoint.streams;
    return (this.#bytes ??= hasBody ? readBody(this.#c.req.raw) : Promise.resolve(NO_BODY));
  }

  parsed(): Promise<Pick<Call, "params" | "query" | "body">> {
    return (this.#parsed ??= this.bytes().then((bytes) => parseInput(this.#c, this.#endpoint, bytes, this.#warnings)));
  }
}

/** Reads a body of limited size, also one that does not declare its length. */
export async function readBody(request: Request): Promise<Uint8Array> {
  const declared = request.headers.get("content-length");
  if (declared !== null) {
    if (Number(declared) > MAX_BODY_BYTES) throw tooLarge();
    return new Uint8Array(await request.arrayBuffer());
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The content type is not asked for: `curl -d` sends a wrong one, and no JSON route acts on a cookie. */
export function parseJson(bytes: Uint8Array): unknown {
  if (bytes.length === 0) return {};
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch (error) {
    // The parser's own message quotes the body, which may hold a secret.
    const position = error instanceof SyntaxError ? /at position \d+/.exec(error.message)?.[0] : "in its UTF-8";
    throw new Problem(
      400,
      "invalid_json",
      `The body is not valid JSON${position ? `: there is an error ${position}` : ""}`,
    );
  }
}

function parseInput(
  c: Context,
  { params, query, body, aliases, page }: Endpoint,
  bytes: Uint8Array,
  warnings: string[],
): Pick<Call, "params" | "query" | "body"> {
  const given = { query: c.req.query(), body: body ? parseJson(bytes) : strayJson(bytes) };
  // A form sends the fields that were left empty too.
  if (page) given.query = Object.fromEntries(Object.entries(given.query).filter(([, value]) => value !== ""));
  if (params) checkStorable(c.req.param(), [], "path");
  if (query) checkStorable(given.query, [], "query");
  if (body) checkStorable(given.body, [], "body");
  readNames(query, given.query, { warnings, other: { part: "body", schema: body } });
  readNames(body, given.body, { warnings, aliases, other: { part: "query", schema: query } });
  return {
    params: params && validate("path", params, c.req.param()),
    query: query && validate("query", query, given.query),
    body: body && validate("body", body, given.body),
  };
}

/** A body that the route has no use for is no error, whatever it is. */
function strayJson(bytes: Uint8Array): unknown {
  try {
    return parseJson(bytes);
  } catch {
    return undefined;
  }
}

export function validate<Value>(part: string, schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input, PARSING);
  if (result.success) return result.data;

  const errors = result.error.issues
    .slice(0, MAX_ERRORS)
    .map(({ path, message }) => ({ field: fieldName(path, part), message }));
  const detail = errors.map(({ field, message }) => `${field}: ${message}`).join("; ");
  throw new Problem(400, "invalid_request", detail, { extensions: { errors } });
}

/** PostgreSQL takes neither NUL nor lone surrogates, so they are refused here once, for every field of every route. */
export function checkStorable(value: unknown, path: PropertyKey[], part: string): void {
  if (typeof value === "string") {
    if (value.includes("\0")) throw invalidField(fieldName(path, part), "Text cannot contain NUL (\\u0000)");
    if (!value.isWellFormed()) throw invalidField(fieldName(path, part), "Text cannot contain a lone surrogate");
  } else if (typeof value === "object" && value !== null) {
    if (path.length >= MAX_DEPTH)
      throw invalidField(fieldName(path.slice(0, 1), part), `Nested more than ${MAX_DEPTH} deep`);
    if (Array.isArray(value) && value.length > MAX_ITEMS)
      throw invalidField(fieldName(path, part), `No list can have more than ${MAX_ITEMS} items`);
    for (const [key, inner] of Object.entries(value)) {
      checkStorable(key, path, part);
      path.push(key);
      checkStorable(inner, path, part);
      path.pop();
    }
  }
}

function fieldName(path: PropertyKey[], part: string): string {
  return path.length === 0 ? part : brief(path.map(String).join("."));
}

function tooLarge(): Problem {
  return new Problem(413, "body_too_large", `A request body has at most ${MAX_BODY_BYTES} bytes. Send it in parts.`);
}
