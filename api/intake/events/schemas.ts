import { z } from "@hono/zod-openapi";
import { Time } from "../../core/index.ts";
import { Effect, eventIdOf, type Evidence, KINDS } from "../../trust/index.ts";

export const Event = z
  .object({
    id: z.string(),
    agentId: z.string(),
    kind: z.enum(KINDS),
    eventType: z.string(),
    details: z.string().nullable(),
    sourceApiKey: z.string().nullable().describe("The key's public id, never the key"),
    createdAt: Time.describe("occurredAt, if that was given"),
  })
  .openapi("Event");

export type Event = z.infer<typeof Event>;

export const EventAnswer = Effect.extend({ event: Event });

export function showEvent({ id, kind, eventType, details, keyId, occurredAt }: Evidence, agentId: string): Event {
  return {
    id: eventIdOf(id),
    agentId,
    kind,
    eventType,
    details,
    sourceApiKey: keyId,
    createdAt: occurredAt.toISOString(),
  };
}
