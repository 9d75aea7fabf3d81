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
  record: RawRecord,
  invalidIn: string | undefined,
  dates: FileDateOrder,
  now: Date,
): ImportRow {
  const cells = new Cells(record, invalidIn);
  const [sourceId, agentId] = [cells.id("source"), cells.id("agentId")];
  const kind = cells.text("kind").toLowerCase() as Kind;
  if (!KINDS.includes(kind)) throw cells.bad("kind", `Expected ${KINDS.join(", ")}, not ${quoted(cells.text("kind"))}`);
  const { data: eventType, error } = EventType.safeParse(cells.text("eventType") || DEFAULT_TYPE);
  if (error) throw cells.bad("eventType", error.issues[0]?.message ?? "");
  const fault = contradiction(kind, eventType);
  if (fault) throw cells.bad("kind", fault);
  // Line ends inside a cell change with the system that saved the file, and must not make a repeat look new.
  const details = cutDetails(cells.text("details").replace(/\r\n?/g, "\n"));
  const occurredAt = cells.time(dates, now);
  return { sourceId, agentId, kind, eventType, details, points: pointsOf(kind, eventType), occurredAt };
}

const quoted = (value: string): string => JSON.stringify(brief(value));

class Cells {
  readonly #record: RawRecord;
  readonly #invalidIn: string | undefined;

  constructor(record: RawRecord, invalidIn: string | undefined) {
    this.#record = record;
    this.#invalidIn = invalidIn;
  }

  bad(field: Field, fault: string): Error {
    return badLine(this.#record, `${field}: ${fault}`);
  }

  text(field: Field): string {
    const value = this.#record.fields[field] ?? "";
    if (typeof value === "number" && (field === "occurredAt" || Number.isSafeInteger(value))) return String(value);
    if (typeof value !== "string") throw this.bad(field, "Expected text");
    if (this.#invalidIn !== undefined && value.includes("\uFFFD"))
      throw this.bad(
        field,
        `It is not valid ${this.#invalidIn}. Save the file as UTF-8, or name its encoding, such as windows-1252`,
      );
    if (value.includes("\0") || !value.isWellFormed())
      throw this.bad(field, "Text cannot contain NUL or a lone surrogate");
    return value.trim();
  }

  id(field: Field): string {
    const value = this.text(field);
    if (/^\d[.,]\d+e\+\d+$/i.test(value))
      throw this.bad(field, `${quoted(value)} was rounded by a spreadsheet. Format that column as text`);
    try {
      return canonicalAgentId(value);
    } catch (error) {
      throw error instanceof InvalidAgentIdError ? this.bad(field, error.message) : error;
    }
  }

  time(dates: FileDateOrder, now: Date): Date | Readings | null {
    const { line, item, fields, strayNames } = this.#record;
    const [strayName] = strayNames;
    if (!("occurredAt" in fields)) {
      // Times under another name must not all silently become today.
      if (strayName !== undefined)
        throw this.bad("occurredAt", `It is missing, and ${quoted(strayName)} is not a field of the import`);
      return null;
    }
    const value = this.text("occurredAt");
    const read = value === "" ? "is empty" : readTime(value);
    if (typeof read === "string") throw this.bad("occurredAt", `${quoted(value)} ${read}`);
    const latest = now.getTime() + MAX_FUTURE_MS;
    const time = read instanceof Date ? read : dates.read({ line, item, value }, read, (one) => one.getTime() > latest);
    if (time instanceof Date && time.getTime() > latest)
      throw this.bad("occurredAt", `${quoted(value)} is in the future`);
    return time;
  }
}
