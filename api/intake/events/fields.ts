import { z } from "@hono/zod-openapi";
import { anyCase } from "../../core/index.ts";
import { kindOf, KINDS, pointsOf } from "../../trust/index.ts";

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

/** What is wrong if a listed type comes with another kind than its own. */
export function contradiction(kind: z.infer<typeof Kind>, eventType: string): string | undefined {
  const own = kindOf(pointsOf(kind, eventType));
  return own === kind ? undefined : `${eventType} is a ${own} event, not a ${kind} one`;
}
