import { Problem } from "../../core/index.ts";

export interface Place {
  line: number;
  /** The row's number, if it is in a JSON array. */
  item?: number | undefined;
}

export function badLine(place: number | Place, fault: string): Problem {
  const { line, item }: Place = typeof place === "number" ? { line: place } : place;
  const where = item === undefined ? `Line ${line}` : `Line ${line}, row ${item}`;
  return new Problem(400, "invalid_import", `${where}: ${fault}. Nothing was imported.`, { extensions: { line } });
}

/** One row's fields, under their proper names. */
export interface RawRecord extends Place {
  fields: Partial<Record<Field, unknown>>;
  /** The names that are not known. */
  strayNames: string[];
  /** The place of a cell that is filled, in a column that has no name. */
  unnamedColumn?: number | undefined;
}

export const FIELDS = ["source", "agentId", "kind", "eventType", "occurredAt", "details"] as const;
export type Field = (typeof FIELDS)[number];

/** Longer than any line that could be valid, details aside, and short enough to hold in memory. */
export const MAX_LINE_LENGTH = 256 * 1024;

const BY_LETTERS = new Map(FIELDS.map((field) => [field.toLowerCase(), field]));

/** Reads `Agent ID`, `agent_id` and `AGENTID` alike. */
export function fieldNamed(name: string): Field | undefined {
  return BY_LETTERS.get(name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ""));
}
