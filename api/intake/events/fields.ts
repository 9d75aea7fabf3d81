import { z } from "@hono/zod-openapi";
import { anyCase } from "../../core/http/fields.ts";
import { KINDS } from "../../trust/evidence/tables.ts";

export const MAX_DETAILS = 300;
export const MAX_FUTURE_MS = 5 * 60_000;

export const Kind = anyCase(KINDS);

export const EventType = z
  .string()
  .trim()
  .toLowerCase()
  .min(1)
  .max(100)
  .refine((text) => !/\p{Cc}/u.test(text), "Cannot contain control characters")
  .openapi({ example: "payment_success" });

/** Cut by code point, so that no emoji is left in halves. */
export function cutDetails(details: string | null | undefined): string | null {
  const text = details?.trim() ?? "";
  return (
    (text.length > MAX_DETAILS ? [...text.slice(0, 2 * MAX_DETAILS)].slice(0, MAX_DETAILS).join("") : text) || null
  );
}

export function eventIdOf(uuid: string): string {
  return `evt_${uuid.replaceAll("-", "")}`;
}
