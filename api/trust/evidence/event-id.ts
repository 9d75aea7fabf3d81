import { asUuid } from "../../core/index.ts";

/** The public id of a piece of evidence. */
export function eventIdOf(uuid: string): string {
  return `evt_${uuid.replaceAll("-", "")}`;
}

export function evidenceIdIn(eventId: string): string | undefined {
  const hex = /^evt_([0-9a-f]{32})$/.exec(eventId)?.[1];
  return hex && asUuid(hex);
}
