import { z } from "@hono/zod-openapi";
import { STATUS_CODES } from "node:http";

import type { Db } from "../database/database.ts";

export type ProblemStatus = 400 | 401 | 402 | 403 | 404 | 405 | 406 | 409 | 413 | 415 | 429 | 500 | 501 | 503;

export const ProblemDocument = z
  .looseObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe("Stable: branch on this"),
    detail: z.string().describe("Names the field or rule, and the way out"),
  })
  .openapi("Problem");

/** A refusal, thrown anywhere and answered as an RFC 9457 problem document. */
export class Problem extends Error {
  readonly status: ProblemStatus;
  readonly code: string;
  /** More members of the document. */
  readonly extensions: Record<string, unknown>;
  readonly headers: Record<string, string>;
  /** Stores what must outlast the refusal, once all that the request wrote is undone. */
  readonly afterRollback: ((db: Db) => Promise<void>) | undefined;

  constructor(
    status: ProblemStatus,
    code: string,
    detail: string,
    more: Partial<Pick<Problem, "extensions" | "headers" | "afterRollback">> = {},
  ) {
    super(detail);
    this.status = status;
    this.code = code;
    this.extensions = more.extensions ?? {};
    this.headers = more.headers ?? {};
    this.afterRollback = more.afterRollback;
  }

  toJSON(): z.infer<typeof ProblemDocument> {
    const { status, code, message: detail } = this;
    return { type: "about:blank", title: STATUS_CODES[status] ?? "Error", status, code, detail, ...this.extensions };
  }
}

export function invalidField(field: string, message: string): Problem {
  return new Problem(400, "invalid_request", `${field}: ${message}`, { extensions: { errors: [{ field, message }] } });
}

export function unavailable(code: string, detail: string): Problem {
  return new Problem(503, code, detail, { headers: { "retry-after": "2" } });
}

/** Keeps a caller's long value from swamping a message. */
export function brief(text: string): string {
  return text.length > 120 ? `${text.slice(0, 117).toWellFormed()}...` : text;
}
