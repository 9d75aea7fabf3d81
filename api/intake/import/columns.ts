import { closest } from "fastest-levenshtein";
import { brief } from "../../core/index.ts";
import { badLine, FIELDS, type Place, type RawRecord } from "./records.ts";

const MOST_WARNINGS = 50;

/** Follows which fields a file's rows have, for what no single row can show. */
export class FileColumns {
  readonly #ignored = new Set<string | number>();
  #firstDated: Place | undefined;
  #firstUndated: Place | undefined;

  /** Throws if some rows have a date and others none. */
  note(record: RawRecord): void {
    for (const name of record.strayNames) this.#ignore(name);
    if (record.unnamedColumn !== undefined) this.#ignore(record.unnamedColumn);
    if ("occurredAt" in record.fields) this.#firstDated ??= record;
    else this.#firstUndated ??= record;
    if (this.#firstDated && this.#firstUndated)
      throw badLine(
        this.#firstUndated,
        "occurredAt: It is missing, though other rows have it. Give it in all rows or in none",
      );
  }

  warnings(): string[] {
    return [...this.#ignored].map((column, index) => {
      if (index === MOST_WARNINGS) return "More columns than these were ignored.";
      if (typeof column === "number") return `Column ${column + 1} has no name, and was ignored.`;
      return `${JSON.stringify(brief(column))} is not a field of the import, and was ignored. The nearest known name is ${nearestField(column)}.`;
    });
  }

  #ignore(column: string | number): void {
    if (this.#ignored.size <= MOST_WARNINGS) this.#ignored.add(column);
  }
}

/** By the count of edits alone, `type` would be nearer to `kind` than to `eventType`. */
function nearestField(name: string): string {
  const letters = brief(name)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
  const known = FIELDS.map((field) => field.toLowerCase());
  const overlapping = known.find((field) => letters.length > 1 && (field.includes(letters) || letters.includes(field)));
  return FIELDS[known.indexOf(overlapping ?? closest(letters, known))] as string;
}
