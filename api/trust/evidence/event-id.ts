import { z } from "@hono/zod-openapi";
import { asUuid } from "../../core/index.ts";

/** The public id of a piece of evidence. */
export function eventIdOf(uuid: string): string {
  return `evt_${uuid.replaceAll("-", "")}`;
}

export function evidenceIdIn(eventId: string): string | undefined {
  const hex = /^evt_([0-9a-f]{32})$/.exec(eventId)?.[1];
  return hex && asUuid(hex);
}

/** A public id as input. It is read as the piece's uuid. */
export const EvidenceId = z
  .string()
  .regex(/^evt_[0-9a-f]{32}$/, "Expected evt_ and 32 hex digits")
  .transform((text) => asUuid(text.slice(4)))
  .openapi({ example: "evt_019b76daa8007a3c9f1e5d2b4c6a8e01" });

/** An import goes by the time at which its rows were stored, which older releases kept too. */
export function importIdOf(storedAt: Date): string {
  return `imp_${storedAt.getTime()}`;
}

export function importTimeIn(importId: string): Date | undefined {
  const ms = /^imp_(\d{1,14})$/.exec(importId)?.[1];
  return ms === undefined ? undefined : new Date(Number(ms));
}
