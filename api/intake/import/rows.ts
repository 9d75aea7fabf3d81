import { canonicalAgentId, InvalidAgentIdError } from "../../../sdk/src/agent-id.ts";
import { brief } from "../../core/index.ts";
import { type Kind, KINDS, pointsOf } from "../../trust/index.ts";
import { contradiction, cutDetails, EventType, MAX_FUTURE_MS } from "../events/fields.ts";
import type { FileDateOrder } from "./date-order.ts";
import { badLine, type Field, type RawRecord } from "./records.ts";
import { type Readings, readTime } from "./times.ts";

const DEFAULT_TYPE = "imported";

export interface ImportRow {
  sourceId: string;
  agentId: string;
  kind: Kind;
  eventType: string;
  details: string | null;
  points: number;
  /** Null if the file gives no times at all. Readings while the order of its dates is still open. */
  occurredAt: Date | Readings | null;
}

/** @param invalidIn The encoding, if the file has bytes that it does not allow. */
export function checkRecord(
  { line, item, fields, strayName }: RawRecord,
  invalidIn: string | undefined,
  dates: FileDateOrder,
  now: Date,
): ImportRow {
  const bad = (field: Field, fault: string): Error => badLine({ line, item }, `${field}: ${fault}`);
  const quoted = (value: string): string => JSON.stringify(brief(value));

  function text(field: Field): string {
    const value = fields[field] ?? "";
    if (typeof value === "number" && (field === "occurredAt" || Number.isSafeInteger(value))) return String(value);
    if (typeof value !== "string") throw bad(field, "Expected text");
    if (invalidIn !== undefined && value.includes("\uFFFD"))
      throw bad(
        field,
        `It is not valid ${invalidIn}. Save the file as UTF-8, or name its encoding, such as windows-1252`,
      );
    if (value.includes("\0") || !value.isWellFormed()) throw bad(field, "Text cannot contain NUL or a lone surrogate");
    return value.trim();
  }

  function id(field: Field): string {
    const value = text(field);
    if (/^\d[.,]\d+e\+\d+$/i.test(value))
      throw bad(field, `${quoted(value)} was rounded by a spreadsheet. Format that column as text`);
    try {
      return canonicalAgentId(value);
    } catch (error) {
      throw error instanceof InvalidAgentIdError ? bad(field, error.message) : error;
    }
  }

  function time(): Date | Readings | null {
    if (!("occurredAt" in fields)) {
      // Times under another name must not all silently become today.
      if (strayName !== undefined)
        throw bad("occurredAt", `It is missing, and ${quoted(strayName)} is not a field of the import`);
      return null;
    }
    const value = text("occurredAt");
    const read = value === "" ? "is empty" : readTime(value);
    if (typeof read === "string") throw bad("occurredAt", `${quoted(value)} ${read}`);
    const isFuture = (time: Date): boolean => time.getTime() - now.getTime() > MAX_FUTURE_MS;
    const time = read instanceof Date ? read : dates.read({ line, item, value }, read, isFuture);
    if (time instanceof Date && isFuture(time)) throw bad("occurredAt", `${quoted(value)} is in the future`);
    return time;
  }

  const [sourceId, agentId] = [id("source"), id("agentId")];
  const kind = KINDS.find((name) => name === text("kind").toLowerCase());
  if (!kind) throw bad("kind", `Expected ${KINDS.join(", ")}, not ${quoted(text("kind"))}`);
  const { data: eventType, error } = EventType.safeParse(text("eventType") || DEFAULT_TYPE);
  if (error) throw bad("eventType", error.issues[0]?.message ?? "");
  const fault = contradiction(kind, eventType);
  if (fault) throw bad("kind", fault);
  // Line ends inside a cell change with the system that saved the file, and must not make a repeat look new.
  const details = cutDetails(text("details").replace(/\r\n?/g, "\n"));
  return { sourceId, agentId, kind, eventType, details, points: pointsOf(kind, eventType), occurredAt: time() };
}
